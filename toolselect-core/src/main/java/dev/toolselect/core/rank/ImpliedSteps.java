package dev.toolselect.core.rank;

import dev.toolselect.core.tool.Trait;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Lifts general-purpose tools that match a request somewhat. A request dwells on its subject, and
 * gives a step such as saving or fetching only a few words, so their scores understate them.
 */
final class ImpliedSteps implements Signal {

  /** How many times its lead over the average tool it gets. */
  private static final float GAIN = 2;

  /** None passes this many of the best matches. */
  private static final int SAFE = 3;

  @Override
  public Scores apply(Scores scores, RankingInput input) {
    BitSet general = scores.list().having(Trait.GENERAL_NAME);
    if (general.isEmpty() || !scores.matched()) {
      return scores;
    }
    float mean = scores.mean();
    float ceiling = Math.nextDown(ScoreArrays.nthHighest(scores.eligible(), SAFE));
    Map<Integer, Float> lifts = new HashMap<>();
    general.stream()
        .filter(i -> scores.eligible()[i] > mean)
        .forEach(i -> lifts.put(i, Math.min(ceiling, mean + GAIN * (scores.of(i) - mean))));
    return scores.raised(lifts);
  }
}
