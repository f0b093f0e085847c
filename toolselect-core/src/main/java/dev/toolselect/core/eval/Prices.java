package dev.toolselect.core.eval;

import dev.toolselect.core.guard.Checks;

/** What a provider's prompt cache costs, as factors of the price of uncached input. Immutable. */
public final class Prices {
  private final double cacheRead;
  private final double cacheWrite;
  private final int minCacheTokens;

  private Prices(double cacheRead, double cacheWrite, int minCacheTokens) {
    this.cacheRead = cacheRead;
    this.cacheWrite = cacheWrite;
    this.minCacheTokens = minCacheTokens;
  }

  /** Returns reads at 0.1 and writes at 1.25, for prefixes of 1,024 tokens or more. */
  public static Prices create() {
    return new Prices(0.1, 1.25, 1_024);
  }

  /**
   * Returns a copy with another price for a token that is read from the cache.
   *
   * @param factor 0.1 by default
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public Prices withCacheRead(double factor) {
    return new Prices(factor(factor, "cacheRead"), cacheWrite, minCacheTokens);
  }

  /**
   * Returns a copy with another price for a token that is written to the cache.
   *
   * @param factor 1.25 by default; 1 where a write costs nothing extra
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public Prices withCacheWrite(double factor) {
    return new Prices(cacheRead, factor(factor, "cacheWrite"), minCacheTokens);
  }

  /**
   * Returns a copy with another length for the shortest prefix that is cached.
   *
   * @param tokens 1,024 by default
   * @throws IllegalArgumentException if it is negative
   */
  public Prices withMinCacheTokens(int tokens) {
    Checks.atLeast(0, tokens, "minCacheTokens");
    return new Prices(cacheRead, cacheWrite, tokens);
  }

  /** Returns the factor for a token that is read from the cache. */
  public double cacheRead() {
    return cacheRead;
  }

  /** Returns the factor for a token that is written to the cache. */
  public double cacheWrite() {
    return cacheWrite;
  }

  /** Returns the length of the shortest prefix that is cached. */
  public int minCacheTokens() {
    return minCacheTokens;
  }

  @Override
  public String toString() {
    return "Prices[cacheRead="
        + cacheRead
        + ", cacheWrite="
        + cacheWrite
        + ", minCacheTokens="
        + minCacheTokens
        + ']';
  }

  private static double factor(double value, String setting) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          setting + " must be a finite factor of 0 or more, but is " + value);
    }
    return value;
  }
}
