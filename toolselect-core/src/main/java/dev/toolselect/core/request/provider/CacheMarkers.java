package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.List;
import java.util.function.Predicate;

/** Keeps a tool list's prompt-cache markers when their tools leave the prompt. */
final class CacheMarkers {
  static final String KEY = "cache_control";

  private final BodyEdits edits;

  /** The marker whose tool has left, and the last tool so far that can take it. */
  private JsonSpan marker = JsonSpan.ABSENT;

  private JsonSpan holder = JsonSpan.ABSENT;

  /**
   * Places each orphaned marker on the last tool that stays before the next marker that stays,
   * since Anthropic wants longer lifetimes first. Of several, the first is therefore the one to
   * keep.
   */
  CacheMarkers(List<ToolEntry> entries, Predicate<ToolEntry> stays, BodyEdits edits) {
    this.edits = edits;
    for (ToolEntry entry : entries) {
      JsonSpan own = entry.span().get(KEY);
      if (!stays.test(entry)) {
        marker = marker.isPresent() ? marker : own;
      } else if (own.isPresent()) {
        placeLast();
      } else if (entry.span().isObject() && !entry.isDeferred()) {
        holder = entry.span();
      }
    }
  }

  /** Returns the marker that belongs at the list's end, which is not yet placed. */
  JsonSpan last() {
    return marker;
  }

  void placeLast() {
    if (marker.isPresent() && holder.isPresent()) {
      edits.put(holder, KEY, marker.json());
    }
    marker = JsonSpan.ABSENT;
    holder = JsonSpan.ABSENT;
  }

  /** Bedrock's markers are entries of their own, and each needs a tool before it. */
  static void moveCachePoints(JsonSpan list, List<ToolEntry> entries, BodyEdits edits) {
    JsonSpan orphan = JsonSpan.ABSENT;
    boolean anyStays = false;
    boolean followsTool = false;
    for (ToolEntry entry : entries) {
      if (entry.kind() != ToolEntry.Kind.CACHE_POINT) {
        followsTool |= !edits.isGone(entry.span());
      } else if (followsTool) {
        anyStays = true;
        followsTool = false;
      } else {
        edits.remove(entry.span());
        orphan = orphan.isPresent() ? orphan : entry.span();
      }
    }
    if (orphan.isPresent() && !anyStays) {
      edits.append(list, orphan.json());
    }
  }
}
