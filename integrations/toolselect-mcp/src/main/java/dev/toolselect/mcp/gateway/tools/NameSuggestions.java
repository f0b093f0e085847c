package dev.toolselect.mcp.gateway.tools;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.bridge.Texts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Finds the names closest to one that a model got wrong. */
final class NameSuggestions {
  private static final int SUGGESTIONS = 5;
  private static final double MIN_SIMILARITY = 0.3;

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
    Set<String> wanted = bigrams(Texts.start(name, 200));
    List<String> closest =
        names.stream()
            .map(other -> Map.entry(other, similarity(wanted, other)))
            .filter(match -> match.getValue() >= MIN_SIMILARITY)
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .limit(SUGGESTIONS)
            .map(Map.Entry::getKey)
            .toList();
    return "There is no %s named %s.".formatted(kind, Texts.quoted(name))
        + (closest.isEmpty() ? "" : " The closest are: " + String.join(", ", closest) + ".");
  }

  /** Models often leave out the server's prefix, so the rest is compared on its own too. */
  private static double similarity(Set<String> wanted, String name) {
    String rest = name.substring(name.indexOf("__") + 1);
    return Math.max(dice(wanted, bigrams(name)), dice(wanted, bigrams(rest)));
  }

  private static double dice(Set<String> one, Set<String> other) {
    return 2.0 * one.stream().filter(other::contains).count() / (one.size() + other.size());
  }

  /** Pairs of letters, unlike an edit distance, also match words in another order. */
  private static Set<String> bigrams(String name) {
    StringBuilder letters = new StringBuilder("^");
    name.toLowerCase(Locale.ROOT)
        .codePoints()
        .filter(Character::isLetterOrDigit)
        .forEach(letters::appendCodePoint);
    letters.append('$');
    Set<String> bigrams = new HashSet<>();
    for (int i = 0; i + 2 <= letters.length(); i++) {
      bigrams.add(letters.substring(i, i + 2));
    }
    return bigrams;
  }
}
