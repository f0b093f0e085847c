package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;

/** One way to match a text, and each of its clauses, with the tools. */
interface TextSignal {
  /** Adds to the rows, on a scale where the average tool has 0 and an identical text has 1. */
  void addTo(TextMatch.Rows rows, RankingContext context);

  default boolean needsEmbeddings() {
    return false;
  }
}
