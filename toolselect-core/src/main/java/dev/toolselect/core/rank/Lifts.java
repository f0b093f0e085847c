package dev.toolselect.core.rank;

import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.AnalyzedList.Trait;
import java.util.Comparator;
import java.util.List;

/** Moves the scores of any ranker, on any scale, towards or away from its best matches. */
final class Lifts {
  /**
   * How many of the best tools lift others. It is not topK, so that topK cannot change an order.
   */
  static final int LIFTERS = 10;

  /** The share of its gap to a good match that a tool closes if it surely goes with it. */
  private static final float LIFT = 0.95f;

  /** How much of its lead over the worst tool a tool loses when it fails every time. */
  private static final float SINK = 0.9f;

  /** What the plain sum of a general-purpose tool is multiplied by. */
  private static final float GAIN = 1.5f;

  private final Scores scores;
  private final float[] moved;

  private Lifts(Scores scores) {
    this.scores = scores;
    this.moved = scores.eligible().clone();
  }

  /**
   * Lifts the tools that supply what a good match needs. Users ask for the end of a chain, and
   * leave out the lookups before it.
   */
  static Scores forPrerequisites(Scores scores) {
    if (!scores.matched()) {
      return scores;
    }
    Lifts lifts = new Lifts(scores);
    lifts.liftSuppliers(scores.best(LIFTERS));
    return scores.with(lifts.moved, true);
  }

  /**
   * Lifts the plain sums of prerequisites likewise, and those of general-purpose tools up to fourth
   * place. A request dwells on its subject, and gives a step such as saving only a few words.
   *
   * @param best the positions of the best sums, best first
   */
  static float[] forImpliedSteps(Scores sums, int[] best) {
    Lifts lifts = new Lifts(sums);
    lifts.liftSuppliers(best);
    float[] moved = lifts.moved;
    float ceiling = Math.nextDown(moved[best[Math.min(best.length, Estimate.SAFE) - 1]]);
    sums.list().having(Trait.GENERAL_WORDS).stream()
        .forEach(i -> moved[i] = Math.max(moved[i], Math.min(ceiling, GAIN * moved[i])));
    return moved;
  }

  private void liftSuppliers(int[] matches) {
    for (int match : matches) {
      for (List<AnalyzedList.Link> need : scores.list().suppliersOf(match)) {
        need.stream()
            .sorted(Comparator.comparing(link -> -lifted(link.position(), match, link.strength())))
            .limit(Measures.SUPPLIERS)
            .forEach(link -> lift(link.position(), match, link.strength()));
      }
    }
  }

  /**
   * Lifts the tools that have been used together with a good match or a called tool, and sinks
   * those that have been failing. Shares are squared, so that what happened once hardly counts.
   */
  static Scores fromUsage(Scores scores, RankingInput input) {
    ListUsage usage = input.usage;
    if (usage == null || !scores.matched()) {
      return scores;
    }
    Lifts lifts = new Lifts(scores);
    int[] best = scores.best(LIFTERS);
    Estimate estimate = input.estimateSoFar();
    // With runs to go by, the trained model has weighed the companions already.
    if (estimate == null || estimate.step.taught == null) {
      for (int match : best) {
        usage.companionsOf(match, (i, share) -> lifts.lift(i, match, share * share));
      }
      for (int called : Measures.called(input.run(), scores.list())) {
        usage.companionsOf(called, (i, share) -> lifts.lift(i, best[0], share * share));
      }
    }
    float lowest = Float.MAX_VALUE;
    for (float score : scores.ranked()) {
      lowest = Math.min(lowest, score == Scores.NO_MATCH ? 0 : score);
    }
    double bottom = lowest;
    float[] moved = lifts.moved;
    usage.failures(
        (i, share) -> moved[i] -= (float) (SINK * share * share * Math.max(0, moved[i] - bottom)));
    return scores.with(moved, true);
  }

  private void lift(int position, int match, float share) {
    if (!scores.strictFloor() || moved[position] != Scores.NO_MATCH) {
      moved[position] = Math.max(moved[position], lifted(position, match, share));
    }
  }

  private float lifted(int position, int match, float share) {
    float top = scores.eligible()[match];
    float own = scores.ranked()[position];
    float from = own != Scores.NO_MATCH ? own : Math.min(0, top);
    return (float) (from + LIFT * share * ((double) top - from));
  }
}
