package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Ranker;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpSyncServer;
import io.modelcontextprotocol.server.transport.StdioServerTransportProvider;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class EmbeddingTest {

  @Test
  void theSdksOwnServerSearchesAndCallsAndTheSearchKnowsTheCalls() throws IOException {
    List<List<String>> seen = new CopyOnWriteArrayList<>();
    Ranker watching =
        context -> {
          seen.add(context.called());
          return Rankers.keyword().score(context);
        };
    McpGateway gateway =
        McpGateway.builder(
                new Shop().catalog().build(), ToolSelectors.builder().ranker(watching).build())
            .build();
    Pipe in = Pipe.open();
    Pipe out = Pipe.open();
    var transport =
        new StdioServerTransportProvider(
            McpJsonDefaults.getMapper(),
            Channels.newInputStream(in.source()),
            Channels.newOutputStream(out.sink()));
    McpSyncServer server = McpServer.sync(transport).tools(gateway.toolSpecifications()).build();
    try (PrintStream client = new PrintStream(Channels.newOutputStream(in.sink()), true, UTF_8);
        BufferedReader answers =
            new BufferedReader(
                new InputStreamReader(Channels.newInputStream(out.source()), UTF_8))) {
      Object hello =
          Map.of(
              "protocolVersion",
              "2025-06-18",
              "capabilities",
              Map.of(),
              "clientInfo",
              Map.of("name", "test", "version", "1"));
      client.println(Wire.request(1, "initialize", hello));
      assertThat(answers.readLine()).contains("protocolVersion");
      client.println(Wire.request(null, "notifications/initialized", null));

      client.println(Wire.request(2, "tools/list", Map.of()));
      assertThat(Wire.names(Json.members(Shop.json(answers.readLine()).get("result"))))
          .containsExactly("search_tools", "call_tool");

      Object echo = Map.of("name", "shop__echo", "arguments", Map.of("text", "hello"));
      client.println(Wire.request(3, "tools/call", Map.of("name", "call_tool", "arguments", echo)));
      assertThat(answers.readLine()).contains("\"text\":\"hello\"");

      client.println(
          Wire.request(
              4,
              "tools/call",
              Map.of("name", "search_tools", "arguments", Map.of("query", "refund"))));
      assertThat(answers.readLine()).contains("shop__refund_order").doesNotContain("shop__echo");
      assertThat(seen).containsExactly(List.of("shop__echo"));
    } finally {
      server.close();
    }
  }
}
