package dev.toolselect.core.rank;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalibrationTest {
  private static Calibration of(int tasks, List<Float> values) {
    return new Calibration(tasks, values, values);
  }

  @ParameterizedTest
  @CsvSource({"0.8, 9", "0.9, 40", "0.95, 19", "0.95, 200"})
  void aNewRunIsWholeAsOftenAsWasAsked(double share, int runs) {
    Random random = new Random(1);
    double whole = 0;
    for (int trial = 0; trial < 2_000; trial++) {
      whole +=
          (1
                  - of(runs, Stream.generate(random::nextFloat).limit(runs).toList())
                      .threshold(share, false))
              / 2_000.0;
    }

    assertThat(whole).isBetween(share - 0.005, share + 0.01);
  }

  @Test
  void withTooFewTasksItSendsNoFewerThanTheEstimateOrItsWorstRun() {
    float estimate = Calibration.NONE.threshold(0.9, false);

    assertThat(Calibration.tasksFor(0.9)).isEqualTo(9);
    assertThat(estimate).isPositive().isLessThan(0.5f);
    assertThat(of(8, Collections.nCopies(100, 0.5f)).threshold(0.9, false)).isEqualTo(estimate);
    assertThat(of(1, List.of(estimate / 2)).threshold(0.9, false)).isEqualTo(estimate / 2);
    assertThat(of(9, Collections.nCopies(100, 0.5f)).threshold(0.9, false)).isEqualTo(0.5f);
  }

  @Test
  void theShippedWeightsAreForTodaysHabits() {
    assertThat(
            Model.ofHabits()
                .logOdds(
                    Stream.of(Habit.values()).map(habit -> Columns.NONE).toArray(float[][]::new),
                    2,
                    false))
        .hasSize(2);
  }
}
