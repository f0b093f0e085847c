package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.core.vector.ScoreArrays;
import java.util.BitSet;
import java.util.List;

/** How well each tool matches one text, as a whole and by its best clause. */
final class TextMatch {
  /** The whole text's share of a score; the rest is the best of the whole and the clauses. */
  private static final float WHOLE_SHARE = 0.25f;

  /**
   * How much of its lead over the weakest clause a clause gives up, so that each gets its tools.
   */
  private static final float LEVELLING = 0.5f;

  /** How much of its gap to the top a clause's best tool closes, past other clauses' runners-up. */
  private static final float CLAUSE_WINNER_LIFT = 0.4f;

  final String text;
  final float[] scores;

  /** The best score of any tool for the whole or a clause. */
  final float best;

  /** The best score for the whole. */
  final float whole;

  /** Whether several signals add up to the scores. */
  final boolean mixed;

  /** The whole text's mean cosine; NaN if its meaning was not used. */
  final float averageCosine;

  TextMatch(String text, List<String> clauses, List<TextSignal> signals, RankingContext context) {
    Rows rows = new Rows(text, clauses);
    signals.forEach(signal -> signal.addTo(rows, context));
    BitSet enriched = context.withExamples();
    for (float[] row : rows.scores) {
      PartialExamples.level(row, enriched, !Float.isNaN(rows.averageCosine));
    }
    float[] tops = new float[rows.count()];
    for (int r = 0; r < tops.length; r++) {
      tops[r] = ScoreArrays.max(rows.scores[r]);
    }
    this.text = text;
    this.mixed = signals.size() > 1;
    this.whole = tops[0];
    this.scores = tops.length == 1 ? rows.scores[0] : combine(rows.scores, tops);
    this.best = ScoreArrays.max(tops);
    this.averageCosine = rows.averageCosine;
  }

  boolean byMeaning() {
    return !Float.isNaN(averageCosine);
  }

  private static float[] combine(float[][] rows, float[] tops) {
    // The weakest clause stays and the others come down, so that a tool at 0 in all stays at 0.
    float weakest = tops[0];
    for (float top : tops) {
      weakest = Math.min(weakest, top);
    }
    float[] scores = rows[0].clone();
    ScoreArrays.rescale(scores, 1, LEVELLING * (weakest - tops[0]));
    for (int r = 1; r < rows.length; r++) {
      ScoreArrays.raise(scores, rows[r], 1, LEVELLING * (weakest - tops[r]));
    }
    ScoreArrays.mix(scores, 1 - WHOLE_SHARE, rows[0], WHOLE_SHARE);
    float best = ScoreArrays.max(scores);
    for (int r = 1; r < rows.length; r++) {
      for (int i = 0; i < scores.length && tops[r] > 0; i++) {
        if (rows[r][i] == tops[r]) {
          scores[i] += CLAUSE_WINNER_LIFT * (best - scores[i]);
        }
      }
    }
    return scores;
  }

  /** The signals' sums: a row for the whole text, and one for each clause if it has several. */
  static final class Rows {
    final List<String> clauses;
    float averageCosine = Float.NaN;

    private final String whole;
    private final float[][] scores;

    private Rows(String whole, List<String> clauses) {
      this.whole = whole;
      this.clauses = clauses;
      this.scores = new float[clauses.size() == 1 ? 1 : clauses.size() + 1][];
    }

    int count() {
      return scores.length;
    }

    String text(int row) {
      return row == 0 ? whole : clauses.get(row - 1);
    }

    /** Adds a multiple of some scores to a row, and may keep the array. */
    void add(int row, float[] more, float weight) {
      if (scores[row] == null) {
        ScoreArrays.rescale(more, weight, 0);
        scores[row] = more;
      } else {
        ScoreArrays.mix(scores[row], 1, more, weight);
      }
    }
  }
}
