package dev.toolselect.core.rank;

import dev.toolselect.core.run.Run;
import dev.toolselect.core.run.UserMessage;
import dev.toolselect.core.text.Clauses;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Rules out the tools whose cosine is too low to the user's words, to each of their clauses, to the
 * model's latest words, and to the turns that a short reply follows. Those texts come from the
 * request, so any ranker gets the same floor.
 *
 * @param chosen the user's floor, which is strict. Without one the provider's holds until tools are
 *     in use, and spares those that share a word with the texts: the model may not know that word
 */
record SimilarityFloor(OptionalDouble chosen) implements Signal {
  /** A message of fewer content words may be a reply. */
  private static final int REQUEST_WORDS = 10;

  @Override
  public Scores apply(Scores scores, RankingInput input) {
    OptionalDouble floor = chosen.isPresent() ? chosen : input.searcher.suggestedFloor();
    Run run = input.run();
    if (floor.isEmpty() || (chosen.isEmpty() && !run.calls().isEmpty())) {
      return scores;
    }
    float least = (float) floor.getAsDouble();
    List<String> texts = new ArrayList<>(List.of(run.message().words()));
    run.message().others().forEach(part -> texts.add(part.text()));
    if (!run.plan().isEmpty()) {
      texts.add(run.plan());
    }
    UserMessage later = run.message();
    for (Run.Exchange turn : History.turns(run)) {
      // A longer message may say just as little, which shows in its best cosine.
      if (Words.countContent(later.words(), REQUEST_WORDS) >= REQUEST_WORDS
          && later.doubt() == 0
          && ScoreArrays.max(input.cosines(Clauses.of(later.words()))[0])
              >= Math.max(least, chosen.isEmpty() ? RunMatch.GOOD_MATCH : -1)) {
        break;
      }
      later = turn.message().orElse(later);
      texts.addAll(List.of(turn.answer(), later.words()));
    }
    texts.removeIf(String::isEmpty);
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
