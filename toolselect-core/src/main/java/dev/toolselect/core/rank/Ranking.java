package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls the ranker, and then applies the rules that hold under any ranker. */
public final class Ranking {
  public static final Ranker HYBRID = TrainedRanker.HYBRID;
  public static final Ranker SEMANTIC = TrainedRanker.SEMANTIC;
  public static final Ranker KEYWORD = TrainedRanker.KEYWORD;

  /** Needs no plug-in, and so cannot fail. */
  private static final Ranking BY_KEYWORDS =
      new Ranking(TrainedRanker.KEYWORD, OptionalDouble.empty(), null, null, 0);

  private static final String FIRST = "the ranker";
  private static final String SECOND = "the re-ranker";

  private final Ranker ranker;
  private final SimilarityFloor floor;
  private final @Nullable Boolean inferPrerequisites;
  private final @Nullable Ranker reranker;
  private final int shortlist;
  private final Warning uncalibrated = new Warning();
  private final Guard first = Guard.ofCode(FIRST, Fallback.Reason.RANKER_FAILED);
  private final Guard second = Guard.ofOptionalCode(SECOND, Fallback.Reason.RANKER_FAILED);

  /**
   * Joins the rankers and their settings.
   *
   * @param inferPrerequisites null to leave it to the ranker
   * @param shortlist how many tools the re-ranker gets
   */
  public Ranking(
      Ranker ranker,
      OptionalDouble minSimilarity,
      @Nullable Boolean inferPrerequisites,
      @Nullable Ranker reranker,
      int shortlist) {
    this.ranker = ranker;
    this.floor = new SimilarityFloor(minSimilarity);
    this.inferPrerequisites = inferPrerequisites;
    this.reranker = reranker;
    this.shortlist = shortlist;
  }

  /**
   * Scores the tools.
   *
   * @throws SelectionException if the ranker, the provider or the index fails
   */
  public Scores rank(RankingInput input) {
    input.infersPrerequisites = inferPrerequisites == null || inferPrerequisites;
    Scores scores = Scores.of(input.searcher.list(), call(ranker, FIRST, first, input));
    scores = floor.apply(scores, input);
    // The trained model has weighed the prerequisites already.
    if (input.estimateSoFar() == null
        && (inferPrerequisites == null ? ranker.inferPrerequisites() : inferPrerequisites)) {
      scores = Lifts.forPrerequisites(scores);
    }
    scores = Lifts.fromUsage(scores, input);
    scores = reranker == null ? scores : rerank(reranker, scores, input);
    return ExactNames.first(scores, input.run().message())
        .withUnindexed(input.searcher.unindexed());
  }

  /** Scores the tools by keywords alone, in place of a ranking that could not be made. */
  public static Scores byKeywords(RankingInput input) {
    return BY_KEYWORDS.rank(input.byKeywordsOnly());
  }

  /** If the re-ranker fails, the first ranker's order stands. */
  private Scores rerank(Ranker reranker, Scores scores, RankingInput input) {
    int[] best = scores.best(shortlist);
    if (best.length == 0) {
      return scores;
    }
    float[] again;
    try {
      again = call(reranker, SECOND, second, input.narrowedTo(best, scores.eligible()));
    } catch (SelectionException e) {
      return scores.after(e.asFallback());
    }
    float[] result = Scores.noMatches(scores.list().size());
    for (int i = 0; i < best.length; i++) {
      result[best[i]] = again[i];
    }
    return scores.with(result, scores.matched() && Scores.anyMatch(again));
  }

  private static float[] call(Ranker ranker, String subject, Guard guard, RankingInput input) {
    Supplier<float[]> task = () -> checked(ranker, input, subject);
    Deadline deadline = input.searcher.deadline();
    return deadline.isSet() && !ranker.isLocal()
        ? guard.call(task, deadline)
        : guard.callHere(task);
  }

  /** Returns a ranker's scores, or throws if they break the contract. */
  public static float[] checked(Ranker ranker, RankingContext context, String subject) {
    float[] scores = ranker.score(context);
    List<ToolDefinition> tools = context.tools();
    if (scores == null || scores.length != tools.size()) {
      throw new SelectionException(
          Fallback.Reason.RANKER_FAILED,
          "%s gave %s scores for %s tools"
              .formatted(subject, scores == null ? "no" : scores.length, tools.size()));
    }
    for (int i = 0; i < scores.length; i++) {
      if (!(scores[i] < Float.POSITIVE_INFINITY)) {
        throw new SelectionException(
            Fallback.Reason.RANKER_FAILED,
            subject + " gave " + scores[i] + " for " + Excerpt.quoted(tools.get(i).name()));
      }
    }
    return scores;
  }

  /**
   * Returns the least probability of a tool that is sent, for a share of whole runs. It logs once
   * if that is only an estimate.
   */
  public float threshold(
      double share, @Nullable ListUsage usage, SelectionRequest.Purpose purpose) {
    Calibration calibration = usage == null ? Calibration.NONE : usage.calibration;
    if (share < 1
        && calibration.tasks() < Calibration.tasksFor(share)
        && !uncalibrated.isRaised()) {
      uncalibrated.raise(
          "targetRecall(%s) is an estimate from public runs. To calibrate it on your own, learn from runs of %d or more tasks, and select with learning(true) and that store; it has %d"
              .formatted(share, Calibration.tasksFor(share), calibration.tasks()));
    }
    return calibration.threshold(share, purpose == SelectionRequest.Purpose.RUN);
  }
}
