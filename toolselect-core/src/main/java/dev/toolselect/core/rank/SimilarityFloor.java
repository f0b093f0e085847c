package dev.toolselect.core.rank;

import dev.toolselect.core.text.Clauses;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Rules out the tools whose cosine is too low to the message, to each of its clauses, and to the
 * turns that it leans on. Those texts come from the request, so any ranker gets the same floor.
 *
 * @param chosen the user's floor, which is strict. Without one the provider's holds, and spares the
 *     tools that share a word with those texts: the model may simply not know that word
 */
record SimilarityFloor(OptionalDouble chosen) implements Signal {
  @Override
  public Scores apply(Scores scores, RankingInput input) {
    OptionalDouble floor = chosen.isPresent() ? chosen : input.searcher.suggestedFloor();
    if (floor.isEmpty()) {
      return scores;
    }
    List<String> texts = new ArrayList<>(List.of(input.query()));
    for (History.Exchange turn : History.leanedOn(input)) {
      turn.answer().ifPresent(texts::add);
      turn.message().ifPresent(texts::add);
    }
    float least = (float) floor.getAsDouble();
    float[] kept = Scores.noMatches(scores.list().size()); // At first, each tool's best cosine.
    for (String text : texts) {
      for (float[] cosines : input.cosines(Clauses.of(text))) {
        ScoreArrays.raise(kept, cosines, 1, 0);
      }
      if (chosen.isEmpty()) {
        // Any score above 0 becomes one above every cosine.
        ScoreArrays.raise(kept, input.searcher.keywords(text), Float.MAX_VALUE, -1);
      }
    }
    for (int i = 0; i < kept.length; i++) {
      kept[i] = kept[i] < least ? Scores.NO_MATCH : scores.eligible()[i];
    }
    return Scores.anyMatch(kept)
        ? new Scores(
            scores.list(),
            scores.ranked(),
            kept,
            true,
            chosen.isPresent(),
            scores.unindexed(),
            null)
        : scores.with(scores.eligible(), false);
  }
}
