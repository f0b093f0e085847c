package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.connection.Peers;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.server.McpServerFeatures;
import io.modelcontextprotocol.server.McpStatelessServerFeatures;
import io.modelcontextprotocol.server.McpSyncServerExchange;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The gateway's own tools, for a server of the SDK. Its threads end by themselves when idle. */
final class EmbeddedTools {

  /** The SDK does not say when a session ends, so the longest unused are ended. */
  private static final int MAX_SESSIONS = 1_000;

  /** A client of the application's server, of which only its calls are known. */
  private final class Client implements Caller {
    final McpCatalog catalog = Peers.seenBy(common, this);
    final SearchHistory history;
    final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final Kind kind;

    Client(Kind kind, SearchHistory history) {
      this.kind = kind;
      this.history = history;
    }

    @Override
    public Kind kind() {
      return kind;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The actions do not throw.
    public void onEnd(Runnable action) {
      ended.thenRun(action);
    }
  }

  private final McpCatalog common;
  private final ToolRouter router;
  private final List<Tool> tools;
  private final SearchHistory sessionless = SearchHistory.shared();
  private final Map<String, Client> sessions = new LinkedHashMap<>(16, 0.75f, true);

  EmbeddedTools(GatewaySettings settings) {
    common = settings.catalog();
    router = new ToolRouter(settings, new ExposedTools(settings));
    List<McpTool> known = settings.catalog().tools();
    tools = settings.metaTools().stream().map(tool -> tool.definition(known)).toList();
  }

  List<McpServerFeatures.SyncToolSpecification> withSessions() {
    return tools.stream()
        .map(tool -> new McpServerFeatures.SyncToolSpecification(tool, this::call))
        .toList();
  }

  List<McpStatelessServerFeatures.SyncToolSpecification> stateless() {
    return tools.stream()
        .map(
            tool ->
                new McpStatelessServerFeatures.SyncToolSpecification(
                    tool, (transport, request) -> callOnce(request)))
        .toList();
  }

  private CallToolResult call(McpSyncServerExchange exchange, CallToolRequest request) {
    Object token = request.progressToken();
    Consumer<ProgressNotification> progress =
        token == null
            ? null
            : step ->
                exchange.progressNotification(
                    ProgressNotification.builder(token, step.progress())
                        .total(step.total())
                        .message(step.message())
                        .build());
    return run(request, clientOf(exchange.sessionId()), progress);
  }

  private CallToolResult callOnce(CallToolRequest request) {
    Client client = new Client(Caller.Kind.REQUEST, sessionless);
    try {
      return run(request, client, null);
    } finally {
      client.ended.complete(true);
    }
  }

  private CallToolResult run(
      CallToolRequest request, Client client, @Nullable Consumer<ProgressNotification> progress) {
    Map<String, Object> meta = Json.copy(request.meta());
    meta.put(Caller.KEY, client);
    try {
      return router.call(
          request.name(),
          request.arguments(),
          new CallContext(client.catalog, client.history, meta, progress));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return ToolResults.error("The call was cancelled.");
    }
  }

  private synchronized Client clientOf(String session) {
    Caller.Kind kind = sessions.isEmpty() ? Caller.Kind.FIRST : Caller.Kind.SESSION;
    Client client =
        sessions.computeIfAbsent(session, same -> new Client(kind, new SearchHistory()));
    if (sessions.size() > MAX_SESSIONS) {
      Iterator<Client> longestUnused = sessions.values().iterator();
      longestUnused.next().ended.complete(true);
      longestUnused.remove();
    }
    return client;
  }
}
