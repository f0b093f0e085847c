package dev.toolselect.core;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.rank.Ranking;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The built-in rankers, and ways to combine any. A built-in one reads the whole run, and a trained
 * model gives each tool the probability that it is needed. The score is the fourth root of that, so
 * it runs from 0 to 1, and 0.5 stands for 6%.
 *
 * <p>The model needs the context that the selector passes. Given any other, a built-in ranker
 * returns the plain sum of cosine and BM25 over the run's texts.
 */
public final class Rankers {
  private Rankers() {}

  /** Ranks by meaning and by shared words together. The default when there is a provider. */
  public static Ranker hybrid() {
    return Ranking.HYBRID;
  }

  /** Ranks by meaning alone. It needs a provider. */
  public static Ranker semantic() {
    return Ranking.SEMANTIC;
  }

  /** Ranks by BM25; a tool that shares no word does not match. The default with no provider. */
  public static Ranker keyword() {
    return Ranking.KEYWORD;
  }

  /**
   * Adds the scores of rankers of any scale. Each one's are first stretched to run from 0 to 1. A
   * tool that a ranker does not match gets 0 from it, and does not match if none does.
   *
   * @param rankers one or more rankers
   * @param weights one for each ranker, 0 or more
   * @throws IllegalArgumentException if a weight is missing, negative or not finite, or all are 0
   */
  public static Ranker weightedSum(List<? extends Ranker> rankers, double... weights) {
    double[] own = Checks.present(weights, "weights").clone();
    if (Checks.present(rankers, "rankers").size() != own.length
        || !Arrays.stream(own).allMatch(weight -> weight >= 0 && Double.isFinite(weight))
        || Arrays.stream(own).allMatch(weight -> weight == 0)) {
      throw new IllegalArgumentException(
          "weights must be one for each of the %s rankers, 0 or more and not all 0, but are %s"
              .formatted(rankers.size(), Arrays.toString(own)));
    }
    return CombinedRanker.weightedSum(List.copyOf(rankers), own);
  }

  /**
   * Multiplies each score by a function of its tool. Where some scores are negative, it multiplies
   * the lead over the lowest, so that a larger factor never hurts. No match stays no match.
   *
   * @param ranker gives the scores
   * @param factor gets the caller's own instance, and gives 0 or more; 1 changes nothing
   */
  public static Ranker boost(Ranker ranker, ToDoubleFunction<? super ToolDefinition> factor) {
    return CombinedRanker.boost(Checks.present(ranker, "ranker"), Checks.present(factor, "factor"));
  }

  /**
   * Ranks with a second ranker whenever the first throws or breaks its contract. That is logged
   * when it begins. The first is tried again on every selection.
   *
   * @param first the ranker to try
   * @param second the ranker that stands in for it
   */
  public static Ranker orElse(Ranker first, Ranker second) {
    return CombinedRanker.orElse(Checks.present(first, "first"), Checks.present(second, "second"));
  }
}
