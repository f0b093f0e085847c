package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one tool's use. Immutable.
 *
 * @param trouble from 0 to 1, how much it has failed of late, as it stood at {@code millis}
 * @param millis when it was last reported, since the epoch
 * @param queries the queries that it served; null if there are none of the present model
 * @param runs how many runs called it. This and the counts that follow fade
 * @param firsts how many runs called it before any other
 * @param companions how often each other tool served the same run or query
 * @param next how often each other tool was the next that a run called for the first time
 */
record ToolStats(
    long calls,
    long failures,
    float trouble,
    long millis,
    @Nullable VectorSum queries,
    float runs,
    float firsts,
    Map<String, Float> companions,
    Map<String, Float> next) {
  static final ToolStats NONE = new ToolStats(0, 0, 0, 0, null, 0, 0, Map.of(), Map.of());

  /** Five failures in a row bring trouble to three quarters, and each success halves it. */
  private static final float FAILURE_STEP = 0.25f;

  /** A tool that has sunk is no longer called, so it has to recover with time as well. */
  private static final double TROUBLE_HALF_LIFE = (double) TimeUnit.HOURS.toMillis(1);

  /** Older queries fade past this many, so that the tool's own description keeps some weight. */
  private static final int MAX_QUERIES = 30;

  private static final int MAX_OTHERS = 32;

  ToolStats after(UsageReport report) {
    float before = troubleAt(report.millis());
    return new ToolStats(
        calls + 1,
        report.worked() ? failures : failures + 1,
        report.worked() ? before / 2 : before + FAILURE_STEP * (1 - before),
        Math.max(millis, report.millis()),
        report.query() == null
            ? queries
            : VectorSum.plus(queries, report.query().vector(), MAX_QUERIES),
        runs,
        firsts,
        companions,
        next);
  }

  ToolStats inOneMoreRun(boolean first) {
    return with(runs + 1, firsts + (first ? 1 : 0), companions, next);
  }

  ToolStats with(List<String> others) {
    return with(runs, firsts, counted(companions, others), next);
  }

  private ToolStats with(
      float runs, float firsts, Map<String, Float> companions, Map<String, Float> next) {
    return new ToolStats(calls, failures, trouble, millis, queries, runs, firsts, companions, next);
  }

  ToolStats followedBy(String tool) {
    return with(runs, firsts, companions, counted(next, List.of(tool)));
  }

  ToolStats halved() {
    return with(runs / 2, firsts / 2, halved(companions), halved(next));
  }

  private static Map<String, Float> halved(Map<String, Float> counts) {
    return counts.entrySet().stream()
        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, count -> count.getValue() / 2));
  }

  /** When the table is full, the rarest tool makes room. */
  private static Map<String, Float> counted(Map<String, Float> before, List<String> tools) {
    Map<String, Float> counts = new HashMap<>(before);
    for (String tool : tools) {
      if (counts.size() >= MAX_OTHERS && !counts.containsKey(tool)) {
        Comparator<Map.Entry<String, Float>> rarest =
            Map.Entry.<String, Float>comparingByValue().thenComparing(Map.Entry.comparingByKey());
        counts.remove(Collections.min(counts.entrySet(), rarest).getKey());
      }
      counts.merge(tool, 1f, Float::sum);
    }
    return Map.copyOf(counts);
  }

  ToolStats withoutQueries() {
    return new ToolStats(calls, failures, trouble, millis, null, runs, firsts, companions, next);
  }

  float troubleAt(long now) {
    return trouble == 0
        ? 0
        : (float) (trouble * Math.pow(0.5, Math.max(0, now - millis) / TROUBLE_HALF_LIFE));
  }

  /** A sum of unit vectors, and how many they are. The array is never changed. */
  @SuppressWarnings("ArrayRecordComponent")
  record VectorSum(float[] sum, int count) {

    /** Adds a vector; once there are {@code max}, the earlier ones fade to make room. */
    static VectorSum plus(@Nullable VectorSum old, float[] vector, int max) {
      float[] sum = vector.clone();
      if (old == null) {
        return new VectorSum(sum, 1);
      }
      Vectors.add(sum, old.count < max ? 1 : (max - 1f) / max, old.sum);
      return new VectorSum(sum, Math.min(max, old.count + 1));
    }
  }
}
