package dev.toolselect.springai;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.core.NestedExceptionUtils;

/** Any Spring AI {@link EmbeddingModel} as a provider. Thread-safe if the model is. */
public final class SpringAiEmbeddingProvider implements EmbeddingProvider {
  /** A character is at most three bytes and a token at least one, so this fits OpenAI's 8,192. */
  private static final int MAX_CHARS = 2_700;

  /** This many of the longest texts fit OpenAI's 300,000 tokens a request. */
  private static final int DEFAULT_BATCH_SIZE = 32;

  private final EmbeddingModel model;
  private final String modelId;
  private final int batchSize;
  private volatile int dimensions;

  private SpringAiEmbeddingProvider(EmbeddingModel model, String modelId, int batchSize) {
    this.model = model;
    this.modelId = modelId;
    this.batchSize = batchSize;
  }

  /**
   * Returns a provider for a model, without calling it.
   *
   * @param name what stored vectors are filed under, since Spring AI does not tell which model it
   *     runs; change it whenever the model or its dimensions change
   * @throws IllegalArgumentException if the name is blank
   */
  public static SpringAiEmbeddingProvider of(EmbeddingModel model, String name) {
    requireNonNull(model, "model must not be null");
    if (requireNonNull(name, "name must not be null").isBlank()) {
      throw new IllegalArgumentException(
          "name must not be blank; name the model, as in \"text-embedding-3-small@512\"");
    }
    // Another provider may prepare texts differently for the same model, so it gets another id.
    return new SpringAiEmbeddingProvider(model, "spring-ai/" + name, DEFAULT_BATCH_SIZE);
  }

  /** Returns a copy that puts at most this many texts in one call to the model; 32 by default. */
  public SpringAiEmbeddingProvider withMaxBatchSize(int texts) {
    if (texts < 1) {
      throw new IllegalArgumentException("maxBatchSize must be 1 or more, but is " + texts);
    }
    return new SpringAiEmbeddingProvider(model, modelId, texts);
  }

  @Override
  public float[] embed(String text) {
    return embedAll(List.of(text)).get(0);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return inBatches(texts.stream().map(SpringAiEmbeddingProvider::cut).toList());
  }

  @Override
  public List<float[]> embedQueryParts(List<String> parts) {
    return embedAll(Stream.concat(Stream.of(String.join("", parts)), parts.stream()).toList());
  }

  /** Measures a real vector, since a model may answer from a table that ignores its options. */
  @Override
  public int dimensions() {
    int known = dimensions;
    return known > 0 ? known : embed("dimensions").length;
  }

  @Override
  public String modelId() {
    return modelId;
  }

  private static String cut(String original) {
    String text = original.strip();
    text = text.substring(0, Math.min(text.length(), MAX_CHARS));
    // Encoding turns half a surrogate pair, which is not valid in a request, into '?'.
    return new String(text.getBytes(UTF_8), UTF_8);
  }

  private List<float[]> inBatches(List<String> texts) {
    List<float[]> vectors = new ArrayList<>(texts.size());
    while (vectors.size() < texts.size()) {
      List<String> rest = texts.subList(vectors.size(), texts.size());
      List<String> batch = rest.subList(0, Math.min(batchSize, rest.size()));
      List<Embedding> results = call(batch);
      if (results.size() != batch.size()) {
        throw failure("gave %s vectors for %s texts".formatted(results.size(), batch.size()));
      }
      inOrder(results).forEach(result -> vectors.add(result.getOutput()));
      dimensions = vectors.get(0).length;
    }
    return vectors;
  }

  /** Goes by the indexes if the model numbers its results, and by position if not. */
  private static Stream<Embedding> inOrder(List<Embedding> results) {
    long indexes =
        results.stream().map(Embedding::getIndex).filter(Objects::nonNull).distinct().count();
    return indexes == results.size()
        ? results.stream().sorted(Comparator.comparing(Embedding::getIndex))
        : results.stream();
  }

  private List<Embedding> call(List<String> batch) {
    // Many HTTP clients ignore an interrupt, or clear it.
    if (Thread.currentThread().isInterrupted()) {
      throw failure("was interrupted");
    }
    try {
      return model.embedForResponse(batch).getResults();
    } catch (RuntimeException e) {
      Throwable root = NestedExceptionUtils.getMostSpecificCause(e);
      if (root instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      // A service's error may quote a text or a key, so only its kind and its place are kept.
      SelectionException failure = failure("threw " + root.getClass().getName());
      failure.setStackTrace(e.getStackTrace());
      throw failure;
    }
  }

  private SelectionException failure(String what) {
    return new SelectionException(
        Fallback.of(Fallback.Reason.PROVIDER_FAILED, "the model " + modelId + " " + what));
  }
}
