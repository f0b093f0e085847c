package dev.toolselect.mcp.gateway.tools;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.bridge.Texts;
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
    List<String> closest = Texts.nearest(name, names, SUGGESTIONS);
    return "There is no %s named %s.".formatted(kind, Texts.quoted(name))
        + (closest.isEmpty() ? "" : " The closest are: " + String.join(", ", closest) + ".");
  }
}
