package dev.toolselect.core.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The entry that serves a tool: the one of its name, or else of its name without the prefixes that
 * hosts give a server's tools. So {@code search} serves {@code github__search}.
 *
 * @param prefix what the tool's name has before the entry's
 * @param name the entry's name, or the tool's if there is no entry
 */
public record EntryMatch(String prefix, String name, ExampleEntry entry) {
  private static final String SEPARATOR = "__";

  /** Each host on the way adds one or two. */
  private static final int MAX_PREFIXES = 4;

  public static EntryMatch of(String tool, Map<String, ExampleEntry> entries) {
    for (String name : candidates(tool)) {
      ExampleEntry entry = entries.get(name);
      if (entry != null) {
        return new EntryMatch(tool.substring(0, tool.length() - name.length()), name, entry);
      }
    }
    return none(tool);
  }

  public static EntryMatch none(String tool) {
    return new EntryMatch("", tool, ExampleEntry.EMPTY);
  }

  /** Returns the names of the entries that could serve a tool, the first choice first. */
  public static List<String> candidates(String tool) {
    List<String> names = new ArrayList<>(List.of(tool));
    for (int end = tool.indexOf(SEPARATOR);
        end >= 0 && names.size() <= MAX_PREFIXES;
        end = tool.indexOf(SEPARATOR, end + SEPARATOR.length())) {
      names.add(tool.substring(end + SEPARATOR.length()));
    }
    return names;
  }

  /** The tools that it needs are on the same server, and so have the same prefix. */
  public List<String> prerequisites() {
    return entry.prerequisites().stream().map(prefix::concat).toList();
  }
}
