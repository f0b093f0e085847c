package dev.toolselect.mcp.config;

import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.McpCatalog;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** What a config file held when {@link McpConfigReader#load} read it. Immutable. */
public final class McpConfig {
  private final McpConfigReader reader;
  private final Path file;
  private final String stamp;
  private final ConfigFile content;

  McpConfig(McpConfigReader reader, Path file, String stamp, ConfigFile content) {
    this.reader = reader;
    this.file = file;
    this.stamp = stamp;
    this.content = content;
  }

  /** Returns a new builder that has the file's servers, shaping, views and composites. */
  public McpCatalog.Builder catalog() {
    McpCatalog.Builder builder = McpCatalog.builder();
    content.servers.forEach(builder::server);
    content.skipped.forEach(builder::skipped);
    content.shapings.forEach(builder::shaping);
    content.views.forEach(builder::view);
    content.direct.forEach(builder::viewDirect);
    content.tokens.forEach(builder::viewToken);
    content.composites.forEach(builder::composite);
    return builder;
  }

  /** Returns the names of the servers that can run here, in the file's order. */
  public List<String> servers() {
    return List.copyOf(content.servers.keySet());
  }

  /** Returns the reason for each server that cannot run here, by its name. */
  public Map<String, String> skipped() {
    return Collections.unmodifiableMap(content.skipped);
  }

  /** Returns the names of the views. */
  public List<String> views() {
    return List.copyOf(content.views.keySet());
  }

  /** Returns what was logged of ignored keys and doubtful values, a line each. */
  public List<String> warnings() {
    return List.copyOf(content.warnings);
  }

  /** Returns how many tools a gateway's search should give by default. */
  public Optional<Integer> searchLimit() {
    return content.searchLimit;
  }

  /** Returns the size at which a gateway should cut a result. */
  public Optional<Integer> maxResultChars() {
    return content.maxResultChars;
  }

  /** Returns the folder of the embedding model to rank with. */
  public Optional<Path> modelFolder() {
    return content.modelFolder;
  }

  /**
   * Reads the file again about a second after each change, until the subscription is closed. A file
   * that is broken or gone gets one warning, and the listener is not called.
   *
   * <pre>{@code
   * config.watch(next -> catalog.update(next.catalog()));
   * }</pre>
   *
   * @param listener runs on one daemon thread. It may refuse a config by throwing an {@code
   *     IllegalArgumentException}, whose message is logged
   */
  public McpCatalog.Subscription watch(Consumer<McpConfig> listener) {
    return new ConfigWatcher(reader, file, stamp, Checks.present(listener, "listener")).start();
  }
}
