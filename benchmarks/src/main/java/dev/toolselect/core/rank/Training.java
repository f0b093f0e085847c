package dev.toolselect.core.rank;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * Opens the ranker's own code to training. It stands in the ranker's package, so that the product
 * need not make those classes public.
 */
@NullMarked
public final class Training {
  public static final List<String> FEATURES = Stream.of(Feature.values()).map(Enum::name).toList();
  public static final List<String> HABITS = Stream.of(Habit.values()).map(Enum::name).toList();

  /**
   * What a model is given at one step.
   *
   * @param positions where the shortlist's tools are in the list
   * @param columns each feature's values for the shortlist, or its one value for them all
   * @param wide whether the tools of a whole run can be chosen from the shortlist
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Shortlist(int[] positions, float[][] columns, boolean wide) {}

  private Training() {}

  /** Returns a built-in ranker with other weights for its two models. */
  public static Ranker withWeights(Ranker builtIn, String weights, String habits) {
    TrainedRanker like = (TrainedRanker) builtIn;
    return new TrainedRanker(
        like.byMeaning(),
        like.byWords(),
        new Model(weights, Feature.values()),
        new Model(habits, Habit.values()));
  }

  /**
   * Measures the features, given the context that a selector gave its ranker. It needs no weights.
   */
  public static Shortlist features(RankingContext context, Ranker builtIn) {
    Measures step = new Measures((RankingInput) context, (TrainedRanker) builtIn);
    return new Shortlist(step.positions, Feature.columns(step), step.wide);
  }

  /**
   * Measures the habits after a built-in ranker has scored, or returns null if no run has been
   * taught.
   */
  public static @Nullable Shortlist habits(RankingContext context) {
    Estimate estimate = ((RankingInput) context).estimate();
    Measures step = estimate.step;
    return step.taught == null
        ? null
        : new Shortlist(
            step.positions,
            Habit.columns(new Habits(step, step.taught, estimate.first, estimate.wholeRun)),
            step.wide);
  }

  /** Returns each tool's plain sum of cosine and BM25, which training has no part in. */
  public static float[] plainSums(RankingContext context) {
    return new Measures((RankingInput) context, TrainedRanker.HYBRID).match.sum();
  }

  public static int clausesIn(String query) {
    return Clauses.of(query).size();
  }
}
