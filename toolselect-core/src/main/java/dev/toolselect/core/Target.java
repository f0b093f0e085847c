package dev.toolselect.core;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.rank.Calibration;
import dev.toolselect.core.rank.ListUsage;
import org.jspecify.annotations.Nullable;

/**
 * The share of whole runs that a user asks for. It says in the log what the threshold for it rests
 * on.
 */
final class Target {
  private final double share;
  private final Warning uncalibrated = new Warning();

  Target(double share) {
    this.share = share;
  }

  /** Returns the least probability of a tool that is sent. */
  float threshold(@Nullable ListUsage usage, SelectionRequest.Purpose purpose) {
    Calibration calibration = usage == null ? Calibration.NONE : usage.calibration;
    if (share < 1
        && calibration.tasks() < Calibration.tasksFor(share)
        && !uncalibrated.isRaised()) {
      uncalibrated.raise(
          "targetRecall(%s) is an estimate from public runs. To calibrate it on your own, learn from runs of %d or more tasks, and select with learning(true) and that store; it has %d"
              .formatted(share, Calibration.tasksFor(share), calibration.tasks()));
    }
    return calibration.threshold(share, purpose == SelectionRequest.Purpose.RUN);
  }
}
