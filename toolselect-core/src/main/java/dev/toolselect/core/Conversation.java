package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The tools of one chat. The list keeps its order and grows only at its end, so that the model
 * provider's prompt cache stays valid from turn to turn.
 *
 * <p>When the list would pass its cap, the tools that have been idle longest are dropped, down to
 * half the cap, so that this is rare. This cap never drops the present turn's tools, nor does it
 * hold for a fallback to all tools, which lasts for one turn. Safe from any thread.
 *
 * @param <T> the application's tool type
 */
public final class Conversation<T extends ToolDefinition> {
  /** Several changes of topic fit, at the default of ten tools a turn. */
  private static final int DEFAULT_MAX_TOOLS = 48;

  private static final int MAX_HISTORY = 8;

  private final ToolSelector selector;
  private final int maxTools;
  private final List<String> history = new ArrayList<>();
  private List<String> answers = List.of();
  private String answer = "";

  /** The kept tools in the order in which they are sent, each with when it was last wanted. */
  private final Map<String, Long> lastWanted = new LinkedHashMap<>();

  private List<T> offered = List.of();
  private List<T> current = List.of();
  private @Nullable SelectionRequest latest;
  private long clock;

  private Conversation(ToolSelector selector, int maxTools) {
    this.selector = Checks.present(selector, "selector");
    this.maxTools = Checks.atLeast(1, maxTools, "maxTools");
  }

  /** Starts a conversation with a cap of 48 tools. */
  public static <T extends ToolDefinition> Conversation<T> of(ToolSelector selector) {
    return of(selector, DEFAULT_MAX_TOOLS);
  }

  /** Starts a conversation. A cap of several times the selector's {@code topK} works best. */
  public static <T extends ToolDefinition> Conversation<T> of(ToolSelector selector, int maxTools) {
    return new Conversation<>(selector, maxTools);
  }

  /**
   * Takes the user's next message, and returns the tools to send until the one after it: those of
   * earlier turns in their order, then the new ones. A tool that is no longer offered or admitted
   * leaves the list.
   */
  public synchronized Selection<T> select(String message, Collection<? extends T> tools) {
    List<T> all = new ArrayList<>(Checks.present(tools, "tools"));
    List<String> said = new ArrayList<>(answers);
    if (!answer.isEmpty()) {
      append(answer, said);
    }
    SelectionRequest request =
        SelectionRequest.builder(message).history(history).assistantHistory(said).build();
    Selection<T> selection = ask(request, all);
    latest = request;
    offered = all;
    Set<String> wanted = wanted(selection);
    Set<String> lasting = lasting(selection);
    if (lasting.size() > maxTools || anyPushedOut(lasting)) {
      int room = Math.min(maxTools, lasting.size());
      List<String> idle = idleFirst().stream().filter(name -> !wanted.contains(name)).toList();
      int dropped = Math.min(idle.size(), idle.size() + wanted.size() - room / 2);
      if (dropped > 0) {
        idle.subList(0, dropped).forEach(lastWanted::remove);
        selection = ask(request, offered);
      }
    }
    Selection<T> ordered = remember(selection);
    append(message, history);
    answers = said;
    answer = "";
    current = ordered.tools();
    return ordered;
  }

  /** Returns the tools of the present turn, for each request of its tool loop. */
  public synchronized List<T> tools() {
    return current;
  }

  /**
   * Notes what the model said to the user, so that a reply such as "yes" gets the tools for what it
   * offered. Of several messages in one turn, the last counts.
   */
  public synchronized void assistant(String message) {
    if (!Excerpt.isBlank(Checks.present(message, "message"))) {
      answer = message;
    }
  }

  /** Notes that the model called a tool, which is then kept, and among the last to be dropped. */
  public synchronized void called(String toolName) {
    Checks.present(toolName, "toolName");
    // A model may invent any number of names; the next turn forgets those that are not offered.
    if (lastWanted.containsKey(toolName) || lastWanted.size() < 2L * maxTools) {
      lastWanted.put(toolName, ++clock);
    }
  }

