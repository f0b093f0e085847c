package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Routes a {@code tools/call} to one of the gateway's tools or to the catalog. */
final class ToolRouter {
  private final ExposedTools list;
  private final CallHandler calls;
  private final SearchHandler search;
  private final Map<String, MetaTool> own = new HashMap<>();

  ToolRouter(GatewaySettings settings, ExposedTools list) {
    this.list = list;
    calls = new CallHandler(settings);
    search = new SearchHandler(settings);
    settings.metaTools().forEach(tool -> own.put(tool.toolName(), tool));
  }

  /** Returns why a name cannot be called in this catalog, or null if it can. */
  @Nullable String unknown(String name, McpCatalog catalog) {
    return own.containsKey(name) || catalog.tool(name).isPresent()
        ? null
        : NameSuggestions.unknownToolWithNotes(name, catalog);
  }

  void close() {
    calls.close();
  }

  /** Any tool can be called whether or not it is listed: a client's list may be an old one. */
  CallToolResult call(String name, @Nullable Object arguments, CallContext context)
      throws InterruptedException {
    MetaTool tool = own.get(name);
    if (tool == null || (list.isDirect() && context.catalog().tool(name).isPresent())) {
      return calls.byName(name, arguments, context);
    }
    Object value = Json.unquoted(arguments);
    if (value != null && !(value instanceof Map<?, ?>)) {
      return tool.usageError(CallHandler.NOT_AN_OBJECT);
    }
    Map<String, Object> given = Json.members(value);
    InspectionHandler inspection = new InspectionHandler(context.catalog());
    return switch (tool) {
      case SEARCH_TOOLS -> search.answer(given, context);
      case CALL_TOOL -> calls.callOne(given, context);
      case CALL_TOOLS -> calls.callSeveral(given, context);
      case DESCRIBE_TOOLS -> inspection.describe(given);
      case LIST_SERVERS -> inspection.servers();
      case RELOAD_SERVER -> inspection.reload(given);
    };
  }
}
