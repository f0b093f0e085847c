package dev.toolselect.core.rank;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.RankingContext;
import dev.toolselect.core.text.Clauses;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Words;
import java.util.List;

/**
 * The built-in rankers: a blend of meaning and keywords, over a message's clauses and, when it is
 * too short to stand alone, over the messages before it. docs/benchmarks.md shows what each adds.
 *
 * <p>Cosines are calibrated so that the average tool has 0 and an identical text has 1. Models
 * spread their cosines very differently, but alike on this scale, so the constants suit them all.
 *
 * @param meaning whether cosines count
 * @param keywordWeight what one point of BM25 is worth on the calibrated scale
 * @param clauses whether a message is split
 * @param history whether earlier messages count
 */
public record Blend(boolean meaning, float keywordWeight, boolean clauses, boolean history)
    implements Ranker {
  public static final Blend SEMANTIC = new Blend(true, 0, true, true);
  public static final Blend HYBRID = new Blend(true, 0.025f, true, true);

  /** The weight puts a good match where the hybrid puts it, for the history's thresholds. */
  public static final Blend KEYWORD = new Blend(false, 0.05f, true, true);

  /** Lets keywords decide when a model gives all tools the same vector. */
  private static final float MIN_HEADROOM = 0.01f;

  /** The whole message's share of a score; the rest is the best of the whole and the clauses. */
  private static final float WHOLE_SHARE = 0.25f;

  /**
   * How much of its lead over the weakest clause a clause gives up, so that each gets its tools.
   */
  private static final float LEVELLING = 0.5f;

  /** How much of its gap to the top a clause's best tool closes, past other clauses' runners-up. */
  private static final float CLAUSE_WINNER_LIFT = 0.4f;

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

  @Override
  public float[] score(RankingContext context) {
    Message latest = score(context.query(), context);
    float[] scores = latest.scores;
    if (history && !(context.history().isEmpty() && context.assistantHistory().isEmpty())) {
      // BM25 is small on a short list, so there any shared word counts as a good match.
      int ownBest =
          latest.best > (meaning ? GOOD_MATCH : 0) ? Rows.onlyPosition(scores, latest.best) : -1;
      addHistory(latest, context);
      if (ownBest >= 0 && Rows.max(scores) > latest.best) {
        scores[ownBest] = FIRST_PLACE * Rows.max(scores);
      }
    }
    if (meaning) {
      // Back on the model's scale, so that a plain semantic score is the cosine.
      Rows.rescale(scores, headroom(latest.averageCosine), latest.averageCosine);
    } else {
      for (int i = 0; i < scores.length; i++) {
        scores[i] = scores[i] > 0 ? scores[i] : Order.NO_MATCH;
      }
    }
    return scores;
  }

  /**
   * Gives each tool the better of its scores. A sum would favour tools that suit both messages a
   * little, and so bury the best tools of a short new request.
   */
  private void addHistory(Message latest, RankingContext context) {
    List<String> earlier = context.history();
    List<String> answers = context.assistantHistory();
    Message later = latest;
    float weight = 1;
    for (int back = 1; back <= MAX_TURNS_BACK; back++) {
      weight = Math.min(1, weight) * leaning(later);
      if (weight == 0) {
        return;
      }
      if (back <= answers.size()) {
        String closing = Excerpt.end(answers.get(answers.size() - back), CLOSING_CHARACTERS);
        Rows.raise(latest.scores, score(closing, context).scores, weight, 0);
      }
      if (back > earlier.size()) {
        return;
      }
      later = score(earlier.get(earlier.size() - back), context);
      Rows.raise(latest.scores, later.scores, weight, 0);
    }
  }

  private static float leaning(Message message) {
    int words = Words.countContent(message.text, REQUEST_WORDS);
    float weakness = falling(message.best, WEAK_MATCH, GOOD_MATCH);
    return falling(words, REPLY_WORDS, REQUEST_WORDS)
        * (WEIGHT_BESIDE_GOOD + weakness * (WEIGHT_BESIDE_WEAK - WEIGHT_BESIDE_GOOD));
  }

  /** Returns 1 up to {@code from}, 0 from {@code to}, and a straight line between. */
  private static float falling(float value, float from, float to) {
    return Math.max(0, Math.min(1, (to - value) / (to - from)));
  }

  private Message score(String text, RankingContext context) {
    List<String> parts = clauses ? Clauses.of(text) : List.of(text);
    int count = parts.size() == 1 ? 1 : parts.size() + 1;
    float[][] rows =
        meaning ? context.similaritiesByPart(parts) : new float[count][context.tools().size()];
    float averageCosine = 0;
    float[] tops = new float[count];
    for (int r = 0; r < count; r++) {
      float average = meaning ? Rows.mean(rows[r]) : 0;
      float scale = 1 / headroom(average);
      Rows.rescale(rows[r], scale, -average * scale);
      if (keywordWeight > 0) {
        Rows.mix(
            rows[r], 1, context.keywordScores(r == 0 ? text : parts.get(r - 1)), keywordWeight);
      }
      tops[r] = Rows.max(rows[r]);
      averageCosine = r == 0 ? average : averageCosine;
    }
    float[] scores = count == 1 ? rows[0] : combine(rows, tops);
    return new Message(text, scores, Rows.max(tops), averageCosine);
  }

  private static float[] combine(float[][] rows, float[] tops) {
    // The weakest clause stays and the others come down, so that a tool at 0 in all stays at 0.
    float weakest = tops[0];
    for (float top : tops) {
      weakest = Math.min(weakest, top);
    }
    float[] scores = rows[0].clone();
    Rows.rescale(scores, 1, LEVELLING * (weakest - tops[0]));
    for (int r = 1; r < rows.length; r++) {
      Rows.raise(scores, rows[r], 1, LEVELLING * (weakest - tops[r]));
    }
    Rows.mix(scores, 1 - WHOLE_SHARE, rows[0], WHOLE_SHARE);
    float best = Rows.max(scores);
    for (int r = 1; r < rows.length; r++) {
      for (int i = 0; i < scores.length && tops[r] > 0; i++) {
        if (rows[r][i] == tops[r]) {
          scores[i] += CLAUSE_WINNER_LIFT * (best - scores[i]);
        }
      }
    }
    return scores;
  }

  private static float headroom(float averageCosine) {
    return Math.max(MIN_HEADROOM, 1 - averageCosine);
  }

  @Override
  public String toString() {
    return !meaning ? "keyword" : keywordWeight > 0 ? "hybrid" : "semantic";
  }

  /** One message's calibrated scores. */
  private static final class Message {
    final String text;
    final float[] scores;
    final float best;
    final float averageCosine;

    Message(String text, float[] scores, float best, float averageCosine) {
      this.text = text;
      this.scores = scores;
      this.best = best;
      this.averageCosine = averageCosine;
    }
  }
}
