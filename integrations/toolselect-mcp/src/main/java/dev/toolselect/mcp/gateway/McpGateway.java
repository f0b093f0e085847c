package dev.toolselect.mcp.gateway;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.mcp.McpCatalog;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An MCP server over a catalog. By default a client sees two tools: {@code search_tools}, which
 * returns the best matches with their schemas, and {@code call_tool}, which calls one.
 *
 * <p>It speaks the protocols 2024-11-05 to 2025-11-25, and 2026-07-28. It may serve several streams
 * and ports at once, needs no closing, and does not close its catalog. Safe from any thread.
 */
public final class McpGateway {
  /** What a client's tool list holds. Later releases may add constants. */
  public enum Mode {
    /** {@code search_tools}, {@code call_tool} and the always-exposed tools. */
    SEARCH,
    /** Every tool of the catalog. */
    DIRECT,
    /** As {@link #DIRECT} while the tools cost less than a threshold, else as {@link #SEARCH}. */
    AUTO
  }

  /** The optional tools. Later releases may add constants. */
  public enum Extra {
    /** {@code describe_tools}: tools by name or server, in full or names only. */
    DESCRIBE_TOOLS,
    /** {@code list_servers}: each server's state and counts. */
    LIST_SERVERS,
    /** {@code reload_server}: connects to a server again. */
    RELOAD_SERVER,
    /** {@code call_tools}: several calls at once. */
    CALL_TOOLS
  }

  private final Settings settings;

  private McpGateway(Settings settings) {
    this.settings = settings;
  }

  /**
   * Starts a gateway.
   *
   * @param catalog everything that clients can call; forbid a tool in its shaping
   * @param selector ranks for {@code search_tools}
   */
  public static Builder builder(McpCatalog catalog, ToolSelector selector) {
    return new Builder(
        Objects.requireNonNull(catalog, "catalog must not be null"),
        Objects.requireNonNull(selector, "selector must not be null"));
  }

  /**
   * Serves one client, a line of UTF-8 a message, until the input ends. Requests that are running
   * then have five seconds to finish. Neither stream is closed.
   *
   * @throws IOException if the input cannot be read
   */
  public void serveStdio(InputStream input, OutputStream output) throws IOException {
    Objects.requireNonNull(input, "input must not be null");
    Objects.requireNonNull(output, "output must not be null");
    try (Service service = new Service(settings)) {
      new StdioConnection(service).serve(input, output);
    }
  }

  /**
   * Starts to serve Streamable HTTP, and returns at once.
   *
   * @throws IOException if the address cannot be bound
   */
  public HttpEndpoint serveHttp(HttpOptions options) throws IOException {
    return HttpEndpoint.start(
        settings, Objects.requireNonNull(options, "options must not be null"));
  }

  /** A gateway's settings. Not thread-safe. */
  public static final class Builder {
    private final McpCatalog catalog;
    private final ToolSelector selector;
    private final Set<Extra> extras = EnumSet.noneOf(Extra.class);
    private Mode mode = Mode.SEARCH;
    private int autoThreshold = 10_000;
    private int searchLimit = Search.DEFAULT_LIMIT;
    private boolean exposeFound;
    private @Nullable ToolUsage usage;

    private Builder(McpCatalog catalog, ToolSelector selector) {
      this.catalog = catalog;
      this.selector = selector;
    }

    /** Sets what clients see; {@link Mode#SEARCH} by default. */
    public Builder mode(Mode mode) {
      this.mode = Objects.requireNonNull(mode, "mode must not be null");
      return this;
    }

    /** Sets the cost from which {@link Mode#AUTO} searches; 10,000 tokens by default. */
    public Builder autoThreshold(int tokens) {
      autoThreshold = Settings.inRange("autoThreshold", tokens, 0, Integer.MAX_VALUE);
      return this;
    }

    /** Sets how many tools a search returns unless it names a limit, 1 to 50; 15 by default. */
    public Builder searchLimit(int tools) {
      searchLimit = Settings.inRange("searchLimit", tools, 1, Search.MAX_LIMIT);
      return this;
    }

    /**
     * Sets whether the last 50 tools that a client found also join its list; off by default. The
     * protocol 2026-07-28 has no sessions, so its clients all keep the same list.
     */
    public Builder exposeFound(boolean expose) {
      exposeFound = expose;
      return this;
    }

    /** Adds optional tools. */
    public Builder enable(Extra... tools) {
      for (Extra tool : Objects.requireNonNull(tools, "tools must not be null")) {
        extras.add(Objects.requireNonNull(tool, "tools must not hold null"));
      }
      return this;
    }

    /** Reports a found tool's first successful call, with the query that found it. */
    public Builder learnInto(ToolUsage usage) {
      this.usage = Objects.requireNonNull(usage, "usage must not be null");
      return this;
    }

    /** Returns the gateway, which does nothing until it serves. */
    public McpGateway build() {
      return new McpGateway(
          new Settings(
              catalog,
              selector,
              mode,
              autoThreshold,
              searchLimit,
              exposeFound,
              Set.copyOf(extras),
              usage));
    }
  }
}
