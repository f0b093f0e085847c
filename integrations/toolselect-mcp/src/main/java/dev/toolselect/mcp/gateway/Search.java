package dev.toolselect.mcp.gateway;

import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpTool;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Answers {@code search_tools}. */
final class Search {
  /** On livemcpbench, six points more recall than 10, for about 1% of the full list's tokens. */
  static final int DEFAULT_LIMIT = 15;

  static final int MAX_LIMIT = 50;

  private static final Set<Reason> UNRANKED =
      Set.of(Reason.FALLBACK, Reason.PASSED_THROUGH, Reason.NO_MATCH, Reason.NOT_INDEXED);

  private final Settings settings;
  private final ToolSelector keywords = ToolSelectors.builder().build();

  Search(Settings settings) {
    this.settings = settings;
  }

  CallToolResult answer(Map<String, Object> arguments, Caller caller) {
    if (!(arguments.get("query") instanceof String text) || Excerpt.isBlank(text)) {
      return MetaTool.SEARCH_TOOLS.misused("query must be a text that is not blank.");
    }
    Object asked =
        Objects.requireNonNullElse(Json.unquoted(arguments.get("limit")), settings.searchLimit());
    if (!(asked instanceof Number number) || number.doubleValue() < 1) {
      return MetaTool.SEARCH_TOOLS.misused("limit must be a number from 1 to " + MAX_LIMIT + ".");
    }
    int limit = (int) Math.min(number.doubleValue(), MAX_LIMIT);
    String query = Excerpt.ofQuery(text);
    List<String> notes = new ArrayList<>();
    if (number.doubleValue() > MAX_LIMIT) {
      notes.add("A search returns at most " + MAX_LIMIT + " tools.");
    }
    List<McpTool> found;
    try {
      found =
          find(SelectionRequest.builder(query).topK(limit).build(), notes).stream()
              .limit(limit)
              .toList();
    } catch (SelectionException e) {
      return Results.error("Searching is not possible at the moment. Try again shortly.");
    }
    notes.addAll(Results.troubles(settings.catalog()));
    caller.finds().add(query, found);
    return Results.tools(found.stream().map(Results::entry).toList(), notes, null);
  }

  /** A selector that cannot rank gives every tool, of which only the first few can be shown. */
  private List<McpTool> find(SelectionRequest request, List<String> notes) {
    Selection<McpTool> selection = settings.selector().select(request, settings.catalog().tools());
    boolean fellBack = selection.fallback().isPresent();
    if (fellBack) {
      notes.add(
          "Ranking by meaning is not available at the moment, so these match by keywords only. If"
              + " none fits, try other words or a higher limit.");
    }
    boolean unmatched = hasNoMatch(selection);
    if (!unmatched
        && (fellBack
            || selection.details().stream().anyMatch(tool -> UNRANKED.contains(tool.reason())))) {
      selection = keywords.select(request, selection.tools());
      unmatched = hasNoMatch(selection);
    }
    if (unmatched) {
      notes.add("No tool matches these words. Search with other words.");
    }
    return selection.tools();
  }

  private static boolean hasNoMatch(Selection<McpTool> selection) {
    return selection.details().stream().allMatch(tool -> tool.reason() == Reason.NO_MATCH);
  }
}
