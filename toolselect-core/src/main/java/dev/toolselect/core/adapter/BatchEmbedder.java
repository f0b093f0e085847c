package dev.toolselect.core.adapter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Calls another library's embedding model in batches, and reports its failures. Thread-safe. */
public final class BatchEmbedder {
  /** A chain of causes may be a loop. */
  private static final int MAX_CAUSES = 16;

  private final String modelId;
  private final int batchSize;
  private volatile int dimensions;

  /** Throws {@link IllegalArgumentException} if the batch size is less than 1. */
  public BatchEmbedder(String modelId, int batchSize) {
    Checks.atLeast(1, batchSize, "maxBatchSize");
    this.modelId = modelId;
    this.batchSize = batchSize;
  }

  /** Each adapter prepares texts in its own way, so the same model gets another id under each. */
  public static String modelId(String adapter, String name) {
    if (Checks.present(name, "name").isBlank()) {
      throw new IllegalArgumentException(
          "name must not be blank; name the model and its dimensions, such as \"bge-small@384\"");
    }
    return adapter + '/' + name;
  }

  public String modelId() {
    return modelId;
  }

  /** Measures a real vector, since a model may answer from a table that ignores its options. */
  public int dimensions(Function<String, float[]> embed) {
    int known = dimensions;
    return known > 0 ? known : embed.apply("dimensions").length;
  }

  /**
   * Returns each text's vector.
   *
   * @param describe names an exception, given it and its causes; a service's message may quote a
   *     text or a key, so only this name and the stack trace are passed on
   */
  public List<float[]> embed(
      List<String> texts,
      Function<List<String>, List<float[]>> model,
      Function<List<Throwable>, String> describe) {
    List<float[]> vectors = new ArrayList<>(texts.size());
    for (List<String> batch : split(texts, batchSize, Long.MAX_VALUE)) {
      // Many HTTP clients ignore an interrupt, or clear it.
      if (Thread.currentThread().isInterrupted()) {
        throw failure("was interrupted");
      }
      List<float[]> results;
      try {
        results = model.apply(batch);
      } catch (RuntimeException e) {
        List<Throwable> causes =
            Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .toList();
        if (causes.stream().anyMatch(InterruptedException.class::isInstance)) {
          Thread.currentThread().interrupt();
        }
        SelectionException failure = failure("threw " + describe.apply(causes));
        failure.setStackTrace(e.getStackTrace());
        throw failure;
      }
      if (results.size() != batch.size()) {
        throw failure("gave %s vectors for %s texts".formatted(results.size(), batch.size()));
      }
      vectors.addAll(results);
      if (dimensions == 0) {
        dimensions = vectors.get(0).length;
      }
    }
    return vectors;
  }

  /** Splits texts into batches, in order. A text with more bytes than the limit goes alone. */
  public static List<List<String>> split(List<String> texts, int maxTexts, long maxBytes) {
    List<List<String>> batches = new ArrayList<>();
    long bytes = 0;
    for (String text : texts) {
      int size = text.getBytes(UTF_8).length;
      if (batches.isEmpty()
          || batches.get(batches.size() - 1).size() == maxTexts
          || bytes + size > maxBytes) {
        batches.add(new ArrayList<>());
        bytes = 0;
      }
      batches.get(batches.size() - 1).add(text);
      bytes += size;
    }
    return batches;
  }

  private SelectionException failure(String what) {
    return new SelectionException(
        Fallback.Reason.PROVIDER_FAILED, "the model " + modelId + " " + what);
  }
}
