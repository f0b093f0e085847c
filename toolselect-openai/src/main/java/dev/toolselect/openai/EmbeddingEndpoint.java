package dev.toolselect.openai;

import com.openai.errors.OpenAIInvalidDataException;
import com.openai.models.embeddings.CreateEmbeddingResponse;
import com.openai.models.embeddings.Embedding;
import com.openai.models.embeddings.EmbeddingCreateParams;
import com.openai.models.embeddings.EmbeddingCreateParams.EncodingFormat;
import com.openai.services.blocking.EmbeddingService;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Sends one request, and returns checked vectors in the order of the texts, all of one length. */
final class EmbeddingEndpoint {
  static final int UNKNOWN = 0;

  private static final Map<String, Integer> KNOWN_DIMENSIONS =
      Map.of(
          "text-embedding-3-small",
          1_536,
          "text-embedding-3-large",
          3_072,
          "text-embedding-ada-002",
          1_536);

  private final EmbeddingService service;
  private final EmbeddingCreateParams template;
  private final AtomicInteger dimensions;

  EmbeddingEndpoint(
      EmbeddingService service, String model, @Nullable Integer length, boolean floats) {
    this.service = service;
    EmbeddingCreateParams.Builder params =
        EmbeddingCreateParams.builder()
            .model(model)
            .input("")
            .encodingFormat(floats ? EncodingFormat.FLOAT : EncodingFormat.BASE64);
    template = (length == null ? params : params.dimensions(length.longValue())).build();
    dimensions =
        new AtomicInteger(length != null ? length : KNOWN_DIMENSIONS.getOrDefault(model, UNKNOWN));
  }

  int dimensions() {
    return dimensions.get();
  }

  List<float[]> send(List<String> batch) throws CallFailure, InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException("the caller no longer waits");
    }
    CreateEmbeddingResponse answer =
        service.create(template.toBuilder().inputOfArrayOfStrings(batch).build());
    List<float[]> vectors;
    try {
      vectors = inOrder(answer.data(), batch.size());
    } catch (RuntimeException e) {
      // The SDK decodes lazily, and reports a malformed field with several kinds of exception.
      throw new OpenAIInvalidDataException("malformed embeddings", e);
    }
    int length = vectors.get(0).length;
    if (vectors.stream().anyMatch(vector -> vector.length != length)) {
      throw new CallFailure("the answer's vectors differ in length");
    }
    // Learned only now, so that a bad answer does not make all later ones look wrong.
    dimensions.compareAndSet(UNKNOWN, length);
    if (length != dimensions.get()) {
      throw new CallFailure(
          "the answer's vectors have %s dimensions, not %s; check the model and dimensions settings"
              .formatted(length, dimensions.get()));
    }
    return vectors;
  }

  private static List<float[]> inOrder(List<Embedding> data, int texts) throws CallFailure {
    if (data.size() != texts) {
      throw new CallFailure("the answer has " + data.size() + " vectors for " + texts + " texts");
    }
    float[][] vectors = new float[texts][];
    for (int position = 0; position < texts; position++) {
      Embedding item = data.get(position);
      long index = item._index().isMissing() || item._index().isNull() ? position : item.index();
      if (index < 0 || index >= texts || vectors[(int) index] != null) {
        throw new CallFailure("the answer's index " + index + " is repeated or out of range");
      }
      vectors[(int) index] = checked(item.embedding());
    }
    return List.of(vectors);
  }

  private static float[] checked(List<Float> values) throws CallFailure {
    float[] vector = new float[values.size()];
    boolean zero = true;
    for (int i = 0; i < vector.length; i++) {
      vector[i] = values.get(i);
      if (!Float.isFinite(vector[i])) {
        throw new CallFailure("a vector in the answer holds " + vector[i]);
      }
      zero &= vector[i] == 0;
    }
    if (zero) {
      throw new CallFailure("a vector in the answer is empty or all zeros");
    }
    return vector;
  }
}
