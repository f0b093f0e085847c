package dev.toolselect.core.rank;

import dev.toolselect.core.rank.ToolStats.VectorSum;
import dev.toolselect.core.vector.Embedding;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The aggregates of all reports, for a bounded number of tools. One thread writes at a time. */
final class UsageStats {
  /** The average query follows the last thousand or so. */
  private static final int MAX_QUERIES = 1_000;

  /** An instance retries within minutes, long before this many others have started to write. */
  private static final int MAX_WRITERS = 1_000;

  /** The model that all vectors here belong to, and the sum of its queries. */
  record Background(String modelId, VectorSum queries) {}

  final Map<String, ToolStats> tools = new ConcurrentHashMap<>();
  volatile @Nullable Background background;

  /** How many of each instance's changes are in here, for the instances that wrote last. */
  final Map<String, Long> writers = new LinkedHashMap<>();

  private final int capacity;

  UsageStats(int capacity) {
    this.capacity = capacity;
  }

  void add(UsageReport report) {
    Embedding query = report.query();
    if (query != null) {
      addToBackground(query);
    }
    ToolStats stats = tools.getOrDefault(report.tool(), ToolStats.NONE).after(report);
    for (String companion : report.companions()) {
      stats = stats.with(companion);
      tools.computeIfPresent(companion, (name, other) -> other.with(report.tool()));
    }
    tools.put(report.tool(), stats);
    if (tools.size() > capacity) {
      forgetLongestUnused(report.tool());
    }
  }

  void wrote(String writer, long changes) {
    writers.remove(writer);
    writers.put(writer, changes);
    if (writers.size() > MAX_WRITERS) {
      writers.remove(writers.keySet().iterator().next());
    }
  }

  void clear() {
    tools.clear();
    background = null;
  }

  private void addToBackground(Embedding query) {
    Background old = background;
    if (old != null
        && !(old.modelId().equals(query.modelId())
            && old.queries().sum().length == query.vector().length)) {
      // No text is kept from which the new model could embed the old queries.
      background = null;
      tools.replaceAll((name, stats) -> stats.withoutQueries());
      old = null;
    }
    VectorSum sum = VectorSum.plus(old == null ? null : old.queries(), query.vector(), MAX_QUERIES);
    background = new Background(query.modelId(), sum);
  }

  /** Forgets a tenth at once, so that the sort is rare. */
  private void forgetLongestUnused(String spared) {
    tools.entrySet().stream()
        .filter(entry -> !entry.getKey().equals(spared))
        .sorted(Comparator.comparingLong(entry -> entry.getValue().millis()))
        .limit(tools.size() - capacity + capacity / 10)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(tools::remove);
  }
}
