package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;
import dev.toolselect.core.text.Words;
import java.util.BitSet;
import java.util.List;

/**
 * How well one text matches every tool, as a whole and clause by clause. Row 0 is the whole, and
 * any further rows are its clauses.
 *
 * <p>Models spread their cosines very differently, but alike once the average tool is put at 0 and
 * an identical text at 1. A match is that value plus a little for each point of BM25.
 */
final class TextMatch {
  /** What a point of BM25 is worth beside meaning. Without meaning it is worth twice as much. */
  private static final float KEYWORD_WEIGHT = 0.025f;

  /** Lets keywords decide when a model gives all tools the same vector. */
  private static final float MIN_HEADROOM = 0.01f;

  /** The whole text's share of a score; the rest is the best of the whole and the clauses. */
  private static final float WHOLE_SHARE = 0.25f;

  /** The share of its lead over the weakest clause that a clause loses, so none dominates. */
  private static final float LEVELLING = 0.5f;

  final Passage passage;
  final List<String> terms;
  final int contentWords;
  final float[][] rows;

  /** The best match in each row. */
  final float[] tops;

  /** The rows together. */
  final float[] scores;

  /** The whole text's BM25 scores. */
  final float[] keywords;

  private final float[][] cosines;
  private final float[] means;

  /**
   * Matches a text.
   *
   * @param cosines no row if meaning is not used, and only the first if clauses have no vectors
   * @param words the BM25 scores of each row, which become the rows
   * @param unreadable whether the cosines are noise
   * @param enriched the tools that have examples
   */
  TextMatch(
      Passage passage,
      float[][] cosines,
      float[][] words,
      List<String> terms,
      boolean unreadable,
      BitSet enriched) {
    this.passage = passage;
    this.cosines = cosines;
    this.terms = terms;
    contentWords = passage.isDocument() ? 0 : Words.countContent(passage.text(), 64);
    keywords = words[0].clone();
    rows = words;
    tops = new float[rows.length];
    means = new float[cosines.length];
    for (int r = 0; r < means.length; r++) {
      means[r] = Vectors.mean(cosines[r]);
    }
    float worth = cosines.length == 0 ? 2 * KEYWORD_WEIGHT : KEYWORD_WEIGHT;
    float best = unreadable || passage.isDocument() ? Vectors.max(keywords) : 0;
    if (best > 0) {
      // Keywords count more where cosines are noise, and less in a long document, where many words
      // match by chance.
      worth = passage.isDocument() ? Math.min(worth, 0.5f / best) : Math.max(worth, 1 / best);
    }
    for (int r = 0; r < rows.length; r++) {
      int c = r < cosines.length ? r : 0;
      Vectors.rescale(rows[r], worth, cosines.length == 0 ? 0 : -means[c] * scale(c));
      if (cosines.length > 0) {
        Vectors.mix(rows[r], 1, cosines[c], scale(c));
      }
      PartialExamples.level(rows[r], enriched, cosines.length > 0);
      tops[r] = Vectors.max(rows[r]);
    }
    scores = rows.length == 1 ? rows[0] : combined();
  }

  private float scale(int row) {
    return 1 / Math.max(MIN_HEADROOM, 1 - means[row]);
  }

  private float[] combined() {
    // The weakest clause stays and the others come down, so that a tool at 0 in all stays at 0.
    float weakest = tops[0];
    for (float top : tops) {
      weakest = Math.min(weakest, top);
    }
    float[] best = rows[0].clone();
    Vectors.rescale(best, 1, LEVELLING * (weakest - tops[0]));
    for (int r = 1; r < rows.length; r++) {
      Vectors.raise(best, rows[r], 1, LEVELLING * (weakest - tops[r]));
    }
    Vectors.mix(best, 1 - WHOLE_SHARE, rows[0], WHOLE_SHARE);
    return best;
  }

  /** Returns a tool's cosine to the whole text, on the scale of a match. */
  float meaning(int position) {
    return cosines.length == 0 ? 0 : (cosines[0][position] - means[0]) * scale(0);
  }

  /** Returns a tool's best match with any row, as a share of that row's best. */
  float lead(int position) {
    float lead = 0;
    for (int r = 0; r < rows.length; r++) {
      lead = Math.max(lead, rows[r][position] / Math.max(Measures.FAINT, tops[r]));
    }
    return lead;
  }
}
