package dev.toolselect.core.rank;

import dev.toolselect.core.run.Run;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.List;

/**
 * Lets a message that says little about any tool lean on the turns before it. A tool gets the best
 * of its scores: a sum would favour tools that suit both messages a little, and so bury the best
 * tools of a short new request.
 */
final class History implements ConversationSignal {
  // A message is a reply up to the first number of words, and a request from the second.
  private static final int REPLY_WORDS = 4;
  private static final int REQUEST_WORDS = 7;

  // It says nothing up to the first score of its best tool, and stands alone from the second.
  private static final float WEAK_MATCH = 0.15f;
  private static final float STRONG_MATCH = 0.28f;

  // What the turn before counts beside a reply that matches well, and beside any weak message.
  private static final float BESIDE_REPLY = 0.8f;
  private static final float BESIDE_WEAK = 1.3f;

  /** Each further word is some tool's keyword by chance, up to about twenty. */
  private static final float CHANCE_PER_WORD = 0.008f;

  private static final int CHANCE_WORDS = 20;

  /** What a message loses if it looks wholly like a client's. */
  private static final float DOUBTED = 0.7f;

  private static final int MAX_TURNS_BACK = 3;

  /** Less would change no place, and still cost the model's time. */
  private static final float LEAST_WEIGHT = 0.1f;

  /** Puts a message's own good match just ahead of the history's best, whatever the topK. */
  private static final float FIRST_PLACE = 1.001f;

  static List<Run.Exchange> turns(Run run) {
    return run.earlier().subList(0, Math.min(MAX_TURNS_BACK, run.earlier().size()));
  }

  @Override
  public void addTo(RunMatch match) {
    if (match.run.earlier().isEmpty()) {
      return;
    }
    float[] scores = match.scores;
    TextMatch later = match.latest;
    float doubt = match.run.message().doubt();
    // BM25 is small on a short list, so there any shared word counts as a good match.
    boolean good = doubt == 0 && later.best > (later.byMeaning() ? RunMatch.GOOD_MATCH : 0);
    int ownBest = good ? ScoreArrays.onlyPosition(scores, later.best) : -1;
    ScoreArrays.rescale(scores, 1 - DOUBTED * doubt, 0);
    float weight = 1;
    for (Run.Exchange turn : turns(match.run)) {
      weight = Math.min(1, weight) * Math.max(doubt, leaning(later));
      if (weight < LEAST_WEIGHT) {
        break;
      }
      if (!turn.answer().isEmpty()) {
        ScoreArrays.raise(scores, match.of(turn.answer()).scores, weight, 0);
      }
      if (turn.message().isPresent()) {
        later = match.of(turn.message().get().words());
        doubt = turn.message().get().doubt();
        ScoreArrays.raise(scores, later.scores, weight * (1 - DOUBTED * doubt), 0);
      }
    }
    if (ownBest >= 0 && ScoreArrays.max(scores) > match.latest.best) {
      scores[ownBest] = FIRST_PLACE * ScoreArrays.max(scores);
    }
  }

  private static float leaning(TextMatch message) {
    float said =
        message.mixed
            ? message.whole - CHANCE_PER_WORD * Words.countContent(message.text, CHANCE_WORDS)
            : message.best;
    float weakness =
        message.byMeaning() ? falling(said, WEAK_MATCH, STRONG_MATCH) : message.best > 0 ? 0 : 1;
    return Math.max(BESIDE_WEAK * weakness, BESIDE_REPLY * brevity(message.text));
  }

  private static float brevity(String message) {
    return falling(Words.count(message, REQUEST_WORDS), REPLY_WORDS, REQUEST_WORDS);
  }

  /** Returns 1 up to {@code from}, 0 from {@code to}, and a straight line between. */
  private static float falling(float value, float from, float to) {
    return Math.max(0, Math.min(1, (to - value) / (to - from)));
  }
}
