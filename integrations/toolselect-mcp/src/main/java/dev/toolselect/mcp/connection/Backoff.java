package dev.toolselect.mcp.connection;

import java.time.Duration;

/** Pauses between attempts. */
public final class Backoff {
  private static final long MAX_SECONDS = 300;

  private Backoff() {}

  /** Returns the pause after this many failures in a row: a second, doubling to five minutes. */
  public static Duration after(int failures) {
    return Duration.ofSeconds(Math.min(MAX_SECONDS, 1L << Math.min(Math.max(failures - 1, 0), 30)));
  }
}
