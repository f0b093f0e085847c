package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Nearest;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import java.util.ArrayList;
import java.util.List;

/** Finds the names closest to one that a model got wrong. */
final class NameSuggestions {
  private static final int SUGGESTIONS = 5;

  private NameSuggestions() {}

  /** Also names the servers that are starting or have failed, which may be the reason. */
  static String unknownToolWithNotes(String name, McpCatalog catalog) {
    List<String> sentences = new ArrayList<>(List.of(unknownTool(name, catalog)));
    sentences.addAll(ToolResults.serverNotes(catalog));
    return String.join(" ", sentences);
  }

  static String unknownTool(String name, McpCatalog catalog) {
    return unknown("tool", name, catalog.tools().stream().map(McpTool::name).toList());
  }

  static String unknown(String kind, String name, List<String> names) {
    List<String> closest = Nearest.names(name, names, SUGGESTIONS);
    return "There is no %s named %s.".formatted(kind, Excerpt.quoted(name))
        + (closest.isEmpty() ? "" : " The closest are: " + String.join(", ", closest) + ".");
  }
}
