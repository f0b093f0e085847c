package dev.toolselect.core.rank;

import java.util.List;
import java.util.stream.Stream;

/**
 * Turns a target recall into a probability threshold, by conformal prediction. For each run that
 * the ranker had not learned from, it holds the highest threshold at which the run would have got
 * every tool that it called. A new run of the same traffic is equally likely to fall into any gap
 * between these values.
 */
final class Calibration {
  static final Calibration NONE = new Calibration(0, List.of(), List.of());

  /** Makes up for rounding, so that 20 times 0.05 counts as 1. */
  private static final double ROUNDING = 1e-9;

  private final int tasks;
  private final List<Float> steps;
  private final List<Float> runs;
  private final List<Float> sortedSteps;
  private final List<Float> sortedRuns;

  /** Percentiles from public runs, each set scored by weights that were trained without it. */
  private static final class Shipped {
    static final Calibration PUBLIC = parse(Model.resource("calibration.txt").lines().toList());

    private static Calibration parse(List<String> lines) {
      List<List<Float>> values =
          lines.stream()
              .map(line -> Stream.of(line.split(" ", -1)).map(Float::valueOf).toList())
              .toList();
      return new Calibration(values.get(0).size(), values.get(0), values.get(1));
    }
  }

  /**
   * Takes one value for each run, oldest first.
   *
   * @param tasks how many different tasks the runs have; variants of one task are not independent
   * @param steps for selecting at each step
   * @param runs for one list that lasts the whole run
   */
  Calibration(int tasks, List<Float> steps, List<Float> runs) {
    this.tasks = Math.min(tasks, Math.min(steps.size(), runs.size()));
    this.steps = List.copyOf(steps);
    this.runs = List.copyOf(runs);
    sortedSteps = steps.stream().sorted().toList();
    sortedRuns = runs.stream().sorted().toList();
  }

  int tasks() {
    return tasks;
  }

  List<Float> steps() {
    return steps;
  }

  List<Float> runs() {
    return runs;
  }

  /** Returns the fewest tasks that it takes to calibrate this target recall. */
  static int tasksFor(double share) {
    return (int) Math.max(1, Math.ceil(share / (1 - share) - ROUNDING));
  }

  /**
   * Returns the least probability to send. With too few tasks, it is the lower of their worst and
   * the shipped one.
   */
  float threshold(double share, boolean wholeRun) {
    if (tasks >= tasksFor(share)) {
      return quantile(share, wholeRun);
    }
    Calibration shipped = Shipped.PUBLIC;
    float estimate = shipped.tasks >= tasksFor(share) ? shipped.quantile(share, wholeRun) : 0;
    return tasks == 0 ? estimate : Math.min(estimate, (wholeRun ? sortedRuns : sortedSteps).get(0));
  }

  private float quantile(double share, boolean wholeRun) {
    List<Float> sorted = wholeRun ? sortedRuns : sortedSteps;
    long mayFail = (long) ((tasks + 1) * (1 - share) + ROUNDING);
    return sorted.get(
        (int) Math.min(sorted.size() - 1, Math.max(0, mayFail * sorted.size() / tasks - 1)));
  }

  Calibration plus(Calibration later) {
    List<Float> all = latest(steps, later.steps);
    long both =
        (long) (tasks + later.tasks) * all.size() / Math.max(1, steps.size() + later.steps.size());
    return new Calibration((int) both, all, latest(runs, later.runs));
  }

  private static List<Float> latest(List<Float> earlier, List<Float> later) {
    return Stream.concat(earlier.stream(), later.stream())
        .skip(Math.max(0, earlier.size() + later.size() - Learning.CALIBRATED_RUNS))
        .toList();
  }
}