  /** Appends, in mid-turn, the best of the tools that are not in the list, and names them. */
  synchronized List<String> addBest(String query, int count) {
    SelectionRequest turn = latest;
    if (turn == null) {
      throw new IllegalStateException("the conversation has no tools yet; call select first");
    }
    Set<String> sent = new HashSet<>();
    current.forEach(tool -> sent.add(tool.name()));
    List<T> others = offered.stream().filter(tool -> !sent.contains(tool.name())).toList();
    SelectionRequest search = SelectionRequest.builder(query).topK(count).maxTools(count).build();
    List<String> found =
        selector.select(search, others).details().stream()
            .filter(tool -> tool.reason() != Reason.NO_MATCH)
            .map(SelectedTool::name)
            .toList();
    if (found.isEmpty()) {
      return found;
    }
    // Through the selector, which adds prerequisites and minds its caps. Under those the turn's
    // best match stays, and the finds and the other tools share the rest of the room.
    List<String> claims = alternating(idleFirst(), found);
    current =
        remember(selector.select(turn.toBuilder().topK(1).called(claims).build(), offered)).tools();
    claims.forEach(name -> lastWanted.computeIfPresent(name, (same, then) -> ++clock));
    return found.stream()
        .filter(name -> current.stream().anyMatch(tool -> tool.name().equals(name)))
        .toList();
  }

  /** Mixes the finds, best first, into the end of a list whose strongest claim is its last. */
  private static List<String> alternating(List<String> kept, List<String> found) {
    List<String> claims = new ArrayList<>(kept);
    for (int i = 0; i < found.size(); i++) {
      claims.add(Math.max(0, kept.size() - i), found.get(i));
    }
    return claims;
  }

  private static void append(String message, List<String> recent) {
    recent.add(message);
    if (recent.size() > MAX_HISTORY) {
      recent.remove(0);
    }
  }

  /**
   * Kept tools go through the selector as called ones, so its exclusions and caps hold for them.
   */
  private Selection<T> ask(SelectionRequest request, List<T> tools) {
    return selector.select(request.toBuilder().called(idleFirst()).build(), tools);
  }

  private List<String> idleFirst() {
    List<String> names = new ArrayList<>(lastWanted.keySet());
    names.sort(Comparator.comparing(lastWanted::get));
    return names;
  }

  /** The selector's own caps would push a tool out on every turn, unless room is made here. */
  private boolean anyPushedOut(Set<String> lasting) {
    Set<String> missing = new HashSet<>();
    current.forEach(tool -> missing.add(tool.name()));
    missing.retainAll(lastWanted.keySet());
    missing.removeAll(lasting);
    return !missing.isEmpty() && offered.stream().anyMatch(tool -> missing.contains(tool.name()));
  }

  /** Returns the tools that would stay after this turn. */
  private Set<String> lasting(Selection<T> selection) {
    Set<String> lasting = new HashSet<>();
    for (SelectedTool<T> tool : selection.details()) {
      if (!isTemporary(tool) || lastWanted.containsKey(tool.name())) {
        lasting.add(tool.name());
      }
    }
    return lasting;
  }

  private Selection<T> remember(Selection<T> selection) {
    Map<String, SelectedTool<T>> selected = new LinkedHashMap<>();
    selection.details().forEach(tool -> selected.put(tool.name(), tool));
    Set<String> wanted = wanted(selection);
    lastWanted.keySet().retainAll(selected.keySet());
    for (SelectedTool<T> tool : selected.values()) {
      if (!isTemporary(tool)) {
        lastWanted.putIfAbsent(tool.name(), clock);
      }
    }
    // The best of this turn become the most recently wanted.
    long rank = 0;
    clock += wanted.size();
    for (SelectedTool<T> tool : selected.values()) {
      if (wanted.contains(tool.name())) {
        lastWanted.put(tool.name(), clock - rank++);
      }
    }
    List<SelectedTool<T>> ordered = new ArrayList<>();
    for (String name : lastWanted.keySet()) {
      SelectedTool<T> tool = selected.remove(name);
      if (tool != null) {
        boolean kept = tool.reason() == Reason.CALLED;
        ordered.add(kept ? SelectedTool.of(tool.tool(), tool.score(), Reason.KEPT) : tool);
      }
    }
    ordered.addAll(selected.values());
    Selection.Builder<T> builder =
        Selection.builder(ordered)
            .offered(selection.offered())
            .dropped(selection.dropped())
            .missed(selection.missed())
            .tokens(selection::tokensBefore, selection::tokensAfter)
            .elapsed(selection.elapsed());
    selection.fallback().ifPresent(builder::fallback);
    return builder.build();
  }

  /** Returns the tools that this turn asks for, as opposed to those carried over. */
  private static Set<String> wanted(Selection<?> selection) {
    Set<String> wanted = new HashSet<>();
    for (SelectedTool<?> tool : selection.details()) {
      if (tool.reason() != Reason.CALLED
          && !isTemporary(tool)
          && tool.addedBy().map(wanted::contains).orElse(true)) {
        wanted.add(tool.name());
      }
    }
    return wanted;
  }

  private static boolean isTemporary(SelectedTool<?> tool) {
    return tool.reason() == Reason.FALLBACK
        || tool.reason() == Reason.NO_MATCH
        || tool.reason() == Reason.NOT_INDEXED;
  }
}
