package dev.toolselect.core.adapter;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.fixed.BoundThinking;
import dev.toolselect.core.fixed.MetaTools;
import dev.toolselect.core.request.Turn;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a framework's tool loop selects for each step, or sends a list that stays the
 * same. One serves all of an adapter's conversations. Thread-safe.
 */
public final class Delivery {
  /** The keys under which the frameworks keep signed or redacted thinking, in lower case. */
  private static final Pattern SIGNED = Pattern.compile("signature|redacted|thinkingcontents");

  private final ToolSelector selector;
  private final int toolLimit;
  private final boolean fixedList;
  private final String model;
  private final BoundThinking bound = new BoundThinking();
  private final FirstLists lists = new FirstLists();

  /**
   * What a framework's request shows beside its turn.
   *
   * @param model its name, or "" if it does not show
   * @param conversation its id, or "" if it has none of its own
   * @param storedQuery the latest user message as the memory may hold it, or "" if as in the turn
   * @param forced the own names of the tools that must be sent
   * @param pinned the own names of those that are sent unless the selector excludes them
   */
  public record Context(
      String model,
      boolean signedThinking,
      String conversation,
      String storedQuery,
      List<String> forced,
      List<String> pinned) {}

  /**
   * Takes an adapter's settings.
   *
   * @param model overrides the requests' own, unless it is ""
   * @throws IllegalStateException if the limit leaves no room for a fixed list's two tools
   */
  public Delivery(ToolSelector selector, int toolLimit, boolean fixedList, String model) {
    if (fixedList && toolLimit < MetaTools.DEFINITIONS.size()) {
      throw new IllegalStateException(
          "toolLimit must be 2 or more with fixedList, but is " + toolLimit);
    }
    this.selector = selector;
    this.toolLimit = toolLimit;
    this.fixedList = fixedList;
    this.model = model;
  }

  /** Returns whether the metadata of a model's message holds signed thinking. */
  public static boolean isSigned(Map<String, ?> metadata) {
    return metadata.entrySet().stream()
        .filter(entry -> SIGNED.matcher(entry.getKey().toLowerCase(Locale.ROOT)).find())
        .<Object>map(Map.Entry::getValue)
        .anyMatch(
            value ->
                value instanceof Collection<?> many
                    ? !many.isEmpty()
                    : (value instanceof String text && !text.isEmpty()));
  }

  /**
   * Returns whether the model binds its thinking. If that shows only within a tool loop, the loop
   * must keep the list that it last sent.
   */
  public boolean binds(Context request) {
    return bound.holds(model.isEmpty() ? request.model() : model, request.signedThinking());
  }

  /**
   * Returns the list for a whole tool loop, or null if each step is to select.
   *
   * @param tools by the names that the model knows
   * @param answersCalls whether the adapter gets to answer calls of tools of its own
   */
  public @Nullable SteadyList plan(
      Context request, Turn turn, Map<String, ToolDefinition> tools, boolean answersCalls) {
    if (!fixedList && !binds(request)) {
      return null;
    }
    Set<String> all = new LinkedHashSet<>(request.forced());
    selector.admitted(tools.values()).forEach(tool -> all.add(tool.name()));
    int room = toolLimit - MetaTools.DEFINITIONS.size();
    // Over the limit, only a fixed list both stays the same and keeps every tool within reach.
    if (!answersCalls || room < 0 || (!fixedList && all.size() <= toolLimit)) {
      return SteadyList.all(selector, toolLimit, fixedList ? null : BoundThinking.REASON);
    }
    MetaTools.checkNames(tools.keySet());
    List<Message> run = turn.messages();
    int first = 0;
    while (first < run.size() && run.get(first).kind() != Kind.USER) {
      first++;
    }
    String query = first < run.size() ? run.get(first).text() : "";
    boolean opens = run.stream().filter(message -> message.kind() != Kind.SYSTEM).count() <= 1;
    FirstLists.Entry entry = lists.entry(request.conversation(), all, query, opens);
    List<String> names = entry.get();
    Selection<ToolDefinition> selection = null;
    if (names == null) {
      Turn.Builder opening = Turn.builder().toolLimit(room);
      run.stream()
          .limit(first)
          .filter(message -> message.kind() == Kind.SYSTEM)
          .forEach(message -> opening.system(message.text()));
      request.forced().forEach(opening::forced);
      request.pinned().forEach(opening::kept);
      selection = opening.user(query).build().select(selector, tools.values(), tool -> tool);
      names = selection.details().stream().map(SelectedTool::name).toList();
    }
    names = entry.keep(names, opens ? request.storedQuery() : "");
    return SteadyList.fixed(
        selector, room, names, selection, fixedList ? null : BoundThinking.REASON);
  }
}
