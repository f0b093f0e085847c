package dev.toolselect.core.adapter;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.fixed.MetaTools;
import dev.toolselect.core.request.Turn;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Nearest;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The ways from one tool loop to the tools that its model was not sent: calling one all the same,
 * and searching. Tools are passed by the names that the model knows. Not thread-safe.
 *
 * <p>Only a selector knows what it excludes, so a miss gets a selection of its own, which pins the
 * tools in question and shows which come back. That selection also takes the miss to listeners and
 * learning, even if no step follows.
 */
public final class UnsentTools {
  private static final int NEAREST = 3;

  /** The near names to ask the selector about; some may be excluded. */
  private static final int NEAREST_ASKED = 12;

  private final ToolSelector selector;
  private final Set<String> promised = new LinkedHashSet<>();

  /** Starts with a tool loop. */
  public UnsentTools(ToolSelector selector) {
    this.selector = selector;
  }

  /** Returns the own names of the tools that the model was told of, which later steps keep. */
  public List<String> promised() {
    return List.copyOf(promised);
  }

  /**
   * Judges a call of a tool that was not sent, and reports the miss. Ask once for each miss.
   *
   * @param turn the one that the model has answered
   * @return what to tell the model in place of a result, or nothing if the tool may run
   */
  public Optional<String> refusal(String called, Turn turn, Map<String, ToolDefinition> tools) {
    ToolDefinition tool = tools.get(called);
    if (tool != null) {
      if (!select(tool.name(), List.of(tool.name()), turn, tools).contains(tool.name())) {
        return Optional.of(
            "The tool %s is not allowed here, and was not run. Do not call it again."
                .formatted(called));
      }
      promised.add(tool.name());
      return Optional.empty();
    }
    List<String> byNearness =
        Nearest.sorted(called, tools.values().stream().map(ToolDefinition::name).toList());
    Set<String> admitted =
        select(called, byNearness.stream().limit(NEAREST_ASKED).toList(), turn, tools);
    List<String> nearest = byNearness.stream().filter(admitted::contains).limit(NEAREST).toList();
    String unknown = "There is no tool named " + Excerpt.quoted(called) + ".";
    return Optional.of(
        nearest.isEmpty()
            ? unknown
            : unknown + " The nearest names: " + String.join(", ", promise(nearest, tools)) + ".");
  }

  /**
   * Answers a call of {@code search_tools}.
   *
   * @param sent the names of the tools that the model has
   * @param room how many more it can be sent
   */
  public String search(
      String arguments, Map<String, ToolDefinition> tools, Set<String> sent, int room) {
    List<ToolDefinition> unsent =
        tools.entrySet().stream()
            .filter(tool -> !sent.contains(tool.getKey()))
            .map(Map.Entry::getValue)
            .toList();
    return ToolSearch.answer(
        query ->
            promise(
                selector.select(searchFor(query), unsent).details().stream()
                    .filter(tool -> tool.reason() != SelectedTool.Reason.NO_MATCH)
                    .map(SelectedTool::name)
                    .limit(room)
                    .toList(),
                tools),
        arguments);
  }

  /** Returns the request of a search: the best few tools, with what the selector adds to them. */
  public static SelectionRequest searchFor(String query) {
    return MetaTools.searchFor(query).build();
  }

  /** Returns the names that a stored result lists, if it is a search's. They are not trusted. */
  public static List<String> foundBy(String toolName, String result) {
    int colon = toolName.equals(ToolSearch.NAME) ? result.indexOf(": ") : -1;
    return colon < 0 || !result.endsWith(".")
        ? List.of()
        : Stream.of(
                result
                    .substring(colon + 2, result.length() - 1)
                    .split(", ", MetaTools.FOUND_AT_MOST))
            .toList();
  }

  /**
   * Checks that {@code search_tools} can be sent beside the tools of these names.
   *
   * @throws IllegalArgumentException if one has its name
   */
  public static void checkSearchName(Set<String> names) {
    if (names.contains(ToolSearch.NAME)) {
      throw new IllegalArgumentException(
          "a tool is already named " + ToolSearch.NAME + "; rename it, or turn searchTools off");
    }
  }

  /** Returns the answer for an admitted tool that can run only once it has been sent. */
  public static String callAgain(String called) {
    return "The tool %s was not run, as you did not have it. You have it now: call it again."
        .formatted(called);
  }

  /** Returns the answer for an admitted tool that threw, perhaps at arguments that were a guess. */
  public static String failed(String called) {
    return "The call of %s failed. Check the tool's parameters before you call it again."
        .formatted(called);
  }

  /** Returns the answer for a call that cannot be judged. */
  public static String notRun() {
    return "That tool was not run. Use one of the tools that you have.";
  }

  private Set<String> select(
      String missed, List<String> pinned, Turn turn, Map<String, ToolDefinition> tools) {
    SelectionRequest request =
        SelectionRequest.forRun(turn.messages()).missed(List.of(missed)).pinned(pinned).build();
    Set<String> names = new HashSet<>();
    selector.select(request, tools.values()).tools().forEach(tool -> names.add(tool.name()));
    return names;
  }

  /** Keeps the tools of these own names, and returns the names that the model knows them by. */
  private List<String> promise(List<String> names, Map<String, ToolDefinition> tools) {
    promised.addAll(names);
    Map<String, String> sentNames = new HashMap<>();
    tools.forEach((sentName, tool) -> sentNames.put(tool.name(), sentName));
    return names.stream().map(name -> sentNames.getOrDefault(name, name)).toList();
  }
}
