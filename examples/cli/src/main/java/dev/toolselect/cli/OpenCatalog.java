package dev.toolselect.cli;

import dev.toolselect.mcp.McpCatalog;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A config's catalog, whose servers end with the command. */
final class OpenCatalog implements AutoCloseable {
  /** A wait for every server. Each one's own start timeout still bounds it. */
  static final Duration FOR_ALL = Duration.ofDays(1);

  private final McpCatalog whole;
  private final McpCatalog catalog;

  OpenCatalog(McpCatalog whole, @Nullable String view) {
    this.whole = whole;
    try {
      this.catalog = view == null ? whole : whole.view(view);
    } catch (IllegalArgumentException e) {
      whole.close();
      throw e;
    }
  }

  /** Returns the catalog, or the view of it that was asked for. */
  McpCatalog catalog() {
    return catalog;
  }

  boolean hasFailures() {
    return catalog.servers().stream().anyMatch(s -> s.problem().isPresent());
  }

  @Override
  public void close() {
    whole.close();
  }
}
