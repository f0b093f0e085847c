package dev.toolselect.core.request.provider;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.BodyLimits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The tool lists of a request. */
public final class OfferedTools {
  private final Map<JsonSpan, List<ToolEntry>> lists = new LinkedHashMap<>();
  private final List<ToolEntry> tools = new ArrayList<>();
  private boolean grouped;

  public OfferedTools(List<JsonSpan> spans, BodyLimits limits) {
    for (JsonSpan list : spans) {
      if (list.isList() || list.isObject()) {
        List<ToolEntry> entries = ToolEntry.allIn(list);
        lists.put(list, entries);
        collect(entries);
      }
    }
    limits.checkTools(tools.size());
  }

  private void collect(List<ToolEntry> entries) {
    for (ToolEntry entry : entries) {
      if (entry.kind() == ToolEntry.Kind.GROUP) {
        grouped = true;
        collect(entry.members());
      } else if (entry.kind() != ToolEntry.Kind.CACHE_POINT) {
        tools.add(entry);
      }
    }
  }

  public Map<JsonSpan, List<ToolEntry>> lists() {
    return lists;
  }

  /** Returns the tools of all lists and groups. */
  public List<ToolEntry> tools() {
    return tools;
  }

  public List<ToolEntry> tools(ToolEntry.Kind kind) {
    return tools.stream().filter(entry -> entry.kind() == kind).toList();
  }

  /** Returns the application's own tools, deferred or not. */
  public List<ToolEntry> functions() {
    return tools.stream().filter(tool -> tool.kind() != ToolEntry.Kind.BUILT_IN).toList();
  }

  /** Returns whether any tool is the application's own. */
  public boolean hasFunctions() {
    return tools.stream().anyMatch(tool -> tool.kind() != ToolEntry.Kind.BUILT_IN);
  }

  public boolean hasDeferred() {
    return tools.stream().anyMatch(ToolEntry::isDeferred);
  }

  /** Returns whether there is a search of the provider's own for deferred tools. */
  public boolean hasProviderSearch() {
    return tools.stream().anyMatch(tool -> tool.type().startsWith("tool_search"));
  }

  public boolean isGrouped() {
    return grouped;
  }

  /**
   * Returns one definition for each name. Tools of one name, as in two namespaces, stay or go
   * together, so each one's description must count.
   */
  public static List<ToolDefinition> distinct(List<ToolDefinition> definitions) {
    Map<String, ToolDefinition> byName = new LinkedHashMap<>(2 * definitions.size());
    definitions.forEach(tool -> byName.merge(tool.name(), tool, OfferedTools::joined));
    return byName.size() == definitions.size() ? definitions : List.copyOf(byName.values());
  }

  private static ToolDefinition joined(ToolDefinition first, ToolDefinition second) {
    if (first.description().equals(second.description())) {
      return first;
    }
    String both = first.description() + '\n' + second.description();
    return ToolDefinition.builder(first.name())
        .from(first)
        .description(Excerpt.ends(both, Excerpt.MAX_QUERY))
        .build();
  }

  /** Takes tools out of their lists, with the lists and groups that are left empty. */
  public void remove(Predicate<ToolEntry> stays, BodyEdits edits) {
    // OpenAI rejects its own search once the last deferred tool has gone.
    boolean noneDeferred =
        hasDeferred() && tools.stream().filter(stays).noneMatch(ToolEntry::isDeferred);
    Predicate<ToolEntry> needless =
        tool ->
            noneDeferred
                && tool.type().equals("tool_search")
                && !tool.span().get("execution").text().equals("client");
    lists.forEach((list, entries) -> prune(list, entries, stays.and(needless.negate()), edits));
  }

  static void prune(
      JsonSpan list, List<ToolEntry> entries, Predicate<ToolEntry> stays, BodyEdits edits) {
    boolean anyStays = false;
    boolean anyGoes = false;
    for (ToolEntry entry : entries) {
      if (entry.kind() == ToolEntry.Kind.GROUP) {
        pruneGroup(entry, stays, edits);
      } else if (!stays.test(entry)) {
        edits.remove(entry.span());
      }
      boolean gone = edits.isGone(entry.span());
      anyGoes |= gone;
      anyStays |= !gone && entry.kind() != ToolEntry.Kind.CACHE_POINT;
    }
    if (!anyStays) {
      edits.remove(list);
    } else if (anyGoes) {
      new CacheMarkers(entries, entry -> !edits.isGone(entry.span()), edits).placeLast();
      CacheMarkers.moveCachePoints(list, entries, edits);
    }
  }

  private static void pruneGroup(ToolEntry group, Predicate<ToolEntry> stays, BodyEdits edits) {
    prune(group.list(), group.members(), stays, edits);
    if (!edits.isGone(group.list())) {
      return;
    }
    if (group.type().equals("namespace")) {
      edits.remove(group.span());
    } else {
      // Gemini allows a built-in tool beside the declarations, in the same object.
      edits.removeWithEmptyParent(group.list());
    }
  }
}
