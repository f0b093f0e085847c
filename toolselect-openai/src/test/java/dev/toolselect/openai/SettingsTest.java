package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SettingsTest {
  @RegisterExtension final LoopbackService service = new LoopbackService();

  @Test
  void modelIdChangesWithWhatChangesVectors() {
    List<Consumer<OpenAiEmbeddingProvider.Builder>> settings =
        List.of(
            b -> {},
            b -> b.model("text-embedding-3-large"),
            b -> b.dimensions(256),
            b -> b.dimensions(512),
            b -> b.maxInputTokens(512),
            b -> b.revision("2"));
    assertThat(settings).map(s -> service.provider(s).modelId()).doesNotHaveDuplicates();
    assertThat(service.provider(b -> b.requestFloats(true).maxBatchSize(5)).modelId())
        .isEqualTo("openai/text-embedding-3-small");
  }

  @Test
  void thereIsNoFloorUnlessOneIsSet() {
    assertThat(service.provider().suggestedMinSimilarity()).isEmpty();
    assertThat(service.provider(b -> b.model("text-embedding-3-large")).suggestedMinSimilarity())
        .isEmpty();
    assertThat(service.provider(b -> b.suggestedMinSimilarity(0.25)).suggestedMinSimilarity())
        .hasValue(0.25);
  }

  @Test
  void openAiModelsDimensionsNeedNoRequest() {
    assertThat(List.of("text-embedding-3-large", "text-embedding-ada-002"))
        .map(model -> service.provider(b -> b.model(model)).dimensions())
        .containsExactly(3_072, 1_536);
    assertThat(service.requests).isEmpty();
  }

  @Test
  void badSettingsNameTheValueAndTheRule() {
    Map<String, Consumer<OpenAiEmbeddingProvider.Builder>> refusals =
        Map.of(
            "model must not be blank", b -> b.model(" "),
            "dimensions must be 1 or more, but is 0", b -> b.dimensions(0),
            "from -1 to 1, but is NaN", b -> b.suggestedMinSimilarity(Double.NaN),
            "from -1 to 1, but is 40.0", b -> b.suggestedMinSimilarity(40),
            "maxInputTokens must be 16 or more, but is 15", b -> b.maxInputTokens(15),
            "maxBatchSize must be 1 or more, but is 0", b -> b.maxBatchSize(0),
            "maxRetries must be 0 or more, but is -1", b -> b.maxRetries(-1),
            "to a day, but is PT0S", b -> b.deadline(Duration.ZERO),
            "to a day, but is PT48H", b -> b.deadline(Duration.ofDays(2)),
            "(8191) must not exceed maxBatchTokens (100)", b -> b.maxBatchTokens(100));
    refusals.forEach(
        (message, setting) ->
            assertThatIllegalArgumentException()
                .isThrownBy(() -> service.provider(setting))
                .withMessageContaining(message));
  }
}
