package dev.toolselect.core;

import dev.toolselect.core.rank.Calibration;
import java.util.List;

/**
 * What came of {@link ToolUsage#learn}.
 *
 * @param taught how many runs were new, and were taught
 * @param known how many had been taught before
 * @param withoutCalls how many call no admitted tool
 * @param unknownTools the names that were called and that no tool has, sorted
 * @param calibratedTasks how many different tasks the calibration now rests on, with those of
 *     earlier teaching
 */
public record TeachingReport(
    int taught, int known, int withoutCalls, List<String> unknownTools, int calibratedTasks) {

  /** Copies the list. */
  public TeachingReport {
    unknownTools = List.copyOf(unknownTools);
  }

  /**
   * Returns how many tasks it takes to calibrate a {@code targetRecall}: 19 for 0.95, and 99 for
   * 0.99.
   *
   * @param share the target, below 1
   */
  public static int tasksFor(double share) {
    return Calibration.tasksFor(share);
  }
}
