package dev.toolselect.core.index;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.format.ToolExamples;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The latest tools, in two generations. A full Caffeine cache turns a newcomer away until it has
 * been seen more often than an old entry, and here each refusal would cost a call to the provider.
 */
final class RecentTools {
  private volatile Map<ToolDefinition, AnalyzedTool> young = new ConcurrentHashMap<>();
  private volatile Map<ToolDefinition, AnalyzedTool> old = Map.of();

  /** The latest young version of each name, which is found without copying or hashing the tool. */
  private volatile Map<String, AnalyzedTool> byName = new ConcurrentHashMap<>();

  private final List<ToolExamples> examples;

  RecentTools(List<ToolExamples> examples) {
    this.examples = examples;
  }

  /** Returns what is known of a tool, whose name has been checked. */
  AnalyzedTool of(ToolDefinition tool) {
    AnalyzedTool known = byName.get(tool.name());
    if (known == null || !known.matches(tool)) {
      known = young.computeIfAbsent(Snapshots.of(tool), this::oldOrNew);
      byName.put(known.name(), known);
    }
    return known;
  }

  /** Returns the size of the young generation. */
  int size() {
    return young.size();
  }

  /** Returns the young generation. */
  AnalyzedTool[] all() {
    return young.values().toArray(new AnalyzedTool[0]);
  }

  private AnalyzedTool oldOrNew(ToolDefinition snapshot) {
    AnalyzedTool known = old.get(snapshot);
    return known != null ? known : new AnalyzedTool(snapshot, examples);
  }

  /** Forgets the old generation if the young one is full, and says whether it did. */
  boolean age(int capacity) {
    if (young.size() < capacity) {
      return false;
    }
    synchronized (this) {
      if (young.size() >= capacity) {
        old = young;
        young = new ConcurrentHashMap<>();
        byName = new ConcurrentHashMap<>();
      }
    }
    return true;
  }
}
