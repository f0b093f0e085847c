package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.core.guard.Guard;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** The rank step: the ranker, and then the other {@link Signals}. */
public final class Ranking {
  /** Needs no plug-in, and so cannot fail. */
  private static final Ranking BY_KEYWORDS =
      new Ranking(Signals.KEYWORD, new Options(OptionalDouble.empty(), true, Optional.empty()));

  /** The settings that signals depend on. */
  public record Options(
      OptionalDouble minSimilarity, boolean inferPrerequisites, Optional<Signal> reranker) {}

  private final GuardedRanker ranker;
  private final List<Signal> signals;

  public Ranking(Ranker ranker, Options options) {
    String subject = "the ranker";
    Guard guard = Guard.ofCode(subject, Fallback.Reason.RANKER_FAILED);
    this.ranker = new GuardedRanker(ranker, subject, guard);
    this.signals = Signals.afterRanker(options);
  }

  /**
   * Scores the tools.
   *
   * @throws SelectionException if the ranker, the provider or the index fails
   */
  public Scores rank(RankingInput input) {
    Scores scores = Scores.of(input.searcher.list(), ranker.score(input));
    for (Signal signal : signals) {
      scores = signal.apply(scores, input);
    }
    return scores.withUnindexed(input.searcher.unindexed());
  }

  /** Scores the tools by keywords alone, in place of a ranking that could not be made. */
  public static Scores byKeywords(RankingInput input) {
    return BY_KEYWORDS.rank(input.byKeywordsOnly());
  }
}
