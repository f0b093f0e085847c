package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;
import java.util.function.Predicate;

/** Takes tools out of their lists, and then the lists and groups that are left empty. */
public final class ToolRemoval {
  private ToolRemoval() {}

  public static void prune(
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
