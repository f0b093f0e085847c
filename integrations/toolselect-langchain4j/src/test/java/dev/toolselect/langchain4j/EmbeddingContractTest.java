package dev.toolselect.langchain4j;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.onnx.allminilml6v2q.AllMiniLmL6V2QuantizedEmbeddingModel;
import dev.langchain4j.model.output.Response;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.testfixtures.EmbeddingProviderContract;
import java.util.List;
import java.util.Optional;

class EmbeddingContractTest extends EmbeddingProviderContract {
  @Override
  protected EmbeddingProvider createProvider() {
    return LangChain4jEmbeddingProvider.of(new AllMiniLmL6V2QuantizedEmbeddingModel(), "minilm-q");
  }

  @Override
  protected Optional<EmbeddingProvider> createFailingProvider() {
    EmbeddingModel quoting =
        new EmbeddingModel() {
          @Override
          public Response<List<Embedding>> embedAll(List<TextSegment> segments) {
            throw new IllegalArgumentException("cannot embed " + segments);
          }
        };
    return Optional.of(LangChain4jEmbeddingProvider.of(quoting, "failing"));
  }

  @Override
  protected Optional<EmbeddingProvider> createBlockingProvider() {
    EmbeddingModel sleeping =
        new EmbeddingModel() {
          @Override
          public Response<List<Embedding>> embedAll(List<TextSegment> segments) {
            try {
              Thread.sleep(120_000);
            } catch (InterruptedException e) {
              throw new IllegalStateException(e);
            }
            return Response.from(List.of());
          }
        };
    return Optional.of(LangChain4jEmbeddingProvider.of(sleeping, "blocking"));
  }
}
