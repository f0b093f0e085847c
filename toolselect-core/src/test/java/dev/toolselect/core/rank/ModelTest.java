package dev.toolselect.core.rank;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelTest {

  private static String shipped() throws IOException {
    try (InputStream text = Model.class.getResourceAsStream("weights.txt")) {
      return new String(text.readAllBytes(), UTF_8);
    }
  }

  @Test
  void theShippedWeightsAreThoseOfTodaysFeatures() throws IOException {
    assertThat(shipped().lines().map(line -> line.split(" ", 2)[0].toUpperCase(Locale.ROOT)))
        .as("run the benchmarks' train section after changing the features")
        .startsWith(Stream.of(Feature.values()).map(Enum::name).toArray(String[]::new))
        .hasSize(Feature.values().length + 3);
  }

  @Test
  void weightsOfOtherFeaturesAreRefused() throws IOException {
    String other = shipped().replace("sum_share", "sum_shares");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Model(other, Feature.values()))
        .withMessageContaining("train again");
  }
}
