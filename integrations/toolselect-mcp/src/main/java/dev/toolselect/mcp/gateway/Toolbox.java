package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Routes a {@code tools/call} to one of the gateway's tools or to the catalog. */
final class Toolbox {
  private final Settings settings;
  private final ToolList list;
  private final Calls calls;
  private final Search search;
  private final Inspection inspection;
  private final Map<String, MetaTool> own = new HashMap<>();

  Toolbox(Settings settings, ToolList list, Calls calls) {
    this.settings = settings;
    this.list = list;
    this.calls = calls;
    search = new Search(settings);
    inspection = new Inspection(settings.catalog());
    for (MetaTool tool : MetaTool.values()) {
      if (tool.isIn(settings)) {
        own.put(tool.toolName(), tool);
      }
    }
  }

  boolean has(String name) {
    return own.containsKey(name) || settings.catalog().tool(name).isPresent();
  }

  String unknown(String name) {
    return calls.unknown(name);
  }

  /** Any tool can be called whether or not it is listed: a client's list may be an old one. */
  CallToolResult call(String name, @Nullable Object arguments, Caller caller)
      throws InterruptedException {
    MetaTool tool = own.get(name);
    if (tool == null || (list.isDirect() && settings.catalog().tool(name).isPresent())) {
      return calls.byName(name, arguments, caller);
    }
    Object value = Json.unquoted(arguments);
    if (value != null && !(value instanceof Map<?, ?>)) {
      return tool.misused(Calls.NOT_AN_OBJECT);
    }
    Map<String, Object> given = Json.members(value);
    return switch (tool) {
      case SEARCH_TOOLS -> search.answer(given, caller);
      case CALL_TOOL -> calls.one(given, caller);
      case CALL_TOOLS -> calls.several(given, caller);
      case DESCRIBE_TOOLS -> inspection.describe(given);
      case LIST_SERVERS -> inspection.servers();
      case RELOAD_SERVER -> inspection.reload(given);
    };
  }
}
