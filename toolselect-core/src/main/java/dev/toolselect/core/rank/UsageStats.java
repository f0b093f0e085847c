package dev.toolselect.core.rank;

import dev.toolselect.core.index.Indexer.Query;
import dev.toolselect.core.rank.ToolStats.VectorSum;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The aggregates of all reports, for a bounded number of tools. One thread writes at a time. */
final class UsageStats {
  /** The average query follows the last thousand or so. */
  private static final int MAX_QUERIES = 1_000;

  /** An instance retries within minutes, long before this many others have started to write. */
  private static final int MAX_WRITERS = 1_000;

  /** At this many runs all counts are halved, so a run counts half after each further thousand. */
  private static final int MAX_RUNS = 2_000;

  private static final int MAX_TAUGHT = 100_000;

  /** The model that all vectors here belong to, and the sum of its queries. */
  record Background(String modelId, VectorSum queries) {}

  final Map<String, ToolStats> tools = new ConcurrentHashMap<>();
  volatile @Nullable Background background;
  volatile float runs;
  volatile Calibration calibration = Calibration.NONE;

  /** Hashes of the runs that were taught, oldest first. */
  final Set<Long> taught = new LinkedHashSet<>();

  /** How many of each instance's changes are in here, for the instances that wrote last. */
  final Map<String, Long> writers = new LinkedHashMap<>();

  private final int capacity;

  UsageStats(int capacity) {
    this.capacity = capacity;
  }

  void add(UsageReport report) {
    Query query = report.query();
    if (query != null) {
      addToBackground(query);
    }
    List<String> others = report.companions();
    if (report.ofRun() && others.isEmpty()) {
      startRun();
    }
    ToolStats stats = tools.getOrDefault(report.tool(), ToolStats.NONE);
    stats = (report.isNew() ? stats.after(report) : stats).with(others);
    others.forEach(
        companion ->
            tools.computeIfPresent(companion, (name, other) -> other.with(List.of(report.tool()))));
    if (report.ofRun() && !others.isEmpty()) {
      tools.computeIfPresent(
          others.get(others.size() - 1), (name, last) -> last.followedBy(report.tool()));
    }
    tools.put(report.tool(), report.ofRun() ? stats.inOneMoreRun(others.isEmpty()) : stats);
    if (tools.size() > capacity) {
      forgetLongestUnused(report.tool());
    }
  }

  private void startRun() {
    float before = runs;
    if (before >= MAX_RUNS) {
      before /= 2;
      tools.replaceAll((name, stats) -> stats.halved());
    }
    runs = before + 1;
  }

  /** Adds a run's calls unless it has been taught before, and returns whether it was new. */
  boolean teach(long run, List<UsageReport> calls) {
    if (!taught.add(run)) {
      return false;
    }
    calls.forEach(this::add);
    if (taught.size() > MAX_TAUGHT) {
      taught.remove(taught.iterator().next());
    }
    return true;
  }

  /** Returns an independent copy, without the calibration and the writers' counts. */
  UsageStats copy() {
    UsageStats copy = new UsageStats(capacity);
    copy.tools.putAll(tools);
    copy.background = background;
    copy.runs = runs;
    copy.taught.addAll(taught);
    return copy;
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
    runs = 0;
    taught.clear();
    calibration = Calibration.NONE;
  }

  private void addToBackground(Query query) {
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
