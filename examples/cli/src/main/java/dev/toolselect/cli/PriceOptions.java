package dev.toolselect.cli;

import dev.toolselect.core.eval.Prices;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The prices for the bill of recorded runs. */
final class PriceOptions {
  @Option(
      names = "--cache-read",
      paramLabel = "FACTOR",
      description = "With --runs: the price of a cached token, as a factor; 0.1 by default.")
  private double read = Prices.create().cacheRead();

  @Option(
      names = "--cache-write",
      paramLabel = "FACTOR",
      description = "With --runs: the price of caching a token, as a factor; 1.25 by default.")
  private double write = Prices.create().cacheWrite();

  @Option(
      names = "--min-cache-tokens",
      paramLabel = "N",
      description = "With --runs: the shortest prefix that is cached; 1024 by default.")
  private int minTokens = Prices.create().minCacheTokens();

  @Option(
      names = "--no-bill",
      description = "With --runs: leaves out the bill, which selects for every call of the model.")
  private boolean noBill;

  /** Returns the prices, or nothing if no bill is wanted. */
  Optional<Prices> prices() {
    Prices prices =
        Prices.create().withCacheRead(read).withCacheWrite(write).withMinCacheTokens(minTokens);
    return noBill ? Optional.empty() : Optional.of(prices);
  }
}
