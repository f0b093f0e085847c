package dev.toolselect.core;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.rank.Scores;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a selection came to, by position.
 *
 * @param dropped the tools for which the caps left no room
 * @param attempt null if ranking was not tried
 */
record Outcome(List<Pick> kept, List<Pick> dropped, FallbackPolicy.@Nullable Attempt attempt) {
  /** Returns a whole list in the caller's order, which keeps a prompt cache valid. */
  static Outcome all(
      AnalyzedList list, SelectedTool.Reason reason, FallbackPolicy.@Nullable Attempt attempt) {
    return new Outcome(
        IntStream.range(0, list.size()).mapToObj(i -> new Pick(i, reason)).toList(),
        List.of(),
        attempt);
  }

  @Nullable Scores scores() {
    return attempt == null ? null : attempt.scores();
  }
}
