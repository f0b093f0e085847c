package dev.toolselect.langchain4j;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.exception.HttpException;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.request.EmbeddingInputType;
import dev.langchain4j.model.embedding.request.EmbeddingRequest;
import dev.langchain4j.model.embedding.request.EmbeddingRequestParameters;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A LangChain4j {@link EmbeddingModel} as a selector's provider. As thread-safe as the model.
 *
 * <p>A model that tells queries from documents is told which a text is. A failure names the class
 * of the model's exception and any HTTP status, but leaves out its message, which may quote a text
 * or a key.
 */
public final class LangChain4jEmbeddingProvider implements EmbeddingProvider {
  /** Few enough for services with low limits, whose models may not split a batch themselves. */
  private static final int DEFAULT_BATCH = 96;

  /** More than a selector ever asks for, and within 8,192 tokens in any script. */
  private static final int MAX_CHARACTERS = 2_048;

  private static final int MAX_CAUSES = 16;
  private static final Pattern HALF_CHARACTER = Pattern.compile("\\p{Cs}");
  private static final Pattern VISIBLE = Pattern.compile("[\\p{L}\\p{N}\\p{P}\\p{S}&&[^\\uFFFD]]");

  private final EmbeddingModel model;
  private final String modelId;
  private final int batchSize;
  private volatile int dimensions;

  private LangChain4jEmbeddingProvider(EmbeddingModel model, String modelId, int batchSize) {
    this.model = model;
    this.modelId = modelId;
    this.batchSize = batchSize;
  }

  /**
   * Returns a provider for a model, without calling it.
   *
   * @param name what stored vectors are filed under, such as {@code text-embedding-3-small@512}.
   *     Change it whenever the vectors would change: a model's own name is often "unknown", and
   *     leaves out its dimensions and its server
   * @throws IllegalArgumentException if the name is blank
   */
  public static LangChain4jEmbeddingProvider of(EmbeddingModel model, String name) {
    Objects.requireNonNull(model, "model must not be null");
    if (Objects.requireNonNull(name, "name must not be null").isBlank()) {
      throw new IllegalArgumentException(
          "name must not be blank; name the model and its dimensions, such as \"bge-small@384\"");
    }
    // The prefix keeps these apart from the vectors that another provider makes with that model.
    return new LangChain4jEmbeddingProvider(model, "langchain4j/" + name, DEFAULT_BATCH);
  }

  /** Returns a copy that gives the model at most this many texts at once; 96 by default. */
  public LangChain4jEmbeddingProvider withMaxBatchSize(int texts) {
    if (texts < 1) {
      throw new IllegalArgumentException("maxBatchSize must be 1 or more, but is " + texts);
    }
    return new LangChain4jEmbeddingProvider(model, modelId, texts);
  }

  @Override
  public String modelId() {
    return modelId;
  }

  /** Returns the length of the model's vectors, embedding one word if it has made none yet. */
  @Override
  public int dimensions() {
    // EmbeddingModel.dimension() may guess from the name, which is wrong for compatible servers.
    int known = dimensions;
    return known > 0 ? known : embed("tool").length;
  }

  @Override
  public float[] embed(String text) {
    return embedAll(List.of(text)).get(0);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return inBatches(texts, EmbeddingInputType.DOCUMENT);
  }

  @Override
  public float[] embedQuery(String query) {
    return inBatches(List.of(query), EmbeddingInputType.QUERY).get(0);
  }

  /** Embeds the query and its parts in one batch. */
  @Override
  public List<float[]> embedQueryParts(List<String> parts) {
    List<String> texts = Stream.concat(Stream.of(String.join("", parts)), parts.stream()).toList();
    return inBatches(texts, EmbeddingInputType.QUERY);
  }

  private List<float[]> inBatches(List<String> texts, EmbeddingInputType type) {
    List<float[]> vectors = new ArrayList<>(texts.size());
    while (vectors.size() < texts.size()) {
      List<TextSegment> batch =
          texts.subList(vectors.size(), texts.size()).stream()
              .limit(batchSize)
              .map(LangChain4jEmbeddingProvider::segment)
              .toList();
      List<Embedding> embeddings = call(batch, type);
      if (embeddings.size() != batch.size()) {
        throw failure("gave %s vectors for %s texts".formatted(embeddings.size(), batch.size()));
      }
      embeddings.forEach(embedding -> vectors.add(embedding.vector()));
      if (dimensions == 0) {
        dimensions = vectors.get(0).length;
      }
    }
    return vectors;
  }

  private List<Embedding> call(List<TextSegment> batch, EmbeddingInputType type) {
    try {
      return model.supportedParameters().contains(EmbeddingRequestParameters.INPUT_TYPE)
          ? model
              .embed(EmbeddingRequest.builder().textSegments(batch).inputType(type).build())
              .embeddings()
          : model.embedAll(batch).content();
    } catch (RuntimeException e) {
      if (cause(e, InterruptedException.class).isPresent()) {
        Thread.currentThread().interrupt();
      }
      String status =
          cause(e, HttpException.class).map(http -> " (HTTP " + http.statusCode() + ")").orElse("");
      SelectionException failure = failure("threw " + e.getClass().getName() + status);
      failure.setStackTrace(e.getStackTrace());
      throw failure;
    }
  }

  /** LangChain4j's in-process models refuse half a character, and a text that has no token. */
  private static TextSegment segment(String text) {
    String start = text.substring(0, Math.min(text.length(), MAX_CHARACTERS));
    String whole = HALF_CHARACTER.matcher(start).replaceAll(" ");
    return TextSegment.from(VISIBLE.matcher(whole).find() ? whole : ".");
  }

  private static <T> Optional<T> cause(Throwable failure, Class<T> type) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(MAX_CAUSES)
        .filter(type::isInstance)
        .map(type::cast)
        .findFirst();
  }

  private SelectionException failure(String what) {
    return new SelectionException(
        Fallback.of(Fallback.Reason.PROVIDER_FAILED, "the model " + modelId + " " + what));
  }
}
