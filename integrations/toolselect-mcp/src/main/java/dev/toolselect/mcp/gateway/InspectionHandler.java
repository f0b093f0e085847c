package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Answers {@code describe_tools}, {@code list_servers} and {@code reload_server}. */
record InspectionHandler(McpCatalog catalog) {
  private static final int FULL_PAGE = 50;
  private static final int NAMES_PAGE = 500;

  CallToolResult describe(Map<String, Object> arguments) {
    Object detail = Objects.requireNonNullElse(arguments.get("detail"), "full");
    Object asked = Objects.requireNonNullElse(Json.unquoted(arguments.get("names")), List.of());
    Object server = Objects.requireNonNullElse(arguments.get("server"), "");
    Object start = Objects.requireNonNullElse(Json.unquoted(arguments.get("offset")), 0);
    if (!detail.equals("full") && !detail.equals("names")) {
      return MetaTool.DESCRIBE_TOOLS.usageError("detail must be \"full\" or \"names\".");
    }
    if (!(asked instanceof List<?> names) || names.size() > FULL_PAGE) {
      return MetaTool.DESCRIBE_TOOLS.usageError(
          "names must be a list of at most " + FULL_PAGE + ".");
    }
    if (!(start instanceof Integer offset) || offset < 0) {
      return MetaTool.DESCRIBE_TOOLS.usageError("offset must be a whole number, 0 or more.");
    }
    if (!server.equals("") && status(server).isEmpty()) {
      return unknownServer(server);
    }
    List<String> notes = new ArrayList<>();
    List<McpTool> tools =
        (names.isEmpty() ? catalog.tools() : named(names, notes))
            .stream().filter(tool -> server.equals("") || server.equals(tool.category())).toList();
    notes.addAll(ToolResults.serverNotes(catalog));
    boolean full = detail.equals("full");
    int size = full ? FULL_PAGE : NAMES_PAGE;
    List<Map<String, Object>> page =
        tools.stream()
            .skip(offset)
            .limit(size)
            .map(tool -> full ? ToolResults.entry(tool) : Json.object("name", tool.name()))
            .toList();
    return ToolResults.tools(page, notes, tools.size() - offset > size ? offset + size : null);
  }

  CallToolResult servers() {
    return listed(catalog.servers());
  }

  CallToolResult reload(Map<String, Object> arguments) {
    if (!(arguments.get("server") instanceof String server)) {
      return MetaTool.RELOAD_SERVER.usageError("server must be a server's name.");
    }
    if (status(server).isEmpty()) {
      return unknownServer(server);
    }
    catalog.reload(server);
    return listed(status(server));
  }

  private List<McpTool> named(List<?> names, List<String> notes) {
    List<McpTool> tools = new ArrayList<>();
    for (String name : names.stream().map(String::valueOf).distinct().toList()) {
      Runnable unknown = () -> notes.add(NameSuggestions.unknownTool(name, catalog));
      catalog.tool(name).ifPresentOrElse(tools::add, unknown);
    }
    return tools;
  }

  private List<ServerStatus> status(Object server) {
    return catalog.servers().stream().filter(status -> server.equals(status.name())).toList();
  }

  private CallToolResult unknownServer(Object server) {
    List<String> names = catalog.servers().stream().map(ServerStatus::name).toList();
    return ToolResults.error(NameSuggestions.unknown("server", server.toString(), names));
  }

  private static CallToolResult listed(List<ServerStatus> servers) {
    return ToolResults.json(
        Json.object("servers", servers.stream().map(InspectionHandler::entry).toList()));
  }

  private static Map<String, Object> entry(ServerStatus server) {
    return Json.object(
        "name", server.name(),
        "state", server.state().name().toLowerCase(Locale.ROOT),
        "tools", server.toolCount(),
        "calls", server.callCount(),
        "failures", server.failureCount(),
        "problem", server.problem().orElse(null));
  }
}
