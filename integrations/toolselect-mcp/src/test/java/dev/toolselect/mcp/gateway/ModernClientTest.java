package dev.toolselect.mcp.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.client.McpClient;
import io.modelcontextprotocol.modern.client.McpSyncClient;
import io.modelcontextprotocol.modern.client.SubscriptionEvent;
import io.modelcontextprotocol.modern.client.transport.HttpClientMcpTransport;
import io.modelcontextprotocol.modern.client.transport.McpClientTransport;
import io.modelcontextprotocol.modern.client.transport.StdioMcpClientTransport;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The Java SDK's client of the protocol 2026-07-28. */
@Timeout(60)
class ModernClientTest {
  private final Shop shop = new Shop();

  @Test
  void overHttp() throws Exception {
    try (HttpEndpoint endpoint =
        shop.gateway().exposeFound(true).build().serveHttp(HttpOptions.builder().build())) {
      exercise(HttpClientMcpTransport.builder(endpoint.uri()).build());
    }
  }

  @Test
  void overStdio() throws Exception {
    try (Wire wire = new Wire(shop.gateway().exposeFound(true));
        StdioMcpClientTransport transport =
            StdioMcpClientTransport.builder(wire.fromGateway, wire.toGateway).start()) {
      exercise(transport);
    }
  }

  private void exercise(McpClientTransport transport) throws Exception {
    McpSyncClient client =
        McpClient.sync(transport)
            .clientInfo(McpSchema.Implementation.builder("test", "1").build())
            .build();
    assertThat(client.discover().supportedVersions()).containsExactly("2026-07-28");
    BlockingQueue<SubscriptionEvent> events = new LinkedBlockingQueue<>();
    McpSyncClient.Listening listening = client.listen().toolsChanged().open(events::add);
    assertThat(events.take()).isInstanceOf(SubscriptionEvent.Subscribed.class);
    listening.close();

    assertThat(
            client
                .tool("search_tools")
                .arguments(Map.of("query", "repeat"))
                .call()
                .content()
                .toString())
        .contains("shop__echo");
    assertThat(client.listTools().skipCache().list().tools()).hasSize(2);
    Map<String, Object> echo =
        Map.of("name", "shop__echo", "arguments", Map.of("text", Shop.ODD_TEXT));
    assertThat(client.tool("call_tool").arguments(echo).call().content().toString())
        .contains(Shop.ODD_TEXT);
    McpSchema.CallToolResult photo =
        client.tool("call_tool").arguments(Map.of("name", "shop__photo")).call();
    assertThat(photo.content()).hasSize(4);
    assertThat(photo.meta()).containsEntry("trace", "t1");
    assertThat(photo.structuredContent()).isEqualTo(Shop.json(Shop.PHOTO).get("structuredContent"));

    BlockingQueue<McpSchema.ProgressParams> progress = new LinkedBlockingQueue<>();
    FutureTask<?> call =
        new FutureTask<>(
            () ->
                client
                    .tool("call_tool")
                    .arguments(Map.of("name", "shop__wait"))
                    .progress(progress::add)
                    .call());
    Threads.named("test").newThread(call).start();
    assertThat(progress.take().message()).isEqualTo("on the way");
    call.cancel(true);
    shop.interrupted.acquire();
  }
}
