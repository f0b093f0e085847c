package dev.toolselect.onnx;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.EmbeddingProvider;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Embeds text in this process, on the CPU, with the bundled model or one from a folder.
 *
 * <pre>{@code
 * try (OnnxEmbeddingProvider embeddings = OnnxEmbeddingProvider.bundled()) {
 *   float[] vector = embeddings.embedQuery("refund order #12345");
 * }
 * }</pre>
 *
 * <p>Vectors have length 1, and depend neither on the other texts of a batch nor on the number of
 * threads. Any number of threads may call at once, and none waits for another.
 *
 * <p>A provider holds its model in native memory until it is closed, so make one and share it.
 */
public final class OnnxEmbeddingProvider implements EmbeddingProvider, AutoCloseable {
  private final LoadedModel model;
  private final OptionalDouble minSimilarity;
  private final @Nullable EnglishCheck english;
  private final Semaphore spareThreads;

  private OnnxEmbeddingProvider(
      LoadedModel model, OptionalDouble minSimilarity, int threads, boolean onlyEnglish) {
    this.model = model;
    this.english = onlyEnglish ? new EnglishCheck(model.window().tokenizer) : null;
    this.minSimilarity = minSimilarity;
    this.spareThreads = new Semaphore(threads - 1);
  }

  /**
   * Loads the model in this library's jar: all-MiniLM-L6-v2, quantised, for English, with 384
   * dimensions and at most 256 tokens a text.
   *
   * @throws IllegalStateException if ONNX Runtime cannot run on this platform
   */
  public static OnnxEmbeddingProvider bundled() {
    return new OnnxEmbeddingProvider(
        BundledModel.load(),
        OptionalDouble.of(BundledModel.MIN_SIMILARITY),
        Runtime.getRuntime().availableProcessors(),
        true);
  }

  /**
   * Starts on a model of your own. The folder, or its {@code onnx} subfolder, holds {@code
   * tokenizer.json} and an {@code .onnx} file. What sentence-transformers saved there gives the
   * defaults for pooling, prefixes and length.
   */
  public static Builder builder(Path folder) {
    return new Builder(requireNonNull(folder, "folder must not be null"));
  }

  /**
   * Returns the vector of a text that describes a tool. A text that is too long loses its end.
   *
   * @throws IllegalStateException if this provider is closed, or the model fails
   */
  @Override
  public float[] embed(String text) {
    model.encoder().checkOpen();
    long[] ids =
        model
            .window()
            .keepStart(model.documentPrefix(), requireNonNull(text, "text must not be null"));
    return model.vector(model.run(ids), model.documentPrefix());
  }

  /**
   * Returns the vector of a user's query. A query that is too long loses its middle, since people
   * ask before or after what they paste.
   *
   * @throws IllegalStateException if this provider is closed, or the model fails
   */
  @Override
  public float[] embedQuery(String query) {
    model.encoder().checkOpen();
    long[] ids =
        model
            .window()
            .keepBothEnds(model.queryPrefix(), requireNonNull(query, "query must not be null"));
    return model.vector(model.run(ids), model.queryPrefix());
  }

