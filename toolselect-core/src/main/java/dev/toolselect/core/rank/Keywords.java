package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.core.text.Words;
import dev.toolselect.core.vector.ScoreArrays;

/**
 * The words that a text shares with each tool.
 *
 * @param weight what one point of BM25 is worth
 */
record Keywords(float weight) implements TextSignal {

  @Override
  public void addTo(TextMatch.Rows rows, RankingContext context) {
    String text = rows.text(0);
    // In Latin letters, a model still catches the roots that a language shares with its own.
    boolean noise = !Words.isMostlyLatin(text) && context.cannotRead(text);
    float worth = weight;
    for (int r = 0; r < rows.count(); r++) {
      float[] scores = context.keywordScores(rows.text(r));
      float best = noise && r == 0 ? ScoreArrays.max(scores) : 0;
      if (best > 0) {
        // Cosines that are noise must not outvote it, so it counts as much as an identical text.
        worth = Math.max(weight, 1 / best);
      }
      rows.add(r, scores, worth);
    }
  }
}
