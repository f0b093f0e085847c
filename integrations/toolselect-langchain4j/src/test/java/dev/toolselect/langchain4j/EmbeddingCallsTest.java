package dev.toolselect.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.request.EmbeddingInput;
import dev.langchain4j.model.embedding.request.EmbeddingParameter;
import dev.langchain4j.model.embedding.request.EmbeddingRequest;
import dev.langchain4j.model.embedding.request.EmbeddingRequestParameters;
import dev.langchain4j.model.embedding.response.EmbeddingResponse;
import dev.langchain4j.model.openai.OpenAiEmbeddingModel;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.TicketingCatalog;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** How the model is called. */
class EmbeddingCallsTest {
  private final List<String> calls = new ArrayList<>();
  private final EmbeddingModel model =
      new EmbeddingModel() {
        @Override
        public Set<EmbeddingParameter<?>> supportedParameters() {
          return Set.of(EmbeddingRequestParameters.INPUT_TYPE);
        }

        /** Gives three vectors at most. */
        @Override
        public EmbeddingResponse doEmbed(EmbeddingRequest request) {
          List<String> texts = request.inputs().stream().map(EmbeddingInput::text).toList();
          calls.add(request.inputType() + " " + texts);
          Embedding vector = Embedding.from(new float[] {1, 2});
          return EmbeddingResponse.builder()
              .embeddings(Collections.nCopies(Math.min(3, texts.size()), vector))
              .build();
        }
      };
  private final LangChain4jEmbeddingProvider provider = LangChain4jEmbeddingProvider.of(model, "m");

  @Test
  void modelIdIsTheUsersNameAndCostsNoCall() {
    assertThat(provider.modelId()).isEqualTo("langchain4j/m");
    assertThat(provider.withMaxBatchSize(2).modelId()).isEqualTo("langchain4j/m");
    assertThat(calls).isEmpty();
  }

  @Test
  void dimensionsCostOneCall() {
    assertThat(List.of(provider.dimensions(), provider.dimensions())).containsOnly(2);
    assertThat(calls).hasSize(1);
  }

  @Test
  void documentsGoInBatches() {
    assertThat(provider.withMaxBatchSize(2).embedAll(List.of("a", "b", "c"))).hasSize(3);
    assertThat(calls).containsExactly("DOCUMENT [a, b]", "DOCUMENT [c]");
  }

  @Test
  void queryAndItsPartsAreOneBatch() {
    assertThat(provider.embedQueries(List.of(List.of("a;", "b"))).get(0)).hasSize(3);
    provider.embedQuery("c");
    assertThat(calls).containsExactly("QUERY [a;b, a;, b]", "QUERY [c]");
  }

  @Test
  void missingVectorIsAFailure() {
    assertThatThrownBy(() -> provider.embedAll(List.of("a", "b", "c", "d")))
        .hasMessageContaining("3 vectors for 4 texts");
  }

  @Test
  void serviceErrorBecomesAFallbackWithItsStatus() {
    try (ScriptedModel chatOnly = ScriptedModel.start()) {
      EmbeddingModel remote =
          OpenAiEmbeddingModel.builder()
              .baseUrl(chatOnly.baseUrl())
              .apiKey("any")
              .modelName("m")
              .build();
      Fallback fallback =
          ToolSelectors.builder()
              .embeddingProvider(LangChain4jEmbeddingProvider.of(remote, "remote"))
              .build()
              .select(SelectionRequest.of("refund"), TicketingCatalog.tools())
              .fallback()
              .orElseThrow();

      assertThat(fallback.reason()).isEqualTo(Fallback.Reason.PROVIDER_FAILED);
      assertThat(fallback.message()).contains("langchain4j/remote", "HTTP 404");
    }
  }

  @Test
  void badSettingsNameTheCause() {
    assertThatThrownBy(() -> LangChain4jEmbeddingProvider.of(model, " "))
        .hasMessageContaining("name must not be blank");
    assertThatThrownBy(() -> provider.withMaxBatchSize(0))
        .hasMessageContainingAll("maxBatchSize", "0");
  }
}
