package dev.toolselect.core.rank;

import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.index.Vectors;
import dev.toolselect.core.text.Words;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Rules out the tools whose cosine is too low to the user's words, to each of their clauses, to the
 * model's latest words, and to the turns that a short reply follows. Those texts come from the
 * request, so any ranker gets the same floor.
 *
 * @param chosen the user's floor, which is strict. Without one the provider's holds until tools are
 *     in use, and spares those that share a word with the texts or supply a good match
 */
record SimilarityFloor(OptionalDouble chosen) {
  /** A message of fewer content words, or with a lower best cosine, may be a reply. */
  private static final int REQUEST_WORDS = 10;

  private static final float REQUEST_COSINE = 0.35f;

  Scores apply(Scores scores, RankingInput input) {
    Searcher searcher = input.searcher;
    OptionalDouble floor = chosen.isPresent() ? chosen : searcher.suggestedFloor();
    Run run = input.run();
    if (floor.isEmpty() || (chosen.isEmpty() && !run.calls().isEmpty())) {
      return scores;
    }
    float least = (float) floor.getAsDouble();
    List<Passage> passages = run.passages().stream().filter(text -> !text.isDocument()).toList();
    searcher.prepare(Passage.toEmbed(passages), false);
    float[] best = Scores.noMatches(scores.list().size());
    boolean mayReply = true;
    for (Passage text : passages) {
      if (text.clauses().isEmpty() || (text.isPast() && !mayReply)) {
        continue;
      }
      float[][] rows = searcher.cosines(text.clauses());
      for (float[] cosines : rows) {
        Vectors.raise(best, cosines, 1, 0);
      }
      if (chosen.isEmpty()) {
        // The model may not know a word, so any shared one counts as more than every cosine.
        Vectors.raise(best, input.keywords(text), Float.MAX_VALUE, -1);
      }
      if (text.source() == Passage.Source.REQUEST && !run.isOneRequest()) {
        mayReply =
            run.message().doubt() > 0
                || Words.countContent(text.text(), REQUEST_WORDS) < REQUEST_WORDS
                || Vectors.max(rows[0]) < (chosen.isEmpty() ? REQUEST_COSINE : least);
      }
    }
    float[] kept = RunMatch.onlyAbove(Math.nextDown(least), best, scores.eligible());
    if (!Scores.anyMatch(kept)) {
      return scores.with(scores.eligible(), false);
    }
    Estimate estimate = input.estimateSoFar();
    if (chosen.isEmpty() && estimate != null) {
      estimate.implied().forEach(position -> kept[position] = scores.eligible()[position]);
    }
    return new Scores(
        scores.list(), scores.ranked(), kept, true, chosen.isPresent(), scores.unindexed(), null);
  }
}
