package dev.toolselect.mcp.gateway;

import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.McpCatalog;
import io.modelcontextprotocol.server.McpServerFeatures;
import io.modelcontextprotocol.server.McpStatelessServerFeatures;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An MCP server over a catalog. By default a client sees two tools: {@code search_tools}, which
 * returns the best matches with their schemas, and {@code call_tool}, which calls one.
 *
 * <p>It speaks the protocols 2024-11-05 to 2025-11-25, and 2026-07-28. It may serve several streams
 * and ports at once, needs no closing, and does not close its catalog. Safe from any thread.
 *
 * <p>In the mode {@code SEARCH}, {@code initialize} waits for nothing. Otherwise it waits up to ten
 * seconds for the servers' instructions. The index warms in the background. {@code tools/list}
 * waits for the catalog's first tools, for ten seconds at most unless the mode is {@code DIRECT}. A
 * client gets {@code list_changed} whenever its list changes.
 *
 * <ul>
 *   <li>{@code search_tools} takes a {@code query} and an optional {@code limit} from 1 to 50. It
 *       returns <code>{"tools": [...], "notes": [...]}</code>, with the best tool first.
 *   <li>{@code call_tool} takes a {@code name} and optional {@code arguments}, and returns the
 *       tool's whole result.
 *   <li>{@code call_tools} takes 1 to 16 such {@code calls}, and runs at once those that do not
 *       refer to each other. For each it returns a text with {@code call}, {@code name}, {@code
 *       isError}, {@code blocks} and any {@code id}, {@code structuredContent} or {@code _meta},
 *       and then that many content blocks. The result is an error if all calls failed.
 *   <li>{@code describe_tools} takes the optional {@code names}, {@code server}, {@code detail}
 *       ({@code full} or {@code names}) and {@code offset}. It answers as a search does, with a
 *       {@code nextOffset} after 50 tools or 500 names.
 *   <li>{@code list_servers} returns {@code servers}, each with its {@code name}, {@code state},
 *       {@code tools}, {@code calls}, {@code failures} and any {@code problem}.
 *   <li>{@code reload_server} takes a {@code server}, and returns the same for that one.
 * </ul>
 *
 * <p>Results are compact JSON in one text block, and may gain fields. A tool is {@code {"name",
 * "description", "inputSchema", "outputSchema"?, "annotations"?}}, with its schemas whole but for
 * {@code $schema}. The description of {@code search_tools} names the first servers, so that a model
 * knows what is worth searching for.
 *
 * <p>{@code notes} are sentences for the model. They say that nothing matched, that servers are
 * starting, have failed or were skipped, or that the selector fell back. A fallback keeps to the
 * limit and ranks by keywords.
 *
 * <p>Every tool of the catalog can be called, listed or not, by its own name and through {@code
 * call_tool}. One that has the name of a gateway's tool is reached through {@code call_tool}; in a
 * direct list it takes the name.
 *
 * <p>Content, structured content, errors and {@code _meta} pass through. Progress arrives under the
 * client's own token and always rises; for {@code call_tools} each finished call counts 1, and a
 * running one a fraction. A cancellation interrupts {@code McpCatalog.call}, which tells the
 * server.
 *
 * <p>What the client's protocol lacks becomes a text block with its JSON: audio before 2025-03-26,
 * resource links before 2025-06-18, and structured content that is not an object before 2026-07-28.
 *
 * <p>An unknown name is answered with up to five close ones, in {@code tools/call} itself as the
 * JSON-RPC error -32602. A tool is not run if its arguments break its schema or stand beside {@code
 * arguments}, and the answer says how to mend them.
 *
 * <p>{@code arguments} may also be a string that holds the JSON. They are checked as {@link
 * dev.toolselect.core.ToolSearch} says, and what cannot be checked is left to the server. No other
 * document is ever fetched.
 *
 * <p>Both kinds of protocol are served on both transports, and are told apart for each request.
 *
 * <ul>
 *   <li>A client of the protocols up to 2025-11-25 starts with {@code initialize}, and over HTTP
 *       has a session. It hears of changed lists on stdio, on its GET stream, or after a search on
 *       that response. It cancels with {@code notifications/cancelled}.
 *   <li>A client of 2026-07-28 needs no handshake and has no session, so {@code exposeFound} has no
 *       effect. It hears of changes through {@code subscriptions/listen}, which over HTTP must
 *       accept {@code text/event-stream}. There it cancels by hanging up, which is noticed within
 *       about three seconds.
 * </ul>
 *
 * <p>Each client has a session of its own with each server, as {@code
 * ServerConfig.Builder.sessionPerClient} says. That session's resources, prompts, questions and log
 * reach that client alone, and so do the tools that only it lists.
 *
 * <p>The older HTTP+SSE transport and resuming with {@code Last-Event-ID} are not offered. Listed
 * schemas have no {@code x-mcp-header}, so clients send no {@code Mcp-Param-*} headers; the catalog
 * sets those that a server asks for.
 *
 * <p>Messages are lines of UTF-8 in any locale, of at most 16 MiB. Nothing else may write to the
 * output, so send logs to stderr. When the input ends, running requests have five seconds; the rest
 * are cancelled and answered with an error.
 *
 * <p>It has these limits:
 *
 * <ul>
 *   <li>Past 256 requests at once on a stream or HTTP path, HTTP answers 503. On stdio 1,024 more
 *       are queued, and further ones get an error.
 *   <li>64 requests of 2026-07-28 may wait for their next round, for ten minutes each. Past that,
 *       the oldest is cancelled.
 *   <li>More than 100 messages in a batch, or 16 subscriptions on a stream, get an error.
 *   <li>JSON that is nested over 500 deep, or has a number of over 1,000 digits, gets a parse error
 *       that names the limit.
 *   <li>A client that is 1,024 messages behind loses progress notifications, and holds up no other.
 * </ul>
 *
 * <p>There is no limit on calls a second. The gateway logs no queries, arguments or tokens; the
 * SDK's clients log whole messages at debug level.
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
    return new Builder(Checks.present(catalog, "catalog"), Checks.present(selector, "selector"));
  }

  /**
   * Serves one client, a line of UTF-8 a message, until the input ends. Requests that are running
   * then have five seconds to finish. Neither stream is closed.
   *
   * @throws IOException if the input cannot be read
   */
  public void serveStdio(InputStream input, OutputStream output) throws IOException {
    Checks.present(input, "input");
    Checks.present(output, "output");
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
    return new HttpEndpoint(settings, Checks.present(options, "options").settings);
  }

  /**
   * Returns {@code search_tools}, {@code call_tool} and any enabled extras, to add to the
   * application's own server on the SDK. It waits for the catalog's first tools, to name their
   * servers. Only tools pass this way, and the mode and {@code exposeFound} have no effect.
   *
   * <p>Each session of that server has its own sessions with the catalog's servers. The SDK does
   * not say when one ends, so these last until the servers' {@code idleTimeout}.
   */
  public List<McpServerFeatures.SyncToolSpecification> toolSpecifications() {
    return new EmbeddedTools(settings).withSessions();
  }

  /**
   * As {@link #toolSpecifications()}, for the SDK's stateless server. Each call is a client of its
   * own.
   */
  public List<McpStatelessServerFeatures.SyncToolSpecification> statelessToolSpecifications() {
    return new EmbeddedTools(settings).stateless();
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
    private int maxResultChars = Integer.MAX_VALUE;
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
      this.mode = Checks.present(mode, "mode");
      return this;
    }

    /**
     * Sets the cost from which {@link Mode#AUTO} searches; 10,000 tokens by default.
     *
     * @param tokens the cost of listing all the catalog's tools
     * @throws IllegalArgumentException if it is negative
     */
    public Builder autoThreshold(int tokens) {
      autoThreshold = Checks.inRange(tokens, 0, Integer.MAX_VALUE, "autoThreshold");
      return this;
    }

    /**
     * Sets how many tools a search returns unless it names a limit; 15 by default.
     *
     * @param tools 1 to 50
     * @throws IllegalArgumentException if it is out of range
     */
    public Builder searchLimit(int tools) {
      searchLimit = Checks.inRange(tools, 1, SearchHandler.MAX_LIMIT, "searchLimit");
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
      for (Extra tool : Checks.present(tools, "tools")) {
        metaTools.add(MetaTool.valueOf(Checks.present(tool, "a tool").name()));
      }
      return this;
    }

    /**
     * Reports whether each call succeeded. A tool's first success after a search comes with the
     * query that found it. Clients without a session cannot be told apart, so for them the query is
     * left out if several found the tool.
     *
     * @param usage gets the reports on a background thread
     */
    public Builder learnInto(ToolUsage usage) {
      this.usage = Checks.present(usage, "usage");
      return this;
    }

    /**
     * Cuts a longer result of a tool, and adds a sentence that says so. Nothing is cut by default.
     * Tools are then listed without their output schemas, which a cut result could not meet.
     *
     * @param characters of text, or of the JSON of other content
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxResultChars(int characters) {
      maxResultChars = Checks.inRange(characters, 1, Integer.MAX_VALUE, "maxResultChars");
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
              usage == null && selector instanceof ManagedToolSelector own && own.learns()
                  ? own.usage()
                  : usage,
              maxResultChars));
    }
  }
}
