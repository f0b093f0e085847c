package dev.toolselect.core.eval;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.core.format.LabelledQuery;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Where one selection put the tools that its query needs.
 *
 * @param needed how many tools the query needs
 * @param ranks the position, from 1, of each of them that was selected
 */
record RelevantRanks(int needed, Map<String, Integer> ranks) {

  /** A selection that rules nothing out has no hits, although it holds the needed tools. */
  static RelevantRanks of(LabelledQuery query, Selection<?> selection) {
    Map<String, Integer> ranks = new LinkedHashMap<>();
    if (selection.fallback().isEmpty() && !isNoMatch(selection)) {
      for (int i = 0; i < selection.details().size(); i++) {
        String name = selection.details().get(i).name();
        if (query.relevant().contains(name)) {
          ranks.putIfAbsent(name, i + 1);
        }
      }
    }
    return new RelevantRanks(query.relevant().size(), ranks);
  }

  /** Returns whether a selection has all the tools that fit, because none matched. */
  static boolean isNoMatch(Selection<?> selection) {
    return selection.details().stream()
        .anyMatch(tool -> tool.reason() == SelectedTool.Reason.NO_MATCH);
  }

  /**
   * Sums in decimal, so that a mean of exactly 0.8 does not come out just under a target of 0.8.
   */
  static double meanRecall(List<RelevantRanks> all, int k) {
    BigDecimal sum = BigDecimal.ZERO;
    for (RelevantRanks hits : all) {
      sum = sum.add(divide(BigDecimal.valueOf(hits.ranksUpTo(k).count()), hits.needed));
    }
    return divide(sum, all.size()).doubleValue();
  }

  OptionalInt rank(String name) {
    Integer rank = ranks.get(name);
    return rank == null ? OptionalInt.empty() : OptionalInt.of(rank);
  }

  boolean isComplete() {
    return ranks.size() == needed;
  }

  double ndcg(int k) {
    return gain(ranksUpTo(k)) / gain(IntStream.rangeClosed(1, Math.min(k, needed)));
  }

  private IntStream ranksUpTo(int k) {
    return ranks.values().stream().mapToInt(Integer::intValue).filter(rank -> rank <= k);
  }

  /** The base of the logarithm cancels in the ratio of two gains. */
  private static double gain(IntStream ranks) {
    return ranks.mapToDouble(rank -> 1 / Math.log1p(rank)).sum();
  }

  private static BigDecimal divide(BigDecimal dividend, int divisor) {
    return dividend.divide(BigDecimal.valueOf(divisor), MathContext.DECIMAL128);
  }
}
