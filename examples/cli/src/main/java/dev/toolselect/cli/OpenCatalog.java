package dev.toolselect.cli;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerStatus;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A config's catalog, whose servers end with the command. */
final class OpenCatalog implements AutoCloseable {
  /** A wait for every server. Each one's own start timeout still bounds it. */
  static final Duration FOR_ALL = Duration.ofDays(1);

  private static final Duration POLL = Duration.ofMillis(200);

  private final McpCatalog whole;
  private final McpCatalog catalog;

  OpenCatalog(McpCatalog whole, @Nullable String view) {
    this.whole = whole;
    this.catalog = view == null ? whole : whole.view(view);
  }

  /** Returns the catalog, or the view of it that was asked for. */
  McpCatalog catalog() {
    return catalog;
  }

  /** Hands over the tools on another thread, once no server is still starting. */
  void whenListed(Consumer<List<McpTool>> action) {
    Thread waiting =
        new Thread(
            () -> {
              catalog.tools();
              while (catalog.servers().stream()
                  .anyMatch(s -> s.state() == ServerStatus.State.STARTING)) {
                LockSupport.parkNanos(POLL.toNanos());
              }
              action.accept(catalog.tools());
            });
    waiting.setDaemon(true);
    waiting.start();
  }

  void update(McpCatalog.Builder next) {
    whole.update(next);
  }

  boolean hasFailures() {
    return catalog.servers().stream().anyMatch(s -> s.problem().isPresent());
  }

  @Override
  public void close() {
    whole.close();
  }
}
