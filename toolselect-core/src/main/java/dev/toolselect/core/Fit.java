package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.AnalyzedList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToIntFunction;

/** The fit step: hard caps on tools and tokens, each {@link #UNLIMITED} unless set. */
record Fit(int maxTools, int maxTokens, ToIntFunction<? super ToolDefinition> counter) {
  static final int UNLIMITED = Integer.MAX_VALUE;

  /** Returns the stricter of these caps and the request's. */
  Fit and(SelectionRequest request) {
    return new Fit(
        Math.min(maxTools, request.maxTools().orElse(UNLIMITED)),
        Math.min(maxTokens, request.tokenBudget().orElse(UNLIMITED)),
        counter);
  }

  Fit andAtMost(int tools) {
    return new Fit(Math.min(maxTools, tools), maxTokens, counter);
  }

  /** Returns whether the whole list is within the caps. */
  boolean holds(AnalyzedList list) {
    long tokens = 0;
    for (int i = 0; maxTokens != UNLIMITED && i < list.size() && tokens <= maxTokens; i++) {
      tokens += cost(list, i);
    }
    return list.size() <= maxTools && tokens <= maxTokens;
  }

  /** Returns the candidates that fit. If not all do, those with the strongest claim. */
  Outcome fit(Candidates candidates, FallbackPolicy.Attempt attempt) {
    List<Pick> picks = candidates.picks();
    if (fit(picks, candidates.pins(), candidates.list()).size() == picks.size()) {
      return new Outcome(picks, List.of(), attempt);
    }
    BitSet kept = new BitSet();
    for (Pick pick : fit(candidates.byClaim().get(), candidates.pins(), candidates.list())) {
      kept.set(pick.position());
    }
    return new Outcome(
        picks.stream().filter(pick -> kept.get(pick.position())).toList(),
        picks.stream().filter(pick -> !kept.get(pick.position())).toList(),
        attempt);
  }

  /**
   * Keeps the pinned tools, and of the others, in order, each that still fits. Once a ranked tool
   * has been dropped, no later tool that the expansion added is kept. Nor is one kept without the
   * tool that it was added for.
   */
  private List<Pick> fit(List<Pick> picks, BitSet pins, AnalyzedList list) {
    if (maxTokens == UNLIMITED && picks.size() <= maxTools) {
      return picks;
    }
    int tools = pins.cardinality();
    long tokens = pins.stream().mapToLong(i -> cost(list, i)).sum();
    BitSet kept = (BitSet) pins.clone();
    boolean rankedDropped = false;
    List<Pick> fitted = new ArrayList<>();
    for (Pick pick : picks) {
      boolean ranked = pick.reason() == SelectedTool.Reason.RANKED;
      boolean wanted = ranked || (!rankedDropped && (pick.cause() < 0 || kept.get(pick.cause())));
      if (pins.get(pick.position())) {
        fitted.add(pick);
      } else if (wanted && tools < maxTools && tokens + cost(list, pick.position()) <= maxTokens) {
        fitted.add(pick);
        kept.set(pick.position());
        tools++;
        tokens += cost(list, pick.position());
      } else {
        // A tool that alone exceeds the budget can never fit, so dropping it blocks no addition.
        rankedDropped |= ranked && cost(list, pick.position()) <= maxTokens;
      }
    }
    return fitted;
  }

  private int cost(AnalyzedList list, int position) {
    return maxTokens == UNLIMITED ? 0 : list.get(position).tokens(counter);
  }
}
