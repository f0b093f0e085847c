package dev.toolselect.core.rank;

import dev.toolselect.core.learn.ListUsage;
import java.util.HashMap;
import java.util.Map;

/**
 * Lifts the tools that have been used together with a good match or a called tool, and sinks those
 * that have been failing. Shares are squared, so that what happened once hardly counts.
 */
final class UsageSignals implements Signal {
  /** How much of its lead over the worst tool a tool loses when it fails every time. */
  private static final float SINK = 0.8f;

  @Override
  public Scores apply(Scores scores, RankingInput input) {
    ListUsage usage = input.usage;
    if (usage == null || !scores.matched()) {
      return scores;
    }
    Map<Integer, Float> lifts = new HashMap<>();
    int[] best = scores.best(Scores.LIFTERS);
    for (int match : best) {
      usage.companionsOf(
          match, (i, share) -> lifts.merge(i, scores.lifted(i, match, share * share), Math::max));
    }
    for (String name : input.run().calls()) {
      int called = scores.list().positionOf(name);
      if (called >= 0) {
        usage.companionsOf(
            called,
            (i, share) -> lifts.merge(i, scores.lifted(i, best[0], share * share), Math::max));
      }
    }
    float[] sunk = scores.raised(lifts).eligible().clone();
    double bottom = bottom(scores.ranked());
    usage.failures(
        (i, share) -> sunk[i] -= (float) (SINK * share * share * Math.max(0, sunk[i] - bottom)));
    return scores.with(sunk, true);
  }

  /** Returns the worst score, counting 0 where the ranker gave a tool none. */
  private static float bottom(float[] scores) {
    float lowest = Float.MAX_VALUE;
    for (float score : scores) {
      lowest = Math.min(lowest, score == Scores.NO_MATCH ? 0 : score);
    }
    return lowest;
  }
}
