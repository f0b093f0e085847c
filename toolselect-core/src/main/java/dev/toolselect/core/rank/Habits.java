package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;
import java.util.Comparator;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A step's shortlist with its first log-odds, beside what earlier runs did. A {@link Habit} reads
 * it.
 */
final class Habits {
  /** Run counts are capped at this, since more runs add no evidence. */
  static final int PLENTY = 200;

  /** How many of the most probable tools say which task this is. */
  private static final int BEST = 4;

  // A run is on new ground (unlike the learned runs) if its best tools that no run has used have
  // more than NEW_SHARE of the best tools' odds, and more than NEW_ODDS in total.
  private static final double NEW_SHARE = 0.3;
  private static final double NEW_ODDS = 0.03;

  /** The first model is not trained to tell lower log-odds apart. */
  private static final float LEAST = -12;

  final Measures step;
  final ListUsage usage;
  final boolean wholeRun;
  final float[] odds;
  final float top;

  /** The positions of the most probable tools that have not been called. */
  final int[] best;

  /** The position of the tool whose first call came last, if any was called. */
  final int[] newest;

  Habits(Measures step, ListUsage usage, float[] first, boolean wholeRun) {
    this.step = step;
    this.usage = usage;
    this.wholeRun = wholeRun;
    odds = step.column(i -> Math.max(LEAST, first[i]));
    float[] uncalled =
        step.column(
            i ->
                step.run.calls().contains(step.list.get(step.positions[i]).name())
                    ? 0
                    : odds[i] - LEAST + 1);
    int[] order =
        IntStream.of(Vectors.highest(uncalled, BEST))
            .filter(i -> uncalled[i] > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -uncalled[i]))
            .limit(BEST)
            .mapToInt(i -> i)
            .toArray();
    top = (float) IntStream.of(order).mapToDouble(i -> odds[i]).max().orElse(LEAST);
    best = IntStream.of(order).map(i -> step.positions[i]).toArray();
    newest =
        step.run.newestCall().stream()
            .mapToInt(step.list::positionOf)
            .filter(position -> position >= 0)
            .toArray();
  }

  /** Returns a value for each tool that some run has called, and 0 for the others. */
  float[] ofTool(ToDoubleFunction<ToolStats> value) {
    return step.column(
        i -> {
          ToolStats tool = usage.of(step.positions[i]);
          return tool.runs() > 0 ? value.applyAsDouble(tool) : 0;
        });
  }

  /**
   * Returns, for each tool, the square root of the mean share of the anchors' runs in which {@code
   * counts} has it.
   */
  float[] going(int[] anchors, Function<ToolStats, Map<String, Float>> counts) {
    float[] shares = new float[odds.length];
    for (int anchor : anchors) {
      ToolStats tool = usage.of(anchor);
      counts
          .apply(tool)
          .forEach(
              (name, count) -> {
                int position = step.list.positionOf(name);
                if (position >= 0 && step.indexOf(position) >= 0) {
                  shares[step.indexOf(position)] +=
                      Math.min(1, count / (tool.runs() + 1)) / anchors.length;
                }
              });
    }
    return step.column(i -> Math.sqrt(shares[i]));
  }

  /** Returns how regularly each tool came just before one of the most probable. */
  float[] beforeBest() {
    return ofTool(
        tool -> {
          double most = 0;
          for (int position : best) {
            most =
                Math.max(
                    most,
                    tool.next().getOrDefault(step.list.get(position).name(), 0f)
                        / (usage.of(position).runs() + 1));
          }
          return Math.sqrt(most);
        });
  }

  /** Returns the share of the called tools that no earlier run has called. */
  double newCalls() {
    return IntStream.of(step.calls)
        .mapToDouble(position -> usage.of(position).runs() > 0 ? 0 : 1)
        .average()
        .orElse(0);
  }

  /**
   * Returns whether the run is about something new. If it is, a tool's absence from earlier runs is
   * no evidence against it.
   */
  boolean isNewGround() {
    double unused =
        IntStream.of(best)
            .filter(position -> usage.of(position).runs() == 0)
            .mapToDouble(position -> Math.exp(odds[step.indexOf(position)]))
            .sum();
    return newCalls() > 0 || (newBest() > NEW_SHARE && unused > NEW_ODDS);
  }

  /** Returns the share of the best tools' odds that lies with those which no run has called. */
  double newBest() {
    double all = 0;
    double unused = 0;
    for (int position : best) {
      double weight = Math.exp(odds[step.indexOf(position)] - top);
      all += weight;
      unused += usage.of(position).runs() > 0 ? 0 : weight;
    }
    return unused / Math.max(1, all);
  }
}
