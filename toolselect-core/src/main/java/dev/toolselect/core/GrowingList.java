package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A conversation's tools in their order: new ones join the end, and past the cap the longest idle
 * are dropped. Not thread-safe.
 *
 * @param <T> the application's tool type
 */
final class GrowingList<T extends ToolDefinition> {
  private final ToolSelector selector;
  private final int maxTools;

  /** The kept tools in the order in which they are sent, each with when it was last wanted. */
  private final Map<String, Long> lastWanted;

  private long clock;

  GrowingList(ToolSelector selector, int maxTools, Map<String, Long> lastWanted, long clock) {
    this.selector = selector;
    this.maxTools = maxTools;
    this.lastWanted = new LinkedHashMap<>(lastWanted);
    this.clock = clock;
  }

  Map<String, Long> lastWanted() {
    return new LinkedHashMap<>(lastWanted);
  }

  long clock() {
    return clock;
  }

  /** Returns the list that follows the current one. */
  Selection<T> select(
      SelectionRequest request, List<String> misses, List<T> current, List<T> offered) {
    Selection<T> selection = ask(request.toBuilder().missed(misses), offered);
    Set<String> wanted = wanted(selection);
    Set<String> lasting = lasting(selection);
    if (lasting.size() > maxTools || anyPushedOut(lasting, current, offered)) {
      int room = Math.min(maxTools, lasting.size());
      List<String> idle = idleFirst().stream().filter(name -> !wanted.contains(name)).toList();
      int dropped = Math.min(idle.size(), idle.size() + wanted.size() - room / 2);
      if (dropped > 0) {
        idle.subList(0, dropped).forEach(lastWanted::remove);
        // The selector has heard of the misses, and must not count them twice.
        List<String> pinned = new ArrayList<>(request.pinned());
        pinned.addAll(misses);
        selection = ask(request.toBuilder().pinned(pinned), offered);
      }
    }
    return remember(selection, misses);
  }

  void called(String toolName) {
    // A model may invent any number of names; the next turn forgets those that are not offered.
    if (lastWanted.containsKey(toolName) || lastWanted.size() < 2L * maxTools) {
      lastWanted.put(toolName, ++clock);
    }
  }

  /** Returns the list with a search's finds. */
  List<T> with(List<String> found, SelectionRequest turn, List<T> offered) {
    // The selector adds prerequisites and applies its caps. If they are tight, the turn's best
    // match stays, and the found and the kept tools share the remaining room.
    List<String> claims = alternating(idleFirst(), found);
    SelectionRequest withFinds = turn.toBuilder().topK(1).called(claims).build();
    List<T> tools = remember(selector.select(withFinds, offered), List.of()).tools();
    claims.forEach(name -> lastWanted.computeIfPresent(name, (same, then) -> ++clock));
    return tools;
  }

  /** Mixes the finds, best first, into the end of a list whose strongest claim is its last. */
  private static List<String> alternating(List<String> kept, List<String> found) {
    List<String> claims = new ArrayList<>(kept);
    for (int i = 0; i < found.size(); i++) {
      claims.add(Math.max(0, kept.size() - i), found.get(i));
    }
    return claims;
  }

  /**
   * Kept tools go through the selector as called ones, so its exclusions and caps hold for them.
   */
  private Selection<T> ask(SelectionRequest.Builder request, List<T> tools) {
    return selector.select(request.called(idleFirst()).build(), tools);
  }

  private List<String> idleFirst() {
    List<String> names = new ArrayList<>(lastWanted.keySet());
    names.sort(Comparator.comparing(lastWanted::get));
    return names;
  }

  /** Returns whether the selector's own caps have dropped a tool of the current list. */
  private boolean anyPushedOut(Set<String> lasting, List<T> current, List<T> offered) {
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

  /** Takes a selection into the list, and returns it in the list's order. */
  Selection<T> remember(Selection<T> selection, List<String> misses) {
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
        ordered.add(withOwnReason(tool, misses));
      }
    }
    ordered.addAll(selected.values());
    Selection.Builder<T> builder =
        Selection.builder(ordered)
            .offered(selection.offered())
            .dropped(selection.dropped())
            .missed(misses)
            .warnings(selection.warnings())
            .explainer(selection::explain)
            .tokens(selection::tokensBefore, selection::tokensAfter)
            .elapsed(selection.elapsed());
    selection.fallback().ifPresent(builder::fallback);
    return builder.build();
  }

  /** The selector sees kept tools as called ones, and misses that it has heard of as pins. */
  private SelectedTool<T> withOwnReason(SelectedTool<T> tool, List<String> misses) {
    if (tool.reason() == Reason.CALLED) {
      return SelectedTool.of(tool.tool(), tool.score(), Reason.KEPT);
    }
    boolean isMiss = tool.reason() == Reason.PINNED && misses.contains(tool.name());
    return isMiss ? SelectedTool.of(tool.tool(), tool.score(), Reason.MISSED) : tool;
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
        || tool.reason() == Reason.PASSED_THROUGH
        || tool.reason() == Reason.NOT_INDEXED;
  }
}
