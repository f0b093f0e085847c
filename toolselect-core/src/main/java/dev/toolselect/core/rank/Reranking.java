package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Failures;
import dev.toolselect.core.guard.Guard;

/** Has a second ranker order the best tools. If it fails, the first one's order stands. */
public final class Reranking implements Signal {
  private final GuardedRanker ranker;
  private final int shortlist;

  public Reranking(Ranker ranker, int shortlist) {
    String subject = "the re-ranker";
    Guard guard = Guard.ofOptionalCode(subject, Fallback.Reason.RANKER_FAILED);
    this.ranker = new GuardedRanker(ranker, subject, guard);
    this.shortlist = shortlist;
  }

  @Override
  public Scores apply(Scores scores, RankingInput input) {
    int[] best = scores.best(shortlist);
    if (best.length == 0) {
      return scores;
    }
    float[] again;
    try {
      again = ranker.score(input.narrowedTo(best, scores.eligible()));
    } catch (SelectionException e) {
      return scores.after(Failures.asValue(e));
    }
    float[] result = Scores.noMatches(scores.list().size());
    for (int i = 0; i < best.length; i++) {
      result[best[i]] = again[i];
    }
    return scores.with(result, scores.matched() && Scores.anyMatch(again));
  }
}
