package dev.toolselect.mcp.gateway;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.delivery.MetaTools;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/** Answers {@code search_tools}. */
final class SearchHandler {
  /** On livemcpbench, 15 gives 8 points more recall than 10, for about 1% of all tools' tokens. */
  static final int DEFAULT_LIMIT = 15;

  static final int MAX_LIMIT = Search.MOST;

  private final GatewaySettings settings;

  SearchHandler(GatewaySettings settings) {
    this.settings = settings;
  }

  CallToolResult answer(Map<String, Object> arguments, CallContext context) {
    if (!(arguments.get("query") instanceof String text) || Excerpt.strip(text).isEmpty()) {
      return MetaTool.SEARCH_TOOLS.usageError("query must be a text that is not blank.");
    }
    Object asked =
        Objects.requireNonNullElse(Json.unquoted(arguments.get("limit")), settings.searchLimit());
    if (!(asked instanceof Number number) || number.doubleValue() < 1) {
      return MetaTool.SEARCH_TOOLS.usageError(
          "limit must be a number from 1 to " + MAX_LIMIT + ".");
    }
    int limit = (int) Math.min(number.doubleValue(), MAX_LIMIT);
    String query = Excerpt.ofQuery(text);
    List<String> notes = new ArrayList<>();
    if (number.doubleValue() > MAX_LIMIT) {
      notes.add("A search returns at most " + MAX_LIMIT + " tools.");
    }
    List<McpTool> found;
    try {
      SelectionRequest.Builder request =
          SelectionRequest.builder(query).called(context.history().called());
      Map<String, McpTool> tools = withinServersLimits(context.catalog(), request);
      Search search = Search.of(settings.selector(), request.topK(limit).build(), tools, Set.of());
      notes.addAll(search.notes());
      found = search.names().stream().map(name -> Objects.requireNonNull(tools.get(name))).toList();
    } catch (SelectionException e) {
      return ToolResults.error("Searching is not possible at the moment. Try again shortly.");
    }
    notes.addAll(ToolResults.serverNotes(context.catalog()));
    notes.addAll(ServerInstructions.ofFound(context.catalog(), found, context));
    context.history().add(query, found);
    return ToolResults.tools(found.stream().map(SearchHandler::entry).toList(), notes, null);
  }

  /** A definition that no answer can hold is shortened. */
  private static Map<String, Object> entry(McpTool tool) {
    boolean fits =
        (long) tool.description().length()
                + tool.inputSchema().length()
                + tool.outputSchema().length()
            <= Search.BUDGET;
    return fits
        ? ToolResults.entry(tool)
        : Json.object(
            "name",
            tool.name(),
            "description",
            MetaTools.description(tool),
            "inputSchema",
            Json.unquoted(MetaTools.shownSchema(tool)));
  }

  /** Returns the catalog's tools, but of a server that has a limit only its best matches. */
  private Map<String, McpTool> withinServersLimits(
      McpCatalog catalog, SelectionRequest.Builder request) {
    Map<String, McpTool> tools = new LinkedHashMap<>();
    catalog.tools().forEach(tool -> tools.put(tool.name(), tool));
    for (ServerStatus server : catalog.servers()) {
      if (server.searchLimit() < server.toolCount()) {
        List<McpTool> own =
            tools.values().stream().filter(tool -> tool.category().equals(server.name())).toList();
        own.stream()
            .sorted(
                Comparator.comparing(
                    rankIn(
                        settings
                            .selector()
                            .select(request.topK(server.searchLimit()).build(), own))))
            .skip(server.searchLimit())
            .forEach(tool -> tools.remove(tool.name()));
      }
    }
    return tools;
  }

  private static Function<McpTool, Integer> rankIn(Selection<McpTool> selection) {
    List<McpTool> best = selection.tools();
    return tool -> best.contains(tool) ? best.indexOf(tool) : Integer.MAX_VALUE;
  }
}
