package dev.toolselect.core.enrich;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.syntax.ExamplesDocument.EntryMatch;
import dev.toolselect.core.syntax.ExamplesDocument.ExampleEntry;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Keeps those of a model's prerequisites that can be true. */
record PrerequisiteCheck(Map<String, ToolDefinition> tools, Map<String, ExampleEntry> entries) {
  /** Each is sent whenever its tool is, so a long list would crowd a selection. */
  private static final int MAX_KEPT = 3;

  private static final int MAX_READ = 10;

  /** Returns them without the prefix, which the tool's name has and its entry's lacks. */
  List<String> accepted(
      String tool, String prefix, List<String> proposed, Consumer<String> warnings) {
    List<String> kept = new ArrayList<>();
    for (String name : proposed.subList(0, Math.min(proposed.size(), MAX_READ))) {
      String fault;
      if (!tools.containsKey(name)) {
        fault = "no tool has that name";
      } else if (!name.startsWith(prefix)) {
        fault = "an entry without a prefix can only name tools of its own server";
      } else if (leadsTo(name, tool)) {
        fault = "the tool would come before itself";
      } else if (kept.size() == MAX_KEPT) {
        fault = "only " + MAX_KEPT + " are kept";
      } else {
        kept.add(name.substring(prefix.length()));
        continue;
      }
      warnings.accept("left out the prerequisite " + Excerpt.quoted(name) + ": " + fault);
    }
    return kept;
  }

  private boolean leadsTo(String start, String goal) {
    Set<String> seen = new HashSet<>();
    Deque<String> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty()) {
      String name = open.pop();
      if (name.equals(goal)) {
        return true;
      }
      ToolDefinition tool = tools.get(name);
      if (tool != null && seen.add(name)) {
        open.addAll(tool.prerequisites());
        open.addAll(EntryMatch.of(name, entries).prerequisites());
      }
    }
    return false;
  }
}
