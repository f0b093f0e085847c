package dev.toolselect.mcp;

import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.modern.McpException;
import io.modelcontextprotocol.modern.McpSchema.CallToolResult;
import io.modelcontextprotocol.modern.McpSchema.Implementation;
import io.modelcontextprotocol.modern.McpSchema.InputRequiredResult;
import io.modelcontextprotocol.modern.McpSchema.TextContent;
import io.modelcontextprotocol.modern.McpSchema.Tool;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.McpServer;
import io.modelcontextprotocol.modern.server.McpSyncResponse;
import io.modelcontextprotocol.modern.server.feature.McpChangeFeed;
import io.modelcontextprotocol.modern.server.feature.McpSyncTool;
import io.modelcontextprotocol.modern.server.feature.McpSyncToolRepository;
import io.modelcontextprotocol.modern.server.feature.ServerChange;
import io.modelcontextprotocol.modern.server.feature.ToolsFeature;
import io.modelcontextprotocol.modern.server.feature.ToolsPage;
import io.modelcontextprotocol.modern.server.transport.StdioMcpTransport;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** The SDK's server for the modern protocol, with one tool a page. As a program, it uses stdio. */
public final class ModernServer implements McpSyncToolRepository {
  private static final Map<String, Object> SCHEMA =
      Map.of(
          "type",
          "object",
          "properties",
          Map.of("city", Map.of("type", "string", "x-mcp-header", "City")));

  private final List<McpSyncTool> tools = new CopyOnWriteArrayList<>();
  private final McpChangeFeed changes = new McpChangeFeed();

  private ModernServer() {
    add("écho", (context, call) -> McpSyncResponse.result(saying(call.arguments().get("city"))));
    add(
        "refuse",
        (context, call) -> {
          throw McpException.invalidParams("no such city");
        });
    add(
        "rounds",
        (context, call) ->
            McpSyncResponse.result(
                call.requestState() == null
                    ? InputRequiredResult.builder().requestState("halfway").build()
                    : saying(call.requestState())));
    add(
        "steps",
        (context, call) ->
            McpSyncResponse.streaming(
                notifier -> {
                  IntStream.rangeClosed(1, 3).forEach(step -> notifier.progress(step, 3.0, "step"));
                  return saying("done");
                }));
    add(
        "grow",
        (context, call) -> {
          add("grown", (c, r) -> McpSyncResponse.result(saying("new")));
          changes.broadcast(new ServerChange.ToolsListChanged());
          return McpSyncResponse.result(saying("grew"));
        });
  }

  public static void main(String[] arguments) {
    new StdioMcpTransport(create(), McpJsonDefaults.getMapper()).start().block();
  }

  static McpServer create() {
    ModernServer server = new ModernServer();
    return McpServer.builder()
        .serverInfo(Implementation.builder("modern", "1").build())
        .feature(ToolsFeature.ofSync(server))
        .subscriptions(server.changes)
        .build();
  }

  @Override
  public ToolsPage list(McpRequestContext context, String cursor) {
    int at = cursor == null ? 0 : Integer.parseInt(cursor);
    String next = at + 1 < tools.size() ? Integer.toString(at + 1) : null;
    return new ToolsPage(List.of(tools.get(at).definition()), next, null, null);
  }

  @Override
  public McpSyncTool find(McpRequestContext context, String name) {
    return tools.stream()
        .filter(tool -> tool.definition().name().equals(name))
        .findFirst()
        .orElse(null);
  }

  private void add(String name, McpSyncTool.Handler handler) {
    tools.add(McpSyncTool.of(Tool.builder(name, SCHEMA).build(), handler));
  }

  private static CallToolResult saying(Object text) {
    return CallToolResult.builder()
        .addContent(TextContent.builder(text.toString()).build())
        .build();
  }
}
