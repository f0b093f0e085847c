package dev.toolselect.testfixtures;

import static org.junit.jupiter.api.Assertions.fail;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.eval.Evaluator;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Guards a selector's recall in a JUnit test. */
public final class RecallAssertions {
  private static final int MAX_LISTED = 50;

  private RecallAssertions() {}

  /**
   * Fails if {@link Evaluation#recall()} is under a minimum, or if any query fell back. The message
   * lists the first 50 misses, naming queries by their ids.
   *
   * @param minimum from 0 to 1
   * @param evaluation what {@link Evaluator#evaluate} returned
   */
  public static void assertRecallAtLeast(double minimum, Evaluation evaluation) {
    Objects.requireNonNull(evaluation, "evaluation must not be null");
    check(
        minimum,
        "a recall",
        evaluation.recall(),
        "queries",
        evaluation.fallbacks(),
        evaluation.misses());
  }

  /**
   * Fails if {@link RunEvaluation#wholeShare()} is under a minimum, or if any step fell back. The
   * message lists the first 50 misses, naming runs by their ids.
   *
   * @param minimum from 0 to 1
   * @param evaluation what {@link RunEvaluator#evaluate} returned
   */
  public static void assertRecallAtLeast(double minimum, RunEvaluation evaluation) {
    Objects.requireNonNull(evaluation, "evaluation must not be null");
    check(
        minimum,
        "a share of whole runs",
        evaluation.wholeShare(),
        "steps",
        evaluation.fallbacks(),
        evaluation.misses());
  }

  private static void check(
      double minimum,
      String figure,
      double actual,
      String units,
      Map<Fallback.Reason, Integer> fallbacks,
      List<?> misses) {
    if (!(minimum >= 0 && minimum <= 1)) {
      throw new IllegalArgumentException("minimum must be from 0 to 1, but is " + minimum);
    }
    List<String> lines = new ArrayList<>();
    if (!fallbacks.isEmpty()) {
      lines.add("expected no fallback, but " + units + " fell back: " + fallbacks);
    }
    if (actual < minimum) {
      lines.add("expected " + figure + " of at least " + minimum + ", but it is " + actual);
    }
    if (lines.isEmpty()) {
      return;
    }

    misses.stream().limit(MAX_LISTED).forEach(miss -> lines.add("  " + miss));
    if (misses.size() > MAX_LISTED) {
      lines.add("  and " + (misses.size() - MAX_LISTED) + " more");
    }
    fail(String.join("\n", lines));
  }
}
