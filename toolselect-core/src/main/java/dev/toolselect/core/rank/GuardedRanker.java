package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Failures;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.function.Supplier;

/**
 * Calls a ranker within the deadline, and checks its answer.
 *
 * @param subject what messages call it
 */
record GuardedRanker(Ranker ranker, String subject, Guard guard) {

  float[] score(RankingInput input) {
    Supplier<float[]> task = () -> checked(ranker, input, subject);
    Deadline deadline = input.searcher.deadline();
    return deadline.isSet() && !ranker.isLocal()
        ? guard.call(task, deadline)
        : guard.callHere(task);
  }

  /** Returns a ranker's scores, or throws if they break the contract. */
  static float[] checked(Ranker ranker, RankingContext context, String subject) {
    float[] scores = ranker.score(context);
    List<ToolDefinition> tools = context.tools();
    if (scores == null || scores.length != tools.size()) {
      throw Failures.of(
          Fallback.Reason.RANKER_FAILED,
          "%s gave %s scores for %s tools"
              .formatted(subject, scores == null ? "no" : scores.length, tools.size()));
    }
    for (int i = 0; i < scores.length; i++) {
      if (!(scores[i] < Float.POSITIVE_INFINITY)) {
        throw Failures.of(
            Fallback.Reason.RANKER_FAILED,
            subject + " gave " + scores[i] + " for " + Excerpt.quoted(tools.get(i).name()));
      }
    }
    return scores;
  }
}
