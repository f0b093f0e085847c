package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.NodePackages;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The Java and TypeScript SDKs' clients of the protocols with sessions. */
@Timeout(180)
class ClassicClientTest {
  private static final List<String> SHOP_COMMAND =
      List.of(
          Path.of(System.getProperty("java.home"), "bin", "java").toString(),
          "-XX:TieredStopAtLevel=1",
          "-cp",
          System.getProperty("java.class.path"),
          Shop.class.getName());

  private final Shop shop = new Shop();
  private final BlockingQueue<List<Tool>> changes = new LinkedBlockingQueue<>();
  private final BlockingQueue<ProgressNotification> progress = new LinkedBlockingQueue<>();

  @Test
  void overHttpEachClientHasItsOwnListAndProgress() throws Exception {
    try (HttpEndpoint endpoint = serve();
        McpSyncClient client = connect(transport(endpoint));
        McpSyncClient other = connect(transport(endpoint))) {
      assertThat(other.listTools().tools()).hasSize(2);
      searchAndCall(client, Shop.ODD_TEXT);
      assertThat(other.listTools().tools()).hasSize(2);

      CallToolRequest wait = CallToolRequest.builder("shop__wait").progressToken("mine").build();
      CompletableFuture<CallToolResult> call =
          CompletableFuture.supplyAsync(() -> client.callTool(wait));
      assertThat(progress.take().progressToken()).isEqualTo("mine");
      shop.release.countDown();
      assertThat(call.get().isError()).isFalse();
      assertThat(changes).isEmpty();
    }
  }

  @Test
  void overStdio() throws Exception {
    ServerParameters command =
        ServerParameters.builder(SHOP_COMMAND.get(0))
            .args(SHOP_COMMAND.subList(1, SHOP_COMMAND.size()))
            .build();
    try (McpSyncClient client =
        connect(new StdioClientTransport(command, McpJsonDefaults.getMapper()))) {
      searchAndCall(client, "plain"); // This client reads in the JVM's default charset.
    }
  }

  @Test
  void typeScriptOverHttp() throws Exception {
    try (HttpEndpoint endpoint = serve()) {
      runTypeScript(List.of(endpoint.uri().toString()));
      shop.interrupted.acquire();
    }
  }

  @Test
  void typeScriptOverStdioInTheCLocale() throws Exception {
    runTypeScript(SHOP_COMMAND);
  }

  private void searchAndCall(McpSyncClient client, String text) throws InterruptedException {
    assertThat(client.listTools().tools()).hasSize(2);
    client.callTool(
        CallToolRequest.builder("search_tools")
            .arguments(Map.of("query", "repeat", "limit", 1))
            .build());
    assertThat(changes.take()).extracting(Tool::name).endsWith("call_tool", "shop__echo");
    CallToolResult echo =
        client.callTool(
            CallToolRequest.builder("shop__echo").arguments(Map.of("text", text)).build());
    assertThat(((TextContent) echo.content().get(0)).text()).isEqualTo(text);
  }

  private static void runTypeScript(List<String> target) throws Exception {
    Path script = Path.of(ClassicClientTest.class.getResource("client.mjs").toURI());
    List<String> command =
        new ArrayList<>(List.of("node", script.toString(), NodePackages.folder().toString()));
    command.addAll(target);
    Process node = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      assertThat(node.waitFor(90, TimeUnit.SECONDS)).isTrue();
      assertThat(new String(node.getInputStream().readAllBytes(), UTF_8))
          .contains(
              """
              {"before":["search_tools","call_tool"],\
              "after":["search_tools","call_tool","shop__echo"],"echo":"héllo 世界 🙂",\
              "kinds":["image","audio","resource","resource_link"],\
              "progress":["on the way"],"errors":[]}""");
    } finally {
      node.destroyForcibly();
    }
  }

  private HttpEndpoint serve() throws IOException {
    return shop.gateway().exposeFound(true).build().serveHttp(HttpOptions.builder().build());
  }

  private static McpClientTransport transport(HttpEndpoint endpoint) {
    return HttpClientStreamableHttpTransport.builder(endpoint.uri().resolve("/").toString())
        .build();
  }

  private McpSyncClient connect(McpClientTransport transport) {
    Duration patience = Duration.ofSeconds(90);
    McpSyncClient client =
        McpClient.sync(transport)
            .initializationTimeout(patience)
            .requestTimeout(patience)
            .toolsChangeConsumer(changes::add)
            .progressConsumer(progress::add)
            .build();
    client.initialize();
    return client;
  }
}
