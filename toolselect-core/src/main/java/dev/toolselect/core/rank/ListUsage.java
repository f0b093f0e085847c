package dev.toolselect.core.rank;

import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.index.Vectors;
import dev.toolselect.core.rank.ToolStats.VectorSum;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What has been learned about one list's tools, by position, at one moment. */
public final class ListUsage implements Searcher.Correction {
  // A tool's vector moves towards the queries that it served. Most of the average query is taken
  // off each first: otherwise tools that were used would beat unused ones merely by sounding like
  // queries. Both weights come from the learning benchmark.
  private static final float OWN_WEIGHT = 2.5f;
  private static final float AVERAGE_WEIGHT = 0.75f;

  /** The average of a few queries says little, so it is shrunk as if by this many more. */
  private static final int AVERAGE_PRIOR = 10;

  // A tool is general-purpose if it has this share of enough calls, and twice an even share.
  private static final float WIDE_SHARE = 0.2f;
  private static final int MIN_REPORTS = 20;

  /** Hears a number from 0 to 1 about a tool. */
  @FunctionalInterface
  interface Shares {
    void accept(int position, float share);
  }

  /** The length of each moved vector, or 0 where there is none. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Lengths(IntFunction<float[]> table, float[] values) {}

  /** This many of the most used tools are shortlisted, whatever the run says. */
  private static final int MOST_USED = 48;

  /** How many runs the counts stand for. */
  final float runs;

  /**
   * The share of those runs' calls whose tool was called only once, which is about how often a new
   * one comes.
   */
  final float novelty;

  final int[] mostUsed;
  final Calibration calibration;
  final long version;
  private final AnalyzedList list;
  private final LongSupplier clock;
  private final @Nullable ToolStats[] stats;
  private final UsageStats.@Nullable Background background;
  private volatile @Nullable Lengths lengths;

  ListUsage(UsageStats usage, AnalyzedList list, LongSupplier clock, long version) {
    this.version = version;
    this.list = list;
    this.clock = clock;
    this.background = usage.background;
    this.stats = new ToolStats[usage.tools.isEmpty() ? 0 : list.size()];
    Arrays.setAll(stats, i -> usage.tools.get(list.get(i).name()));
    calibration = usage.calibration;
    float[] used = new float[list.size()];
    positions().forEach(i -> used[i] = of(i).runs());
    double calls = positions().mapToDouble(i -> used[i]).sum();
    runs = calls > 0 ? usage.runs : 0;
    novelty =
        (float) ((1 + positions().filter(i -> used[i] > 0 && used[i] <= 1).count()) / (calls + 1));
    mostUsed =
        calls > 0
            ? IntStream.of(Order.best(list, used, MOST_USED)).filter(i -> used[i] > 0).toArray()
            : new int[0];
  }

  ToolStats of(int position) {
    ToolStats tool = position < stats.length ? stats[position] : null;
    return tool == null ? ToolStats.NONE : tool;
  }

  @Override
  public IntStream positions() {
    return IntStream.range(0, stats.length).filter(i -> stats[i] != null);
  }

  /**
   * Every report moves every vector a little, through the average. So the moved vectors are never
   * kept: a cosine is put together from the dot products with their three parts.
   */
  @Override
  public void correct(
      String modelId, IntFunction<float[]> table, List<float[]> queries, float[][] cosines) {
    if (background == null
        || !background.modelId().equals(modelId)
        || background.queries().sum().length != queries.get(0).length) {
      return;
    }
    VectorSum all = background.queries();
    Lengths known = lengths;
    if (known == null || !known.table().equals(table)) {
      known = new Lengths(table, lengths(table, all));
      lengths = known;
    }
    for (int q = 0; q < cosines.length; q++) {
      float average = Vectors.dot(queries.get(q), all.sum());
      for (int i = 0; i < stats.length; i++) {
        VectorSum served = served(i);
        if (served != null && known.values()[i] > 0) {
          float dot = Vectors.dot(queries.get(q), served.sum()) + OWN_WEIGHT * cosines[q][i];
          float cosine = (dot - averages(served, all) * average) / known.values()[i];
          cosines[q][i] = Math.max(-1, Math.min(1, cosine));
        }
      }
    }
  }

  private float[] lengths(IntFunction<float[]> table, VectorSum all) {
    float[] values = new float[stats.length];
    float[] moved = new float[all.sum().length];
    for (int i = 0; i < stats.length; i++) {
      VectorSum served = served(i);
      float[] own = table.apply(i);
      if (served != null && served.sum().length == moved.length && own.length == moved.length) {
        System.arraycopy(served.sum(), 0, moved, 0, moved.length);
        Vectors.add(moved, OWN_WEIGHT, own);
        Vectors.add(moved, -averages(served, all), all.sum());
        values[i] = (float) Math.sqrt(Vectors.dot(moved, moved));
      }
    }
    return values;
  }

  private @Nullable VectorSum served(int position) {
    ToolStats tool = stats[position];
    return tool == null ? null : tool.queries();
  }

  private static float averages(VectorSum served, VectorSum all) {
    return AVERAGE_WEIGHT * served.count() / (all.count() + AVERAGE_PRIOR);
  }

  /** Returns the tools that have served a large share of all reported queries. */
  IntStream usedEverywhere() {
    long all = positions().mapToLong(this::successes).sum();
    boolean telling = all >= MIN_REPORTS && positions().count() * WIDE_SHARE >= 2;
    return positions().filter(i -> telling && successes(i) >= WIDE_SHARE * all);
  }

  private long successes(int position) {
    ToolStats tool = stats[position];
    return tool == null ? 0 : tool.calls() - tool.failures();
  }

  /** Names each tool that has failed of late, and how much. */
  void failures(Shares each) {
    long now = clock.getAsLong();
    for (int i = 0; i < stats.length; i++) {
      ToolStats tool = stats[i];
      if (tool != null && tool.trouble() > 0) {
        each.accept(i, tool.troubleAt(now));
      }
    }
  }

  /** Names the tools that have been used together with one, and in what share of its calls. */
  void companionsOf(int position, Shares each) {
    ToolStats tool = position < stats.length ? stats[position] : null;
    if (tool != null) {
      // One more than the successes, so that a single coincidence counts for half.
      float successes = tool.calls() - tool.failures() + 1f;
      for (Map.Entry<String, Float> companion : tool.companions().entrySet()) {
        int other = list.positionOf(companion.getKey());
        if (other >= 0) {
          each.accept(other, Math.min(1, companion.getValue() / successes));
        }
      }
    }
  }
}
