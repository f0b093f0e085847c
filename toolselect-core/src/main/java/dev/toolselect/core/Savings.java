package dev.toolselect.core;

import dev.toolselect.api.Message;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.rank.Estimate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * Sizes the list for a whole run by what it does to the bill. All tools, and the system prompt
 * behind them, are read from the provider's cache at a tenth of the price. A list of its own must
 * first be written there, and each tool that it lacks costs a search. Sizes are in characters,
 * which stand in for tokens. The constants come from the bill benchmark.
 */
final class Savings {

  /** How many of the best tools are weighed. */
  static final int WEIGHED = 48;

  /**
   * With smaller definitions than this in all, about 11,000 tokens, short runs cost more than with
   * all tools.
   */
  private static final long PAYS_FROM = 48_000;

  /** The most that a list takes of all the definitions. */
  private static final double SHARE = 0.14;

  /**
   * A tool is worth sending if its probability is this many times its share of all the definitions.
   */
  private static final double WORTH = 1.2;

  /**
   * Over eight requests, caching and reading a list with this share of the definitions costs as
   * much as reading all of them from the cache.
   */
  private static final double BREAK_EVEN = 0.4;

  /** The characters around a definition in a request. */
  private static final int FRAME = 40;

  private Savings() {}

  /**
   * Returns whether leaving tools out is likely to lower a run's bill. Its system prompt has to be
   * written too.
   */
  static boolean areLikely(AnalyzedList list, List<Message> run) {
    long instructions =
        run.stream()
            .filter(message -> message.kind() == Message.Kind.SYSTEM)
            .mapToLong(message -> message.text().length())
            .sum();
    return sizeOf(list) >= PAYS_FROM + instructions;
  }

  /** Returns the best few, and those of the others that are most probable for their size. */
  static List<Pick> worthSending(List<Pick> best, AnalyzedList list, Estimate estimate) {
    // A small list is only cut because a cap asks for it, so the bill is no reason to cut it
    // further.
    double all = Math.max(PAYS_FROM, sizeOf(list));
    ToLongFunction<Pick> size = pick -> sizeOf(list.tool(pick.position()));
    Set<Pick> kept = new HashSet<>(best.subList(0, Math.min(Estimate.FEWEST, best.size())));
    long used = kept.stream().mapToLong(size).sum();
    List<Pick> byWorth = new ArrayList<>(best.subList(kept.size(), best.size()));
    byWorth.sort(
        Comparator.comparingDouble(
            pick -> -estimate.probability(pick.position()) / size.applyAsLong(pick)));
    for (Pick pick : byWorth) {
      long own = size.applyAsLong(pick);
      if (estimate.probability(pick.position()) >= Math.max(Estimate.PROBABLE, WORTH * own / all)
          && used + own <= SHARE * all) {
        kept.add(pick);
        used += own;
      }
    }
    return best.stream().filter(kept::contains).toList();
  }

  /**
   * Returns whether a list of its own would cost a run more than all tools do, which also miss
   * nothing.
   */
  static boolean areLost(List<Pick> picks, AnalyzedList list) {
    return picks.stream().mapToLong(pick -> sizeOf(list.tool(pick.position()))).sum()
        > BREAK_EVEN * sizeOf(list);
  }

  private static long sizeOf(AnalyzedList list) {
    return IntStream.range(0, list.size()).mapToLong(i -> sizeOf(list.tool(i))).sum();
  }

  private static long sizeOf(ToolDefinition tool) {
    return (long) FRAME
        + tool.name().length()
        + tool.description().length()
        + tool.inputSchema().length();
  }
}
