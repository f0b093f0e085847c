package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.script;
import static dev.toolselect.mcp.Rig.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.testservers.NodePackages;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.client.transport.HttpClientMcpTransport;
import io.modelcontextprotocol.modern.server.transport.HttpServletMcpTransport;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.eclipse.jetty.ee11.servlet.ServletHolder;
import org.eclipse.jetty.server.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The Java SDK's modern server, and the application's own SDK clients. */
@Timeout(120)
class SdkPeersTest {
  private final Server jetty =
      new Server(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

  @AfterEach
  void stop() throws Exception {
    jetty.stop();
  }

  @Test
  void aModernServerOverStdio() {
    List<String> command = Rig.java(ModernServer.class);
    try (McpCatalog catalog =
        catalog(ServerConfig.stdio(command.get(0), command.subList(1, command.size())))) {
      exercise(catalog);
      eventually(() -> names(catalog).contains("s__grown"));
    }
  }

  @Test
  void aModernServerOverHttp() throws Exception {
    try (McpCatalog catalog = catalog(ServerConfig.http(serve()))) {
      exercise(catalog);
      eventually(() -> names(catalog).contains("s__grown"));
    }
  }

  @Test
  void theApplicationsModernClient() throws Exception {
    var client =
        io.modelcontextprotocol.modern.client.McpClient.sync(
                HttpClientMcpTransport.builder(serve()).build())
            .build();
    try (McpCatalog catalog = McpCatalog.builder().client("s", client).build()) {
      exercise(catalog);
      catalog.reload("s");
      assertThat(names(catalog)).contains("s__grown");
    }
  }

  @Test
  void theApplicationsClassicClientStaysOpen() {
    try (McpSyncClient client = classic("none")) {
      try (McpCatalog catalog = McpCatalog.builder().client("s", client).build()) {
        assertThat(failed(catalog, "s__refuse", Map.of())).contains("-32602", "no such city");
        ok(catalog, "s__add", Map.of("name", "quiet"));
        catalog.reload("s");
        assertThat(names(catalog)).contains("s__quiet");
      }
      assertThat(text(client.callTool(new CallToolRequest("echo", Map.of("text", "open"), null))))
          .isEqualTo("open");
    }
  }

  @Test
  void aRepeatedCursorDoesNotTrapTheApplicationsClient() {
    try (McpSyncClient client = classic("cycle");
        McpCatalog catalog = McpCatalog.builder().client("s", client).build()) {
      assertThat(names(catalog)).containsExactly("s__t0", "s__t1", "s__t2");
    }
  }

  @Test
  void aModernToolHasTheSameDefinitionAsAClassicOne() {
    Map<String, Object> schema = Map.of("title", "é 🌧");
    var hints = new McpSchema.ToolAnnotations("Title", true, null, null, false);
    ToolDefinition tool =
        McpTool.definitionOf(
            new McpSchema.Tool("t", null, null, schema, schema, hints, null, null));
    var classicHints =
        new io.modelcontextprotocol.spec.McpSchema.ToolAnnotations(
            "Title", true, null, null, false, null);
    assertThat(tool)
        .isEqualTo(
            McpTool.definitionOf(
                new Tool("t", null, null, schema, schema, classicHints, null, null)));
    assertThat(tool.description()).isEqualTo("Title");
    assertThat(tool.inputSchema()).isEqualTo("{\"title\":\"é 🌧\"}");
  }

  private static McpSyncClient classic(String fault) {
    NodePackages.folder();
    ServerParameters server =
        ServerParameters.builder("node").args(script("odd.mjs"), fault).build();
    return McpClient.sync(new StdioClientTransport(server, McpJsonDefaults.getMapper())).build();
  }

  private URI serve() throws Exception {
    ServletHolder holder =
        new ServletHolder(HttpServletMcpTransport.builder(ModernServer.create()).build());
    holder.setAsyncSupported(true);
    ServletContextHandler context = new ServletContextHandler();
    context.addServlet(holder, "/mcp");
    jetty.setHandler(context);
    jetty.start();
    return jetty.getURI().resolve("/mcp");
  }

  private static void exercise(McpCatalog catalog) {
    assertThat(names(catalog)).as("%s", catalog.servers()).hasSize(5);
    for (String city : List.of("Oslo", "東京", " padded", "")) {
      assertThat(ok(catalog, names(catalog).get(0), Map.of("city", city))).isEqualTo(city);
    }
    assertThat(failed(catalog, "s__refuse", Map.of())).contains("-32602", "no such city");
    assertThat(ok(catalog, "s__rounds")).isEqualTo("halfway");
    List<Double> steps = new CopyOnWriteArrayList<>();
    catalog.call(
        ToolCall.of("s__steps", Map.of()).withProgress(step -> steps.add(step.progress())));
    assertThat(steps).containsExactly(1.0, 2.0, 3.0);
    ok(catalog, "s__grow");
  }
}
