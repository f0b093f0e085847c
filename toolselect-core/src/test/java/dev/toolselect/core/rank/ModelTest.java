package dev.toolselect.core.rank;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelTest {

  private static final String TRAIN =
      "run the benchmarks' train section after changing the features";

  @Test
  void theShippedWeightsAreThoseOfTodaysFeatures() {
    assertThat(names("weights.txt"))
        .as(TRAIN)
        .containsExactlyElementsOf(withOutputs(Feature.values()));
  }

  @Test
  void theShippedHabitsAreThoseOfTodaysHabits() {
    assertThat(names("habits.txt"))
        .as(TRAIN)
        .containsExactlyElementsOf(withOutputs(Habit.values()));
  }

  @Test
  void aFeatureThatWasNotTrainedCountsForNothing() {
    Model model =
        new Model("odds 1\nbias 0\nstep 2 0\nrun 0 0", new Habit[] {Habit.ODDS, Habit.GAP});

    assertThat(model.logOdds(new float[][] {{1, 3}, {50, 70}}, 2, false)).containsExactly(2, 6);
  }

  private static List<String> names(String resource) {
    return Model.resource(resource)
        .lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> line.split(" ", 2)[0].toUpperCase(Locale.ROOT))
        .toList();
  }

  private static List<String> withOutputs(Enum<?>[] features) {
    return Stream.concat(Stream.of(features).map(Enum::name), Stream.of("BIAS", "STEP", "RUN"))
        .toList();
  }
}
