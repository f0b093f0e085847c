package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Lets a message that is too short to stand alone lean on the ones before it. A tool gets the best
 * of its scores: a sum would favour tools that suit both messages a little, and so bury the best
 * tools of a short new request.
 */
final class History implements ConversationSignal {
  // A message leans on the one before it fully up to three content words, and not at all from ten.
  private static final int REPLY_WORDS = 3;
  private static final int REQUEST_WORDS = 10;

  // Earlier scores weigh less than a message's own if it matches some tool well, else more.
  private static final float WEAK_MATCH = 0.15f;
  private static final float GOOD_MATCH = 0.35f;
  private static final float WEIGHT_BESIDE_GOOD = 0.7f;
  private static final float WEIGHT_BESIDE_WEAK = 1.5f;

  private static final int MAX_TURNS_BACK = 3;

  /** The model's offer or question closes its message, in about three sentences. */
  private static final int CLOSING_CHARACTERS = 300;

  /** Puts a message's own good match just ahead of the history's best, whatever the topK. */
  private static final float FIRST_PLACE = 1.001f;

  /** One earlier turn: the end of the model's answer, and the message that it answered. */
  record Exchange(Optional<String> answer, Optional<String> message) {}

  /** Returns the turns that the latest message leans on, latest first. */
  static List<Exchange> leanedOn(RankingContext context) {
    List<Exchange> turns = new ArrayList<>();
    int known = Math.max(context.history().size(), context.assistantHistory().size());
    Optional<String> later = Optional.of(context.query());
    for (int back = 1; back <= Math.min(known, MAX_TURNS_BACK); back++) {
      if (later.isEmpty() || brevity(later.get()) == 0) {
        break;
      }
      later = fromEnd(context.history(), back);
      Optional<String> answer = fromEnd(context.assistantHistory(), back);
      turns.add(new Exchange(answer.map(text -> Excerpt.end(text, CLOSING_CHARACTERS)), later));
    }
    return turns;
  }

  @Override
  public void addTo(TextMatch latest, Function<String, TextMatch> matcher, RankingContext context) {
    List<Exchange> turns = leanedOn(context);
    if (turns.isEmpty()) {
      return;
    }
    float[] scores = latest.scores;
    // BM25 is small on a short list, so there any shared word counts as a good match.
    boolean good = latest.best > (latest.byMeaning() ? GOOD_MATCH : 0);
    int ownBest = good ? ScoreArrays.onlyPosition(scores, latest.best) : -1;
    TextMatch later = latest;
    float weight = 1;
    for (Exchange turn : turns) {
      weight = Math.min(1, weight) * leaning(later);
      if (turn.answer().isPresent()) {
        ScoreArrays.raise(scores, matcher.apply(turn.answer().get()).scores, weight, 0);
      }
      if (turn.message().isPresent()) {
        later = matcher.apply(turn.message().get());
        ScoreArrays.raise(scores, later.scores, weight, 0);
      }
    }
    if (ownBest >= 0 && ScoreArrays.max(scores) > latest.best) {
      scores[ownBest] = FIRST_PLACE * ScoreArrays.max(scores);
    }
  }

  private static float leaning(TextMatch message) {
    float weakness = falling(message.best, WEAK_MATCH, GOOD_MATCH);
    return brevity(message.text)
        * (WEIGHT_BESIDE_GOOD + weakness * (WEIGHT_BESIDE_WEAK - WEIGHT_BESIDE_GOOD));
  }

  private static float brevity(String message) {
    return falling(Words.countContent(message, REQUEST_WORDS), REPLY_WORDS, REQUEST_WORDS);
  }

  /** Returns 1 up to {@code from}, 0 from {@code to}, and a straight line between. */
  private static float falling(float value, float from, float to) {
    return Math.max(0, Math.min(1, (to - value) / (to - from)));
  }

  private static Optional<String> fromEnd(List<String> texts, int back) {
    return back <= texts.size() ? Optional.of(texts.get(texts.size() - back)) : Optional.empty();
  }
}
