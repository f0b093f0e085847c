package dev.toolselect.mcp.gateway.tools;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.bridge.Texts;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Answers {@code search_tools}. */
public final class SearchHandler {
  /** On livemcpbench, eight points more recall than 10, for about 1% of the full list's tokens. */
  public static final int DEFAULT_LIMIT = 15;

  public static final int MAX_LIMIT = 50;

  private static final Set<Reason> UNRANKED =
      Set.of(Reason.FALLBACK, Reason.PASSED_THROUGH, Reason.NO_MATCH, Reason.NOT_INDEXED);

  private final GatewaySettings settings;
  private final ToolSelector keywords = ToolSelectors.builder().build();

  SearchHandler(GatewaySettings settings) {
    this.settings = settings;
  }

  CallToolResult answer(Map<String, Object> arguments, CallContext context) {
    if (!(arguments.get("query") instanceof String text) || Texts.strip(text).isEmpty()) {
      return MetaTool.SEARCH_TOOLS.usageError("query must be a text that is not blank.");
    }
    Object asked =
        Objects.requireNonNullElse(Json.unquoted(arguments.get("limit")), settings.searchLimit());
    if (!(asked instanceof Number number) || number.doubleValue() < 1) {
      return MetaTool.SEARCH_TOOLS.usageError(
          "limit must be a number from 1 to " + MAX_LIMIT + ".");
    }
    int limit = (int) Math.min(number.doubleValue(), MAX_LIMIT);
    String query = Texts.ofQuery(text);
    List<String> notes = new ArrayList<>();
    if (number.doubleValue() > MAX_LIMIT) {
      notes.add("A search returns at most " + MAX_LIMIT + " tools.");
    }
    List<McpTool> found;
    try {
      SelectionRequest.Builder request =
          SelectionRequest.builder(query).called(context.history().called());
      List<McpTool> tools = withinServersLimits(context.catalog(), request);
      // As a cap, the limit lets a strong match's prerequisites displace weaker matches.
      found = find(request.topK(limit).maxTools(limit).build(), tools, notes);
      found = found.subList(0, Math.min(limit, found.size()));
    } catch (SelectionException e) {
      return ToolResults.error("Searching is not possible at the moment. Try again shortly.");
    }
    notes.addAll(ToolResults.serverNotes(context.catalog()));
    notes.addAll(ServerInstructions.ofFound(context.catalog(), found, context));
    context.history().add(query, found);
    return ToolResults.tools(found.stream().map(ToolResults::entry).toList(), notes, null);
  }

  /** Returns the catalog's tools, but of a server that has a limit only its best matches. */
  private List<McpTool> withinServersLimits(McpCatalog catalog, SelectionRequest.Builder request) {
    List<McpTool> tools = catalog.tools();
    Map<String, Integer> room = new HashMap<>();
    for (ServerStatus server : catalog.servers()) {
      if (server.searchLimit() < server.toolCount()) {
        room.put(server.name(), server.searchLimit());
      }
    }
    if (room.isEmpty()) {
      return tools;
    }
    Set<String> best = new HashSet<>();
    for (McpTool tool : find(request.topK(tools.size()).build(), tools, new ArrayList<>())) {
      if (room.containsKey(tool.category()) && room.merge(tool.category(), -1, Integer::sum) >= 0) {
        best.add(tool.name());
      }
    }
    return tools.stream()
        .filter(tool -> !room.containsKey(tool.category()) || best.contains(tool.name()))
        .toList();
  }

  /** A selector that cannot rank gives every tool, of which only the first few can be shown. */
  private List<McpTool> find(SelectionRequest request, List<McpTool> tools, List<String> notes) {
    Selection<McpTool> selection = settings.selector().select(request, tools);
    boolean fellBack = selection.fallback().isPresent();
    if (fellBack) {
      notes.add(
          "Ranking by meaning is not available at the moment, so these match by keywords only. If"
              + " none fits, try other words or a higher limit.");
    }
    boolean unmatched = hasNoMatch(selection);
    boolean unranked = selection.details().stream().anyMatch(t -> UNRANKED.contains(t.reason()));
    if (!unmatched && (fellBack || unranked)) {
      selection = keywords.select(request, settings.selector().admitted(tools));
      unmatched = hasNoMatch(selection);
    }
    if (unmatched) {
      notes.add("No tool matches these words. Search with other words.");
    }
    // The client has the schemas of the tools that it has called.
    return selection.details().stream()
        .filter(tool -> tool.reason() != Reason.CALLED)
        .map(SelectedTool::tool)
        .toList();
  }

  private static boolean hasNoMatch(Selection<McpTool> selection) {
    return selection.details().stream().allMatch(tool -> tool.reason() == Reason.NO_MATCH);
  }
}
