package dev.toolselect.mcp.gateway;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.gateway.protocol.GatewayRuntime;
import dev.toolselect.mcp.gateway.tools.GatewaySettings;
import dev.toolselect.mcp.gateway.tools.MetaTool;
import dev.toolselect.mcp.gateway.tools.SearchHandler;
import dev.toolselect.mcp.gateway.transport.StdioConnection;
import dev.toolselect.mcp.shared.Require;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.EnumSet;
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

  private final GatewaySettings settings;

  private McpGateway(GatewaySettings settings) {
    this.settings = settings;
  }

  /**
   * Starts a gateway.
   *
   * @param catalog everything that clients can call; forbid a tool in its shaping
   * @param selector ranks for {@code search_tools}
   */
  public static Builder builder(McpCatalog catalog, ToolSelector selector) {
    return new Builder(Require.present(catalog, "catalog"), Require.present(selector, "selector"));
  }

  /**
   * Serves one client, a line of UTF-8 a message, until the input ends. Requests that are running
   * then have five seconds to finish. Neither stream is closed.
   *
   * @throws IOException if the input cannot be read
   */
  public void serveStdio(InputStream input, OutputStream output) throws IOException {
    Require.present(input, "input");
    Require.present(output, "output");
    try (GatewayRuntime runtime = new GatewayRuntime(settings)) {
      new StdioConnection(runtime).serve(input, output);
    }
  }

  /**
   * Starts to serve Streamable HTTP, and returns at once.
   *
   * @throws IOException if the address cannot be bound
   */
  public HttpEndpoint serveHttp(HttpOptions options) throws IOException {
    return new HttpEndpoint(settings, Require.present(options, "options").settings);
  }

  /** A gateway's settings. Null arguments throw. Not thread-safe. */
  public static final class Builder {
    private final McpCatalog catalog;
    private final ToolSelector selector;
    private final EnumSet<MetaTool> metaTools =
        EnumSet.of(MetaTool.SEARCH_TOOLS, MetaTool.CALL_TOOL);
    private Mode mode = Mode.SEARCH;
    private int autoThreshold = 10_000;
    private int searchLimit = SearchHandler.DEFAULT_LIMIT;
    private boolean exposeFound;
    private @Nullable ToolUsage usage;

    private Builder(McpCatalog catalog, ToolSelector selector) {
      this.catalog = catalog;
      this.selector = selector;
    }

    /**
     * Sets what clients see; {@link Mode#SEARCH} by default.
     *
     * @param mode the same for every client
     */
    public Builder mode(Mode mode) {
      this.mode = Require.present(mode, "mode");
      return this;
    }

    /**
     * Sets the cost from which {@link Mode#AUTO} searches; 10,000 tokens by default.
     *
     * @param tokens the cost of listing all the catalog's tools
     * @throws IllegalArgumentException if it is negative
     */
    public Builder autoThreshold(int tokens) {
      autoThreshold = Require.inRange(tokens, 0, Integer.MAX_VALUE, "autoThreshold");
      return this;
    }

    /**
     * Sets how many tools a search returns unless it names a limit; 15 by default.
     *
     * @param tools 1 to 50
     * @throws IllegalArgumentException if it is out of range
     */
    public Builder searchLimit(int tools) {
      searchLimit = Require.inRange(tools, 1, SearchHandler.MAX_LIMIT, "searchLimit");
      return this;
    }

    /**
     * Sets whether the last 50 tools that a client found also join its list; off by default. The
     * protocol 2026-07-28 has no sessions, so its clients all keep the same list.
     *
     * @param expose true to add them, and tell the client that its list changed
     */
    public Builder exposeFound(boolean expose) {
      exposeFound = expose;
      return this;
    }

    /**
     * Adds optional tools.
     *
     * @param tools added to those of earlier calls
     */
    public Builder enable(Extra... tools) {
      for (Extra tool : Require.present(tools, "tools")) {
        metaTools.add(MetaTool.valueOf(Require.present(tool, "a tool").name()));
      }
      return this;
    }

    /**
     * Reports a found tool's first successful call, with the query that found it.
     *
     * @param usage gets the reports on a background thread
     */
    public Builder learnInto(ToolUsage usage) {
      this.usage = Require.present(usage, "usage");
      return this;
    }

    /** Returns the gateway, which does nothing until it serves. */
    public McpGateway build() {
      return new McpGateway(
          new GatewaySettings(
              catalog,
              selector,
              mode == Mode.DIRECT,
              mode == Mode.AUTO ? autoThreshold : 0,
              searchLimit,
              exposeFound,
              metaTools.clone(),
              usage));
    }
  }
}
