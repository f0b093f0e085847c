package dev.toolselect.springai;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.core.adapter.BatchEmbedder;
import dev.toolselect.core.guard.Checks;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;

/**
 * Any Spring AI {@link EmbeddingModel} as a provider. Thread-safe if the model is.
 *
 * <p>Vectors are filed under {@code spring-ai/} and the given name. A text is cut to 2,700
 * characters, and a query goes in one batch with its clauses. No similarity floor is suggested; the
 * selector's {@code minSimilarity} sets one.
 *
 * <p>A failure names the class of the model's exception and drops its message, which may quote a
 * query or a key. A call that hangs ends by the model's own timeout; the selector falls back
 * sooner, at its {@code providerTimeout}.
 */
public final class SpringAiEmbeddingProvider implements EmbeddingProvider {
  /** A character is at most three bytes and a token at least one, so this fits OpenAI's 8,192. */
  private static final int MAX_CHARS = 2_700;

  /** This many of the longest texts fit OpenAI's 300,000 tokens a request. */
  private static final int DEFAULT_BATCH_SIZE = 32;

  private final EmbeddingModel model;
  private final BatchEmbedder embedder;

  private SpringAiEmbeddingProvider(EmbeddingModel model, String modelId, int batchSize) {
    this.model = model;
    embedder = new BatchEmbedder(modelId, batchSize);
  }

  /**
   * Returns a provider for a model, without calling it.
   *
   * @param name what stored vectors are filed under, since Spring AI does not tell which model it
   *     runs; change it whenever the model or its dimensions change
   * @throws IllegalArgumentException if the name is blank
   */
  public static SpringAiEmbeddingProvider of(EmbeddingModel model, String name) {
    Checks.present(model, "model");
    return new SpringAiEmbeddingProvider(
        model, BatchEmbedder.modelId("spring-ai", name), DEFAULT_BATCH_SIZE);
  }

  /**
   * Returns a copy with another batch size.
   *
   * @param texts the most in one call to the model; 32 by default
   * @throws IllegalArgumentException if it is less than 1
   */
  public SpringAiEmbeddingProvider withMaxBatchSize(int texts) {
    return new SpringAiEmbeddingProvider(model, embedder.modelId(), texts);
  }

  @Override
  public float[] embed(String text) {
    return embedAll(List.of(text)).get(0);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return embedder.embed(
        texts.stream().map(SpringAiEmbeddingProvider::cut).toList(),
        batch ->
            inOrder(model.embedForResponse(batch).getResults()).map(Embedding::getOutput).toList(),
        causes -> causes.get(causes.size() - 1).getClass().getName());
  }

  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    return EmbeddingProvider.embedQueries(queries, this::embedAll);
  }

  /** Measures a real vector, since a model may answer from a table that ignores its options. */
  @Override
  public int dimensions() {
    return embedder.dimensions(this::embed);
  }

  @Override
  public String modelId() {
    return embedder.modelId();
  }

  private static String cut(String original) {
    String text = original.strip();
    text = text.substring(0, Math.min(text.length(), MAX_CHARS));
    // Encoding turns half a surrogate pair, which is not valid in a request, into '?'.
    return new String(text.getBytes(UTF_8), UTF_8);
  }

  /** Goes by the indexes if the model numbers its results, and by position if not. */
  private static Stream<Embedding> inOrder(List<Embedding> results) {
    long indexes =
        results.stream().map(Embedding::getIndex).filter(Objects::nonNull).distinct().count();
    return indexes == results.size()
        ? results.stream().sorted(Comparator.comparing(Embedding::getIndex))
        : results.stream();
  }
}
