package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.modern.client.McpClient;
import io.modelcontextprotocol.modern.client.McpSyncClient;
import io.modelcontextprotocol.modern.client.SubscriptionEvent;
import io.modelcontextprotocol.modern.client.transport.HttpClientMcpTransport;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.Resources;

/** The gateway in front of servers that change, hang or fail. A second gateway plays the server. */
@Timeout(60)
class ServersBehindTest {
  private final Shop shop = new Shop();
  private final ToolSelector selector = ToolSelectors.builder().build();

  @Test
  void aChangeOfTheCatalogReachesEveryKindOfClient() throws Exception {
    HttpEndpoint server = serveShopOnAPortThatStaysFree();
    BlockingQueue<List<Tool>> lists = new LinkedBlockingQueue<>();
    BlockingQueue<SubscriptionEvent> events = new LinkedBlockingQueue<>();
    try (McpCatalog catalog = catalogOf(server);
        Wire stdio = new Wire(direct(catalog));
        HttpEndpoint endpoint = direct(catalog).build().serveHttp(HttpOptions.builder().build());
        var classic =
            io.modelcontextprotocol.client.McpClient.sync(
                    HttpClientStreamableHttpTransport.builder(
                            endpoint.uri().resolve("/").toString())
                        .build())
                .toolsChangeConsumer(lists::add)
                .build()) {
      assertThat(stdio.list()).hasSize(5);
      assertThat(classic.listTools().tools()).hasSize(5);
      McpSyncClient modern =
          McpClient.sync(HttpClientMcpTransport.builder(endpoint.uri()).build()).build();
      McpSyncClient.Listening listening = modern.listen().toolsChanged().open(events::add);
      assertThat(events.take()).isInstanceOf(SubscriptionEvent.Subscribed.class);

      server.close();
      shop.tools.add(Shop.tool("restock", "Orders more"));
      server = serveShop(server.uri().getPort());
      catalog.reload("far");

      assertThat(stdio.next()).containsEntry("method", "notifications/tools/list_changed");
      assertThat(stdio.list()).endsWith("far__shop__restock");
      assertThat(lists.take()).hasSize(6);
      assertThat(events.take()).isInstanceOf(SubscriptionEvent.ToolsListChanged.class);
      listening.close();
    } finally {
      server.close();
    }
  }

  @Test
  void progressAndCancellationCrossToARealServer() throws Exception {
    try (HttpEndpoint server = serveShop(0);
        McpCatalog catalog = catalogOf(server);
        Wire wire = new Wire(McpGateway.builder(catalog, selector))) {
      wire.send(
          Wire.request(
              1,
              "tools/call",
              Map.of("name", "far__shop__wait", "_meta", Map.of("progressToken", "mine"))));
      assertThat(wire.line()).contains("\"mine\"", "on the way");
      wire.send(Wire.request(null, "notifications/cancelled", Map.of("requestId", 1)));
      shop.interrupted.acquire();
    }
  }

  @Test
  void aSearchMentionsServersThatAreStartingOrHaveFailed() throws Exception {
    try (ServerSocket silent = new ServerSocket(0, 8, InetAddress.getAllByName("127.0.0.1")[0]);
        McpCatalog catalog =
            shop.catalog()
                .server(
                    "slow",
                    ServerConfig.http(URI.create("http://127.0.0.1:" + silent.getLocalPort()))
                        .build())
                .server("gone", ServerConfig.stdio("toolselect-no-such-program", List.of()).build())
                .startupWait(Duration.ZERO)
                .build();
        Wire wire = new Wire(McpGateway.builder(catalog, selector))) {
      Map<String, Object> found;
      do {
        found = wire.read("search_tools", "query", "refund");
      } while (!found.toString().contains("Failed"));
      assertThat(Wire.names(found)).contains("shop__refund_order");
      assertThat(found.get("notes").toString()).contains("shortly: slow.", "not work: gone.");
      assertThat(wire.fault("call_tool", "name", "slow__anything")).contains("shortly: slow.");
      assertThat(wire.refusal("tools/call", Map.of("name", "slow__anything")))
          .contains("shortly: slow.");
    }
  }

  @Test
  @ResourceLock(Resources.SYSTEM_ERR)
  void aFailureIsLoggedAndAnsweredWithoutTheQuery() throws Exception {
    ToolSelector quoting =
        new ToolSelector() {
          @Override
          public <T extends ToolDefinition> Selection<T> select(
              SelectionRequest request, Collection<T> tools) {
            throw new IllegalStateException(request.query());
          }
        };
    PrintStream stderr = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try (Wire wire = new Wire(McpGateway.builder(shop.catalog().build(), quoting))) {
      wire.send(
          Wire.request(
              1,
              "tools/call",
              Map.of("name", "search_tools", "arguments", Map.of("query", "my diagnosis"))));
      assertThat(wire.line()).contains("-32603").doesNotContain("diagnosis");
    } finally {
      System.setErr(stderr);
    }
    assertThat(log.toString(UTF_8)).contains("A request failed").doesNotContain("diagnosis");
  }

  /** The system gives ports from 32,768 up to any connection, also while a server restarts. */
  private HttpEndpoint serveShopOnAPortThatStaysFree() throws IOException {
    for (int port = 21_000; ; port++) {
      try {
        return serveShop(port);
      } catch (IOException taken) {
        if (port == 21_100) {
          throw taken;
        }
      }
    }
  }

  private HttpEndpoint serveShop(int port) throws IOException {
    return shop.gateway()
        .mode(McpGateway.Mode.DIRECT)
        .build()
        .serveHttp(HttpOptions.builder().port(port).build());
  }

  private static McpCatalog catalogOf(HttpEndpoint server) {
    return McpCatalog.builder().server("far", ServerConfig.http(server.uri()).build()).build();
  }

  private McpGateway.Builder direct(McpCatalog catalog) {
    return McpGateway.builder(catalog, selector).mode(McpGateway.Mode.DIRECT);
  }
}
