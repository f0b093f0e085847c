package dev.toolselect.langchain4j;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.exception.HttpException;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.embedding.request.EmbeddingInputType;
import dev.langchain4j.model.embedding.request.EmbeddingRequest;
import dev.langchain4j.model.embedding.request.EmbeddingRequestParameters;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.core.adapter.BatchEmbedder;
import dev.toolselect.core.guard.Checks;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A LangChain4j {@link EmbeddingModel} as a selector's provider. As thread-safe as the model.
 *
 * <p>A model that tells queries from documents is told which a text is, from LangChain4j 1.18 on. A
 * failure names the class of the model's exception and any HTTP status, but leaves out its message,
 * which may quote a text or a key.
 *
 * <p>Vectors are filed under {@code langchain4j/} and the given name. The first 2,048 characters of
 * a text are embedded. No similarity floor is suggested; the selector's {@code minSimilarity} sets
 * one.
 */
public final class LangChain4jEmbeddingProvider implements EmbeddingProvider {
  /** Few enough for services with low limits, whose models may not split a batch themselves. */
  private static final int DEFAULT_BATCH = 96;

  /** More than a selector ever asks for, and within 8,192 tokens in any script. */
  private static final int MAX_CHARACTERS = 2_048;

  private static final Pattern HALF_CHARACTER = Pattern.compile("\\p{Cs}");
  private static final Pattern VISIBLE = Pattern.compile("[\\p{L}\\p{N}\\p{P}\\p{S}&&[^\\uFFFD]]");

  /** As {@link EmbeddingInputType}, which older versions lack. */
  private enum Role {
    QUERY,
    DOCUMENT
  }

  private final EmbeddingModel model;
  private final BatchEmbedder embedder;

  private LangChain4jEmbeddingProvider(EmbeddingModel model, String modelId, int batchSize) {
    this.model = model;
    embedder = new BatchEmbedder(modelId, batchSize);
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
    Checks.present(model, "model");
    return new LangChain4jEmbeddingProvider(
        model, BatchEmbedder.modelId("langchain4j", name), DEFAULT_BATCH);
  }

  /**
   * Returns a copy with another batch size.
   *
   * @param texts the most in one call to the model; 96 by default
   * @throws IllegalArgumentException if it is less than 1
   */
  public LangChain4jEmbeddingProvider withMaxBatchSize(int texts) {
    return new LangChain4jEmbeddingProvider(model, embedder.modelId(), texts);
  }

  @Override
  public String modelId() {
    return embedder.modelId();
  }

  /** Returns the length of the model's vectors, embedding one word if it has made none yet. */
  @Override
  public int dimensions() {
    return embedder.dimensions(this::embed);
  }

  @Override
  public float[] embed(String text) {
    return embedAll(List.of(text)).get(0);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return inBatches(texts, Role.DOCUMENT);
  }

  @Override
  public float[] embedQuery(String query) {
    return inBatches(List.of(query), Role.QUERY).get(0);
  }

  /** Embeds the queries and their parts in one batch. */
  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    return EmbeddingProvider.embedQueries(queries, texts -> inBatches(texts, Role.QUERY));
  }

  private List<float[]> inBatches(List<String> texts, Role role) {
    List<String> prepared = texts.stream().map(LangChain4jEmbeddingProvider::prepare).toList();
    return embedder.embed(
        prepared, batch -> call(batch, role), LangChain4jEmbeddingProvider::describe);
  }

  private List<float[]> call(List<String> texts, Role role) {
    List<TextSegment> batch = texts.stream().map(TextSegment::from).toList();
    List<Embedding> embeddings =
        Feature.INPUT_TYPES.isPresent()
                && model.supportedParameters().contains(EmbeddingRequestParameters.INPUT_TYPE)
            ? model
                .embed(
                    EmbeddingRequest.builder()
                        .textSegments(batch)
                        .inputType(EmbeddingInputType.valueOf(role.name()))
                        .build())
                .embeddings()
            : model.embedAll(batch).content();
    return embeddings.stream().map(Embedding::vector).toList();
  }

  /** LangChain4j's in-process models refuse half a character, and a text that has no token. */
  private static String prepare(String text) {
    String start = text.substring(0, Math.min(text.length(), MAX_CHARACTERS));
    String whole = HALF_CHARACTER.matcher(start).replaceAll(" ");
    return VISIBLE.matcher(whole).find() ? whole : ".";
  }

  private static String describe(List<Throwable> causes) {
    String name = causes.get(0).getClass().getName();
    for (Throwable cause : causes) {
      if (cause instanceof HttpException http) {
        return name + " (HTTP " + http.statusCode() + ")";
      }
    }
    return name;
  }
}
