package dev.toolselect.mcp.gateway;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.testservers.NodePackages;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The scripted server that has more than tools, and what its tests share. */
final class Desk {
  static final String MEMO = "toolselect://desk/memo://today";
  static final Map<String, Object> ALL =
      Map.of("roots", Map.of(), "sampling", Map.of(), "elicitation", Map.of());

  private Desk() {}

  static String script() {
    NodePackages.folder();
    return Path.of("src/test/resources/servers/desk.mjs").toAbsolutePath().toString();
  }

  static ServerConfig.Builder server(String mode) {
    return ServerConfig.stdio("node", List.of(script(), mode));
  }

  static McpCatalog catalog(ServerConfig.Builder server) {
    return McpCatalog.builder().server("desk", server.build()).build();
  }

  static McpGateway.Builder gateway(McpCatalog catalog) {
    return McpGateway.builder(catalog, ToolSelectors.builder().build());
  }

  static Map<String, Object> hello(Map<String, Object> capabilities) {
    return Map.of("protocolVersion", "2025-11-25", "capabilities", capabilities);
  }

  static Wire client(McpCatalog catalog, Map<String, Object> capabilities) throws IOException {
    Wire wire = new Wire(gateway(catalog));
    wire.ask("initialize", hello(capabilities));
    return wire;
  }

  static Map<String, Object> stateless(
      Map<String, Object> params, Map<String, Object> capabilities) {
    Map<String, Object> all = Json.copy(params);
    all.put(
        "_meta",
        Map.of(
            MetaKeys.PROTOCOL_VERSION, "2026-07-28", MetaKeys.CLIENT_CAPABILITIES, capabilities));
    return all;
  }

  static Map<String, Object> asking(String kind, String text) {
    return Map.of("name", "desk__ask", "arguments", Map.of("kind", kind, "text", text));
  }

  static String answer(Object question, Object result) {
    return Json.sdkText(
        Json.object("jsonrpc", "2.0", "id", Wire.at(question, "id"), "result", result));
  }
}
