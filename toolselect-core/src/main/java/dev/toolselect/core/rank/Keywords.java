package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;

/**
 * The words that a text shares with each tool.
 *
 * @param weight what one point of BM25 is worth
 */
record Keywords(float weight) implements TextSignal {
  @Override
  public void addTo(TextMatch.Rows rows, RankingContext context) {
    for (int r = 0; r < rows.count(); r++) {
      rows.add(r, context.keywordScores(rows.text(r)), weight);
    }
  }
}