  /**
   * Returns the vector of each whole query, exactly as {@link #embedQuery} would, and then one for
   * each of its parts. With mean pooling all come from one run of the model, so a part's vector
   * depends on the rest of the query. Each part takes a run of its own with other pooling or dense
   * layers, if the query is too long, or if a token spans two parts.
   *
   * @throws IllegalStateException if this provider is closed, or the model fails
   */
  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    model.encoder().checkOpen();
    return requireNonNull(queries, "queries must not be null").stream()
        .map(this::embedParts)
        .toList();
  }

  private List<float[]> embedParts(List<String> parts) {
    List<String> copy = copyOf(parts, "parts");
    if (copy.size() == 1) {
      return List.of(embedQuery(copy.get(0)));
    }
    long[] ids = model.window().keepBothEnds(model.queryPrefix(), String.join("", copy));
    TokenVectors run = model.run(ids);
    if (model.readout().isPlainMean() && run.tokens() == ids.length) {
      int[] bounds = model.window().locate(model.queryPrefix(), copy, ids);
      if (bounds != null) {
        List<float[]> spans = run.poolSpans(model.firstPooled(run, model.queryPrefix()), bounds);
        spans.replaceAll(model::truncated);
        return spans;
      }
    }
    List<float[]> vectors = new ArrayList<>();
    vectors.add(model.vector(run, model.queryPrefix()));
    for (String part : copy) {
      vectors.add(part.isBlank() ? vectors.get(0) : embedQuery(part));
    }
    return vectors;
  }

  /**
   * Returns the vector of each text, as {@link #embed} would, using several cores. The daemon
   * threads that it starts have ended when it returns.
   *
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted, which
   *     it then still is
   * @throws IllegalStateException if this provider is closed, or the model fails
   */
  @Override
  public List<float[]> embedAll(List<String> texts) {
    model.encoder().checkOpen();
    return ParallelBatch.embed(copyOf(texts, "texts"), this::embed, spareThreads);
  }

  @Override
  public int dimensions() {
    return model.dimensions();
  }

  /**
   * Returns a name that changes with the weights, the tokenizer, the pooling, the prefixes, the
   * dimensions and the token limit, but not with where the files are.
   */
  @Override
  public String modelId() {
    return model.id();
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return minSimilarity;
  }

  /** Returns, for the bundled model, whether a text is not English. Other models are trusted. */
  @Override
  public boolean cannotRead(String text) {
    return english != null && english.isForeign(requireNonNull(text, "text must not be null"));
  }

  /** Returns true. */
  @Override
  public boolean isLocal() {
    return true;
  }

  /**
   * Frees the model's native memory, after waiting for the texts that are in the model just now.
   * From its start, embedding any other text throws {@link IllegalStateException}. Closing again
   * does nothing.
   */
  @Override
  public void close() {
    model.encoder().close();
  }

  @Override
  public String toString() {
    return "OnnxEmbeddingProvider[" + model.id() + "]";
  }

  private static List<String> copyOf(List<String> texts, String parameter) {
    List<String> copy = new ArrayList<>(requireNonNull(texts, parameter + " must not be null"));
    if (copy.contains(null)) {
      throw new NullPointerException(parameter + " must not contain null");
    }
    return copy;
  }

  /** The settings of a model from a folder. Each overrides the folder's files. Not thread-safe. */
  public static final class Builder {
    /** Attention's memory grows with the square: at this length one text needs gigabytes. */
    private static final int MAX_TOKENS = 8192;

    private final Path folder;
    private @Nullable Pooling pooling;
    private @Nullable String modelFile;
    private @Nullable String queryPrefix;
    private @Nullable String documentPrefix;
    private @Nullable Integer maxInputTokens;
    private OptionalDouble minSimilarity = OptionalDouble.empty();
    private int threads = Runtime.getRuntime().availableProcessors();
    private @Nullable Tokenizer tokenizer;
    private String tokenizerId = "";

    private Builder(Path folder) {
      this.folder = folder;
    }

    /**
     * Chooses among several {@code .onnx} files.
     *
     * @param name such as {@code "model_quantized.onnx"}, in the folder or its {@code onnx}
     *     subfolder; by default {@code model.onnx}, or else the only one
     * @throws NullPointerException if it is null
     */
    public Builder modelFile(String name) {
      this.modelFile = requireNonNull(name, "modelFile must not be null");
      return this;
    }

    /**
     * Sets how token vectors become one. It is ignored, with a warning in the log, if the graph's
     * {@code sentence_embedding} output has passed through further layers.
     *
     * @param pooling by default the graph's own sentence vector, or else the pooling that the
     *     folder's files name, or else the mean
     * @throws NullPointerException if it is null
     */
    public Builder pooling(Pooling pooling) {
      this.pooling = requireNonNull(pooling, "pooling must not be null");
      return this;
    }

    /**
     * Sets the text put before each query.
     *
     * @param prefix such as {@code "query: "}; by default the folder's query prompt, if any
     * @throws NullPointerException if it is null
     */
    public Builder queryPrefix(String prefix) {
      this.queryPrefix = requireNonNull(prefix, "queryPrefix must not be null");
      return this;
    }

    /**
     * Sets the text put before each tool's text.
     *
     * @param prefix such as {@code "passage: "}; by default the folder's document prompt, if any
     * @throws NullPointerException if it is null
     */
    public Builder documentPrefix(String prefix) {
      this.documentPrefix = requireNonNull(prefix, "documentPrefix must not be null");
      return this;
    }

    /**
     * Sets the most tokens of a text, with its prefix and special tokens.
     *
     * @param maxInputTokens by default the length in the folder's files up to 512, or else 256
     * @throws IllegalArgumentException if it is not from 1 to 8,192
     */
    public Builder maxInputTokens(int maxInputTokens) {
      if (maxInputTokens < 1 || maxInputTokens > MAX_TOKENS) {
        throw new IllegalArgumentException(
            "maxInputTokens must be from 1 to " + MAX_TOKENS + ", but is " + maxInputTokens);
      }
      this.maxInputTokens = maxInputTokens;
      return this;
    }

    /**
     * Sets the similarity below which matches mean nothing.
     *
     * @param cosine none by default
     * @throws IllegalArgumentException if it is not from -1 to 1
     */
    public Builder suggestedMinSimilarity(double cosine) {
      if (!(cosine >= -1 && cosine <= 1)) {
        throw new IllegalArgumentException(
            "suggestedMinSimilarity must be from -1 to 1, but is " + cosine);
      }
      this.minSimilarity = OptionalDouble.of(cosine);
      return this;
    }

    /**
     * Sets the threads that {@link OnnxEmbeddingProvider#embedAll} uses, the caller's included.
     *
     * @param threads one for each processor by default
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder threads(int threads) {
      if (threads < 1) {
        throw new IllegalArgumentException("threads must be 1 or more, but is " + threads);
      }
      this.threads = threads;
      return this;
    }

    /**
     * Replaces the built-in tokenizer, so that {@code tokenizer.json} is not read.
     *
     * @param id a name that goes into the model id; change it whenever the token ids would change
     * @param tokenizer the tokenizer, which stays yours to close
     * @throws IllegalArgumentException if the id is blank
     * @throws NullPointerException if either is null
     */
    public Builder tokenizer(String id, Tokenizer tokenizer) {
      if (requireNonNull(id, "id must not be null").isBlank()) {
        throw new IllegalArgumentException("id must not be blank, but is \"" + id + '"');
      }
      this.tokenizer = requireNonNull(tokenizer, "tokenizer must not be null");
      this.tokenizerId = id;
      return this;
    }

    /**
     * Loads the model and tries it on a text of the greatest length.
     *
     * @throws IllegalArgumentException if a file is missing, broken or of an unsupported kind, or
     *     the settings do not fit the model
     * @throws UncheckedIOException if a file cannot be read
     * @throws IllegalStateException if ONNX Runtime cannot run on this platform
     */
    public OnnxEmbeddingProvider build() {
      ModelSettings settings =
          new ModelSettings(modelFile, pooling, queryPrefix, documentPrefix, maxInputTokens);
      try {
        ModelFolder files = new ModelFolder(folder);
        LoadedModel model =
            tokenizer == null ? files.load(settings) : files.load(settings, tokenizer, tokenizerId);
        return new OnnxEmbeddingProvider(model, minSimilarity, threads, false);
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot read the model in " + folder + ": " + e, e);
      }
    }
  }
}
