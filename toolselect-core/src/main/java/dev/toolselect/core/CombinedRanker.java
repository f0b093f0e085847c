package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.Vectors;
import dev.toolselect.core.rank.Ranking;
import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A ranker that is made of others.
 *
 * @param parts the rankers whose traits it takes
 * @param needsEmbeddings whether it cannot work without a provider
 */
record CombinedRanker(String name, Ranker scorer, List<Ranker> parts, boolean needsEmbeddings)
    implements Ranker {

  static Ranker weightedSum(List<Ranker> rankers, double[] weights) {
    Ranker sum =
        context -> {
          float[] sums = Scores.noMatches(context.tools().size());
          for (int r = 0; r < weights.length; r++) {
            if (weights[r] > 0) {
              addScaled(sums, checked(rankers.get(r), context), weights[r]);
            }
          }
          return sums;
        };
    boolean needs = rankers.stream().anyMatch(Ranker::needsEmbeddings);
    return new CombinedRanker("weighted sum", sum, rankers, needs);
  }

  private static void addScaled(float[] sums, float[] scores, double weight) {
    double lowest = Double.MAX_VALUE;
    for (float score : scores) {
      lowest = Math.min(lowest, score == Scores.NO_MATCH ? 0 : score);
    }
    double range = Vectors.max(scores) - lowest;
    for (int i = 0; i < sums.length; i++) {
      if (scores[i] != Scores.NO_MATCH) {
        double scaled = range > 0 ? (scores[i] - lowest) / range : 1;
        sums[i] = finite(Math.max(0, sums[i]) + weight * scaled);
      }
    }
  }

  static Ranker boost(Ranker ranker, ToDoubleFunction<? super ToolDefinition> factors) {
    Ranker boosted =
        context -> {
          float[] scores = checked(ranker, context);
          double zero = 0;
          for (float score : scores) {
            zero = Math.min(zero, score == Scores.NO_MATCH ? 0 : score);
          }
          for (int i = 0; i < scores.length; i++) {
            if (scores[i] != Scores.NO_MATCH) {
              scores[i] =
                  finite(zero + factor(factors, context.tools().get(i)) * (scores[i] - zero));
            }
          }
          return scores;
        };
    return new CombinedRanker(
        "boosted " + ranker, boosted, List.of(ranker), ranker.needsEmbeddings());
  }

  private static double factor(
      ToDoubleFunction<? super ToolDefinition> factors, ToolDefinition tool) {
    double factor = factors.applyAsDouble(tool);
    if (!(factor >= 0 && factor < Double.POSITIVE_INFINITY)) {
      throw new SelectionException(
          Fallback.Reason.RANKER_FAILED,
          "a boost must be 0 or more, but is %s for %s"
              .formatted(factor, Excerpt.quoted(tool.name())));
    }
    return factor;
  }

  static Ranker orElse(Ranker first, Ranker second) {
    Guard guard = Guard.ofCode("the first ranker", Fallback.Reason.RANKER_FAILED);
    Warning failing = new Warning();
    Ranker either =
        context -> {
          try {
            float[] scores = guard.callHere(() -> checked(first, context));
            failing.clear();
            return scores;
          } catch (SelectionException e) {
            if (e.reason() == Fallback.Reason.INTERRUPTED) {
              throw e;
            }
            failing.raise("Ranking with the second choice: " + e.getMessage());
            return second.score(context);
          }
        };
    boolean needs = first.needsEmbeddings() && second.needsEmbeddings();
    return new CombinedRanker(first + " or else " + second, either, List.of(first, second), needs);
  }

  private static float[] checked(Ranker ranker, RankingContext context) {
    return Ranking.checked(ranker, context, "a combined ranker");
  }

  private static float finite(double score) {
    return (float) Math.min(Float.MAX_VALUE, score);
  }

  @Override
  public float[] score(RankingContext context) {
    return scorer.score(context);
  }

  @Override
  public boolean inferPrerequisites() {
    return parts.stream().anyMatch(Ranker::inferPrerequisites);
  }

  @Override
  public String toString() {
    return name;
  }
}
