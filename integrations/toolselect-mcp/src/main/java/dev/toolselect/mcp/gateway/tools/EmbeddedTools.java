package dev.toolselect.mcp.gateway.tools;

import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.server.McpServerFeatures;
import io.modelcontextprotocol.server.McpStatelessServerFeatures;
import io.modelcontextprotocol.server.McpSyncServerExchange;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The gateway's own tools, for a server of the SDK. Its threads end by themselves when idle. */
public final class EmbeddedTools {

  /** The SDK does not say when a session ends, so the longest unused are forgotten. */
  private static final int MAX_SESSIONS = 1_000;

  private static final int MAX_AT_ONCE = 64;

  private final ToolRouter router;
  private final List<Tool> tools;
  private final SearchHistory sessionless = SearchHistory.shared();
  private final Map<String, SearchHistory> sessions = new LinkedHashMap<>(16, 0.75f, true);

  public EmbeddedTools(GatewaySettings settings) {
    router =
        new ToolRouter(settings, new ExposedTools(settings), Threads.pool("embedded", MAX_AT_ONCE));
    List<McpTool> known = settings.catalog().tools();
    tools = settings.metaTools().stream().map(tool -> tool.definition(known)).toList();
  }

  public List<McpServerFeatures.SyncToolSpecification> withSessions() {
    return tools.stream()
        .map(tool -> new McpServerFeatures.SyncToolSpecification(tool, this::call))
        .toList();
  }

  public List<McpStatelessServerFeatures.SyncToolSpecification> stateless() {
    return tools.stream()
        .map(
            tool ->
                new McpStatelessServerFeatures.SyncToolSpecification(
                    tool, (transport, request) -> run(request, sessionless, null)))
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
    return run(request, historyOf(exchange.sessionId()), progress);
  }

  private CallToolResult run(
      CallToolRequest request,
      SearchHistory history,
      @Nullable Consumer<ProgressNotification> progress) {
    try {
      return router.call(
          request.name(),
          request.arguments(),
          new CallContext(history, Json.copy(request.meta()), progress));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return ToolResults.error("The call was cancelled.");
    }
  }

  private synchronized SearchHistory historyOf(String session) {
    SearchHistory history = sessions.computeIfAbsent(session, same -> new SearchHistory());
    if (sessions.size() > MAX_SESSIONS) {
      sessions.remove(sessions.keySet().iterator().next());
    }
    return history;
  }
}
