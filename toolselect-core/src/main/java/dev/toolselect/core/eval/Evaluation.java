package dev.toolselect.core.eval;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.guard.Checks;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * How well a selector did on labelled queries, and at what cost. Immutable.
 *
 * <p>Recall, the complete share and nDCG run from 0 to 1, and are means over the queries that need
 * a tool. A query that fell back, or got all tools because none matched, scores 0 in them. Tools,
 * tokens and latency are taken over all queries.
 */
public final class Evaluation {

  /** One query's result. */
  record Call(
      RelevantRanks hits,
      int tools,
      long tokens,
      long nanos,
      Optional<Fallback.Reason> fallback,
      boolean noMatch) {}

  private final List<Call> calls;
  private final List<RelevantRanks> scored;
  private final List<Miss> misses;

  Evaluation(List<Call> calls, List<Miss> misses) {
    this.calls = List.copyOf(calls);
    this.scored = calls.stream().map(Call::hits).filter(hits -> hits.needed() > 0).toList();
    this.misses = List.copyOf(misses);
  }

  /** Returns how many queries were run. */
  public int queries() {
    return calls.size();
  }

  /** Returns how many of the queries need a tool: 1 or more. */
  public int scoredQueries() {
    return scored.size();
  }

  /** Returns the share of a query's needed tools that are anywhere in its selection. */
  public double recall() {
    return RelevantRanks.meanRecall(scored, Integer.MAX_VALUE);
  }

  /**
   * Returns the share of a query's needed tools that are among the first {@code k} of its
   * selection. It does not look past the selection, however short that is.
   *
   * @param k 1 or more
   */
  public double recallAt(int k) {
    return RelevantRanks.meanRecall(scored, checked(k));
  }

  /** Returns the share of queries whose selection has every tool that they need. */
  public double completeShare() {
    return scored.stream().filter(RelevantRanks::isComplete).count() / (double) scored.size();
  }

  /**
   * Returns the normalised discounted cumulative gain of the first {@code k} selected tools: each
   * needed one gains 1 / log<sub>2</sub>(1 + position), and the best possible order scores 1.
   *
   * @param k 1 or more
   */
  public double ndcgAt(int k) {
    int depth = checked(k);
    return scored.stream().mapToDouble(hits -> hits.ndcg(depth)).average().orElseThrow();
  }

  /** Returns the mean number of selected tools. */
  public double meanTools() {
    return calls.stream().mapToInt(Call::tools).average().orElseThrow();
  }

  /**
   * Returns the mean tokens of a selection by {@link Tokens#count}, whatever counter the selector
   * has, so that selectors compare.
   */
  public double meanTokens() {
    return calls.stream().mapToLong(Call::tokens).average().orElseThrow();
  }

  /**
   * Returns the shortest time within which this percentage of the selections ended. The first
   * call's indexing is not among them.
   *
   * @param percentile from 0 to 100: 50 for the median, 100 for the slowest
   */
  public Duration latency(double percentile) {
    Checks.inRange(percentile, 0, 100, "percentile");
    int count =
        BigDecimal.valueOf(percentile)
            .multiply(BigDecimal.valueOf(calls.size(), 2))
            .setScale(0, RoundingMode.CEILING)
            .intValueExact();
    long[] sorted = calls.stream().mapToLong(Call::nanos).sorted().toArray();
    return Duration.ofNanos(sorted[Math.max(0, count - 1)]);
  }

  /** Returns how many queries fell back for each reason. Empty if none did. */
  public Map<Fallback.Reason, Integer> fallbacks() {
    Map<Fallback.Reason, Integer> counts = new EnumMap<>(Fallback.Reason.class);
    calls.forEach(
        call -> call.fallback().ifPresent(reason -> counts.merge(reason, 1, Integer::sum)));
    return Collections.unmodifiableMap(counts);
  }

  /** Returns how many queries got all tools because none matched. */
  public int noMatches() {
    return (int) calls.stream().filter(Call::noMatch).count();
  }

  /** Returns each needed tool that was not selected or whose query scores 0, in query order. */
  public List<Miss> misses() {
    return misses;
  }

  /** Gives the main figures in one line, without the user's words. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "Evaluation[queries=%d, recall=%.3f, complete=%.3f, tools=%.1f, tokens=%.0f, misses=%d, fallbacks=%s, noMatches=%d]",
        queries(),
        recall(),
        completeShare(),
        meanTools(),
        meanTokens(),
        misses.size(),
        fallbacks(),
        noMatches());
  }

  private static int checked(int k) {
    Checks.atLeast(1, k, "k");
    return k;
  }
}
