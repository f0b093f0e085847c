package dev.toolselect.mcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.shared.Threads;
import dev.toolselect.testservers.NodePackages;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Real and scripted servers for the tests of connections. */
final class Rig {
  private Rig() {}

  static String script(String name) {
    return Path.of("src/test/resources/servers", name).toAbsolutePath().toString();
  }

  static String entryOf(String server) {
    return NodePackages.folder()
        .resolve("node_modules/@modelcontextprotocol/server-" + server + "/dist/index.js")
        .toString();
  }

  static ServerConfig.Builder node(String... arguments) {
    NodePackages.folder();
    return ServerConfig.stdio("node", List.of(arguments));
  }

  /** The scripted server, with one of its faults. */
  static ServerConfig.Builder odd(String fault) {
    return node(script("odd.mjs"), fault);
  }

  static List<String> java(Class<?> main) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return List.of(
        java,
        "-XX:TieredStopAtLevel=1",
        "-cp",
        System.getProperty("java.class.path"),
        main.getName());
  }

  static McpCatalog catalog(ServerConfig.Builder server) {
    return McpCatalog.builder().server("s", server.build()).build();
  }

  static CallToolResult call(McpCatalog catalog, String name, Map<String, ?> arguments) {
    return catalog.call(ToolCall.of(name, arguments));
  }

  /** Returns the text of a call that must work. */
  static String ok(McpCatalog catalog, String name, Map<String, ?> arguments) {
    CallToolResult result = call(catalog, name, arguments);
    assertThat(result.isError()).as("%s; %s", text(result), catalog.servers()).isNotEqualTo(true);
    return text(result);
  }

  static String ok(McpCatalog catalog, String name) {
    return ok(catalog, name, Map.of());
  }

  /** Returns the text of a call that must fail. */
  static String failed(McpCatalog catalog, String name, Map<String, ?> arguments) {
    CallToolResult result = call(catalog, name, arguments);
    assertThat(result.isError()).as(text(result)).isTrue();
    return text(result);
  }

  static String text(CallToolResult result) {
    return result.content().stream()
        .filter(TextContent.class::isInstance)
        .map(item -> ((TextContent) item).text())
        .collect(Collectors.joining("\n"));
  }

  static List<String> names(McpCatalog catalog) {
    return catalog.tools().stream().map(McpTool::name).toList();
  }

  static ServerStatus status(McpCatalog catalog) {
    return catalog.servers().get(0);
  }

  static void eventually(BooleanSupplier condition) {
    assertThat(Threads.await(condition, Duration.ofSeconds(30)))
        .as("the awaited condition")
        .isTrue();
  }

  /** A zombie has no command, and counts as ended. */
  static boolean runs(String pid) {
    return ProcessHandle.of(Long.parseLong(pid))
        .flatMap(process -> process.info().command())
        .isPresent();
  }
}
