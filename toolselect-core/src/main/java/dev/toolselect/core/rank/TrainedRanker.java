package dev.toolselect.core.rank;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import org.jspecify.annotations.Nullable;

/**
 * The built-in rankers, which differ only in what they measure.
 *
 * @param weights null for those that are shipped
 * @param habits likewise
 */
record TrainedRanker(
    boolean byMeaning, boolean byWords, @Nullable Model weights, @Nullable Model habits)
    implements Ranker {
  static final TrainedRanker HYBRID = new TrainedRanker(true, true, null, null);
  static final TrainedRanker SEMANTIC = new TrainedRanker(true, false, null, null);
  static final TrainedRanker KEYWORD = new TrainedRanker(false, true, null, null);

  Model model() {
    return weights != null ? weights : Model.shipped();
  }

  Model habitsModel() {
    return habits != null ? habits : Model.ofHabits();
  }

  /**
   * The model needs the context that a selector makes. Given a caller's own implementation of it,
   * this returns each tool's plain sum: its cosine and BM25 scores, added without a model.
   */
  @Override
  public float[] score(RankingContext context) {
    if (context instanceof RankingInput input) {
      Estimate estimate = input.estimate(this);
      return input.own(byMeaning ? estimate.scores : estimate.ofSharedWords());
    }
    float[] sum = RunMatch.of(context, this).sum();
    return byMeaning ? sum : RunMatch.onlyAbove(0, sum, sum);
  }

  @Override
  public boolean needsEmbeddings() {
    return byMeaning;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public boolean inferPrerequisites() {
    return true;
  }

  @Override
  public String toString() {
    return !byWords ? "semantic" : byMeaning ? "hybrid" : "keyword";
  }
}
