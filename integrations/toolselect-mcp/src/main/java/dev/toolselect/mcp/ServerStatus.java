package dev.toolselect.mcp;

import java.util.Optional;

/** How one server of a catalog is doing. Immutable. */
public final class ServerStatus {
  /** A server's state. Later releases may add constants. */
  public enum State {
    /** It is not running or connected, and will be on its next call. */
    STOPPED,
    /** It is being started or connected to. */
    STARTING,
    /** It is connected. */
    RUNNING,
    /** It could not be reached, and is tried again after a pause. */
    FAILED,
    /**
     * It cannot run here, as when its config needs a variable that is not set, and is never tried.
     */
    SKIPPED
  }

  private final String name;
  private final Upstream.Health health;
  private final int tools;
  private final long calls;
  private final long failures;
  private final int searchLimit;

  ServerStatus(ServerGroup.Member server, int tools) {
    this.name = server.name();
    this.health = server.upstream().health();
    this.tools = tools;
    this.calls = server.counts().calls.sum();
    this.failures = server.counts().failures.sum();
    ServerConfig config = server.config();
    this.searchLimit = config == null ? Integer.MAX_VALUE : config.searchLimit;
  }

  /** Returns the server's name. */
  public String name() {
    return name;
  }

  /** Returns its state. */
  public State state() {
    return health.state();
  }

  /** Returns what last went wrong with it, unless that is over. */
  public Optional<String> problem() {
    return health.problem();
  }

  /** Returns how many of its tools the catalog has, after shaping. */
  public int toolCount() {
    return tools;
  }

  /** Returns how many calls it has been given, through any view. */
  public long callCount() {
    return calls;
  }

  /** Returns how many of those gave an error result. */
  public long failureCount() {
    return failures;
  }

  /**
   * Returns the most of its tools that one search may return; {@link Integer#MAX_VALUE} for any.
   */
  public int searchLimit() {
    return searchLimit;
  }

  @Override
  public String toString() {
    return "%s: %s, %s tools, %s calls, %s failed%s"
        .formatted(name, state(), tools, calls, failures, problem().map(p -> "; " + p).orElse(""));
  }
}
