package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;

import dev.toolselect.api.ToolSelector;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * What the MCP gateway costs in tokens, the time that it adds to a call, and a client's session.
 */
final class GatewaySection {
  private static final int WARM_UP_CALLS = 5_000;
  private static final int CALLS = 2_000;
  private static final int CALLS_A_TURN = 50;

  private GatewaySection() {}

  static List<MarkdownTable> run(Data data, Recorder model) throws IOException {
    return List.of(
        tokens(data.set("livemcpbench"), model.selector().build()), times(), GatewaySessions.run());
  }

  private static MarkdownTable tokens(DataSet set, ToolSelector selector) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Gateway tokens",
            "Tokens in front of livemcpbench. A search is the mean over its queries.",
            "Limit",
            "Full list",
            "Gateway's list",
            "One search",
            "Both, % of full",
            "Recall");
    for (int limit : List.of(5, 10, 15, 20)) {
      GatewayCost cost = GatewayCost.of(set, selector, limit);
      table.row(
          limit,
          number(cost.fullList(), 0),
          cost.list(),
          number(cost.search(), 0),
          percent(cost.share()),
          percent(cost.recall()));
    }
    return table;
  }

  private static MarkdownTable times() throws IOException {
    Path first = Files.createTempFile("toolselect-gateway", ".url");
    Path second = Files.createTempFile("toolselect-gateway", ".url");
    String gateway = GatewayProcess.class.getName();
    try (McpSyncClient direct = start(GatewayProcess.Echo.class.getName());
        McpSyncClient stdio = start(gateway, first.toString());
        McpSyncClient tuned =
            start("-Dsun.net.httpserver.nodelay=true", gateway, second.toString());
        McpSyncClient http = connect(URI.create(Files.readString(first)));
        McpSyncClient keptAlive = connect(URI.create(Files.readString(second)))) {
      Map<String, Function<String, String>> routes = new LinkedHashMap<>();
      routes.put("direct, stdio", text -> call(direct, "echo", Map.of("text", text)));
      routes.put("gateway, stdio", relay(stdio));
      routes.put("gateway, HTTP", relay(http));
      routes.put("gateway, HTTP, nodelay", relay(keptAlive));
      routes.put("gateway, HTTP, plain client", relay(first));
      routes.put("gateway, HTTP, plain client, nodelay", relay(second));
      MarkdownTable table = compared(routes);
      // A plain close does not wait, and would meet a gateway that has already gone.
      List.of(http, keptAlive, tuned, stdio, direct).forEach(McpSyncClient::closeGracefully);
      return table;
    } finally {
      Files.delete(first);
      Files.delete(second);
    }
  }

  /** The routes take turns, so that each meets the same load on the machine. */
  private static MarkdownTable compared(Map<String, Function<String, String>> routes) {
    List<String> names = List.copyOf(routes.keySet());
    List<Function<String, String>> calls = List.copyOf(routes.values());
    double[][] millis = new double[names.size()][CALLS];
    for (int turn = -WARM_UP_CALLS; turn < CALLS; turn += CALLS_A_TURN) {
      for (int route = 0; route < names.size(); route++) {
        for (int i = turn; i < turn + CALLS_A_TURN; i++) {
          String text = "call " + i;
          long start = System.nanoTime();
          if (!calls.get(route).apply(text).equals(text)) {
            throw new IllegalStateException(names.get(route) + " gave a wrong answer to " + text);
          }
          millis[route][Math.max(i, 0)] = (System.nanoTime() - start) / 1e6;
        }
      }
    }
    MarkdownTable table =
        new MarkdownTable(
            "Gateway time",
            "Milliseconds to call an echo tool of the Java SDK's stdio server.",
            "Route",
            "Median",
            "99th percentile",
            "Added at the median",
            "Ratio");
    for (int route = 0; route < names.size(); route++) {
      Arrays.sort(millis[route]);
      double median = millis[route][CALLS / 2];
      double direct = millis[0][CALLS / 2];
      table.row(
          names.get(route),
          number(median, 2),
          number(millis[route][CALLS * 99 / 100], 2),
          number(median - direct, 2),
          number(median / direct, 1));
    }
    return table;
  }

  static String call(McpSyncClient client, String tool, Map<String, Object> arguments) {
    CallToolResult result =
        client.callTool(CallToolRequest.builder(tool).arguments(arguments).build());
    String text = ((TextContent) result.content().get(0)).text();
    if (Boolean.TRUE.equals(result.isError())) {
      throw new IllegalStateException(tool + " failed: " + text);
    }
    return text;
  }

  static McpSyncClient connect(URI uri) {
    return connect(HttpClientStreamableHttpTransport.builder(uri.resolve("/").toString()).build());
  }

  private static Function<String, String> relay(McpSyncClient client) {
    return text -> call(client, "call_tool", echo(text));
  }

  private static Function<String, String> relay(Path address) throws IOException {
    PlainMcpClient client = new PlainMcpClient(URI.create(Files.readString(address)));
    return text -> client.call("call_tool", echo(text));
  }

  private static Map<String, Object> echo(String text) {
    return Map.of("name", "server__echo", "arguments", Map.of("text", text));
  }

  static McpSyncClient start(String... arguments) {
    ServerParameters command =
        ServerParameters.builder(Jvm.PROGRAM).args(Jvm.arguments(arguments)).build();
    return connect(new StdioClientTransport(command, McpJsonDefaults.getMapper()));
  }

  private static McpSyncClient connect(McpClientTransport transport) {
    Duration patience = Duration.ofMinutes(2);
    McpSyncClient client =
        McpClient.sync(transport).initializationTimeout(patience).requestTimeout(patience).build();
    client.initialize();
    return client;
  }
}
