package dev.toolselect.openai;

import static java.util.Objects.requireNonNull;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.core.ClientOptions;
import com.openai.services.blocking.EmbeddingService;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.core.adapter.BatchEmbedder;
import dev.toolselect.core.guard.Checks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Embeds through OpenAI's embeddings API, which Azure OpenAI, Mistral and Ollama also serve. Tool
 * texts and queries are sent to that service. Thread-safe.
 *
 * <p>A long text is cut, and a long list goes in several requests. A call that fails, passes its
 * deadline, is interrupted or comes after {@link #close()} throws an {@link IllegalStateException}
 * that names the cause and any HTTP status. The service's own message is left out, since it can
 * quote the key or the text.
 *
 * <p>A tool's text keeps its start, and a query its start and its end. Tokens are counted in
 * cl100k_base, whose table is loaded only when a text has more bytes than {@code maxInputTokens}.
 * Leave a margin for a model with another tokenizer.
 *
 * <p>A list goes in consecutive requests. In filling them a byte counts as a token, which is safe
 * with any tokenizer.
 *
 * <p>A query that asks for several things is sent whole and in its parts, in one request. That
 * bills its tokens twice.
 *
 * <p>An answer with missing, repeated, zero, non-finite or wrongly sized vectors is a failure. The
 * deadline, an interrupt and {@code close()} each end a call at once, and its retries with it. If
 * the deadline passes between retries, the message names the deadline and not the last status.
 *
 * <p>The first call in a JVM is slow while the SDK loads, so embed one text at start-up if your
 * deadline is short.
 */
public final class OpenAiEmbeddingProvider implements EmbeddingProvider, AutoCloseable {
  private static final String DEFAULT_MODEL = "text-embedding-3-small";

  /** OpenAI documents 8,192; some of its models have been seen to take one less. */
  private static final int DEFAULT_MAX_INPUT_TOKENS = 8_191;

  private final @Nullable OpenAIClient ownedClient;
  private final String model;
  private final String modelId;
  private final OptionalDouble floor;
  private final Truncation truncation;
  private final int maxBatchSize;
  private final int maxBatchTokens;
  private final EmbeddingEndpoint endpoint;
  private final DeadlineExecutor calls;

  private OpenAiEmbeddingProvider(Builder settings) {
    OpenAIClient client = settings.client != null ? settings.client : clientFromEnvironment();
    ownedClient = settings.client != null ? null : client;
    model = settings.model;
    EmbeddingService service = client.embeddings().withOptions(settings::applyTo);
    endpoint = new EmbeddingEndpoint(service, model, settings.dimensions, settings.requestFloats);
    modelId = settings.modelId();
    floor = settings.floor();
    truncation = new Truncation(settings.maxInputTokens);
    maxBatchSize = settings.maxBatchSize;
    maxBatchTokens = settings.maxBatchTokens;
    calls = new DeadlineExecutor(settings.deadline);
  }

  /**
   * Returns a provider with every default, the same as {@code builder().build()}.
   *
   * @throws IllegalStateException if the environment holds no key
   */
  public static OpenAiEmbeddingProvider fromEnvironment() {
    return builder().build();
  }

  /** Starts a provider for text-embedding-3-small, within OpenAI's limits. */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public float[] embed(String text) {
    return embedAll(List.of(Checks.present(text, "text"))).get(0);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return request(Checks.present(texts, "texts"), truncation::keepStart);
  }

  /** Returns the vector of a query. One that is too long keeps its start and its end. */
  @Override
  public float[] embedQuery(String query) {
    Checks.present(query, "query");
    return request(List.of(query), truncation::keepEnds).get(0);
  }

  /**
   * Returns the vectors of each query and of its parts, from one request unless they exceed the
   * batch limits.
   */
  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    return EmbeddingProvider.embedQueries(queries, texts -> request(texts, truncation::keepEnds));
  }

  /**
   * Returns the length of every vector. Unless it was set, or the model is one of OpenAI's, it is
   * learned from the first answer, and asking before that costs one request.
   */
  @Override
  public int dimensions() {
    int known = endpoint.dimensions();
    return known != EmbeddingEndpoint.UNKNOWN ? known : embed("dimensions").length;
  }

  @Override
  public String modelId() {
    return modelId;
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return floor;
  }

  /** Fails the calls in progress, and closes the client unless it is the application's. */
  @Override
  public void close() {
    calls.close();
    if (ownedClient != null) {
      ownedClient.close();
    }
  }

  private List<float[]> request(List<String> texts, UnaryOperator<String> cut) {
    List<String> checked = new ArrayList<>(texts.size());
    for (String text : texts) {
      if (requireNonNull(text, "texts must not contain null").isBlank()) {
        throw new IllegalArgumentException(
            "a text must not be blank, but the one at index " + checked.size() + " is");
      }
      checked.add(text);
    }
    try {
      return calls.run(
          () -> {
            List<float[]> vectors = new ArrayList<>(checked.size());
            List<String> inputs = checked.stream().map(cut).toList();
            // A byte counts as a token, which errs on the safe side for any tokenizer, and for
            // OpenAI, which is reported to check a request against an estimate from its bytes.
            for (List<String> batch : BatchEmbedder.split(inputs, maxBatchSize, maxBatchTokens)) {
              vectors.addAll(endpoint.send(batch));
            }
            return vectors;
          });
    } catch (CallFailure failure) {
      throw new IllegalStateException(
          "embedding with \"" + model + "\" failed: " + failure.getMessage(), failure.getCause());
    }
  }

  private static OpenAIClient clientFromEnvironment() {
    try {
      return OpenAIOkHttpClient.builder().fromEnv().disableTelemetry(true).build();
    } catch (IllegalStateException e) {
      throw new IllegalStateException(
          "no OpenAI client could be made from the environment: set OPENAI_API_KEY (for Azure,"
              + " AZURE_OPENAI_KEY and OPENAI_BASE_URL), or pass a client to the builder",
          e);
    }
  }

  /** Configures a provider. Not thread-safe. */
  public static final class Builder {
    /** Leaves room for both ends of a query, in any script. */
    private static final int MIN_INPUT_TOKENS = 16;

    private static final Duration MAX_DEADLINE = Duration.ofDays(1);

    private @Nullable OpenAIClient client;
    private String model = DEFAULT_MODEL;
    private String revision = "";
    private @Nullable Integer dimensions;
    private @Nullable Double suggestedMinSimilarity;
    private @Nullable Integer maxRetries;
    private boolean requestFloats;
    private int maxInputTokens = DEFAULT_MAX_INPUT_TOKENS;
    private int maxBatchSize = 2_048;
    private int maxBatchTokens = 300_000;
    private Duration deadline = Duration.ofSeconds(60);

    private Builder() {}

    /**
     * Uses the application's client, with its address, credentials and proxy.
     *
     * @param client neither changed nor closed; by default one is made from {@code OPENAI_API_KEY}
     *     or {@code AZURE_OPENAI_KEY}, {@code OPENAI_BASE_URL} and the SDK's other variables
     * @throws NullPointerException if it is null
     */
    public Builder client(OpenAIClient client) {
      this.client = Checks.present(client, "client");
      return this;
    }

    /**
     * Sets the model, or on Azure the deployment.
     *
     * @param model text-embedding-3-small by default
     * @throws IllegalArgumentException if it is blank
     * @throws NullPointerException if it is null
     */
    public Builder model(String model) {
      this.model = Checks.notBlank(model, "model");
      return this;
    }

    /**
     * Adds a label to the model id. Change it when the same model name comes to mean other weights,
     * as a deployment's or an Ollama tag can, so that stored vectors are made again.
     *
     * @param revision none by default
     * @throws IllegalArgumentException if it is blank
     * @throws NullPointerException if it is null
     */
    public Builder revision(String revision) {
      this.revision = Checks.notBlank(revision, "revision");
      return this;
    }

    /**
     * Asks for vectors of this length.
     *
     * @param dimensions by default none is sent, since many models refuse it
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder dimensions(int dimensions) {
      this.dimensions = Checks.atLeast(1, dimensions, "dimensions");
      return this;
    }

    /**
     * Sets the similarity below which matches mean nothing.
     *
     * @param cosine none by default; measure one on your own queries
     * @throws IllegalArgumentException if it is not from -1 to 1
     */
    public Builder suggestedMinSimilarity(double cosine) {
      this.suggestedMinSimilarity = Checks.inRange(cosine, -1, 1, "suggestedMinSimilarity");
      return this;
    }

    /**
     * Asks for JSON numbers, for a server that refuses base64. Either answer is always read.
     *
     * @param requestFloats false by default
     */
    public Builder requestFloats(boolean requestFloats) {
      this.requestFloats = requestFloats;
      return this;
    }

    /**
     * Sets the length that a text is cut to. Leave a margin for a model with another tokenizer.
     *
     * @param tokens in OpenAI's cl100k_base; 8,191 by default
     * @throws IllegalArgumentException if it is less than 16
     */
    public Builder maxInputTokens(int tokens) {
      this.maxInputTokens = Checks.atLeast(MIN_INPUT_TOKENS, tokens, "maxInputTokens");
      return this;
    }

    /**
     * Sets the most texts in a request.
     *
     * @param texts 2,048 by default
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxBatchSize(int texts) {
      this.maxBatchSize = Checks.atLeast(1, texts, "maxBatchSize");
      return this;
    }

    /**
     * Sets the most tokens in a request.
     *
     * @param tokens 300,000 by default
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxBatchTokens(int tokens) {
      this.maxBatchTokens = Checks.atLeast(1, tokens, "maxBatchTokens");
      return this;
    }

    /**
     * Sets how often a request is repeated after a lost connection or HTTP 408, 409, 429 or 5xx.
     *
     * @param retries by default the client's, which is 2 unless changed
     * @throws IllegalArgumentException if it is negative
     */
    public Builder maxRetries(int retries) {
      this.maxRetries = Checks.atLeast(0, retries, "maxRetries");
      return this;
    }

    /**
     * Sets the longest that a call takes, with all its requests and retries.
     *
     * @param deadline 60 seconds by default
     * @throws IllegalArgumentException if it is not from a millisecond to a day
     * @throws NullPointerException if it is null
     */
    public Builder deadline(Duration deadline) {
      Checks.present(deadline, "deadline");
      if (deadline.compareTo(Duration.ofMillis(1)) < 0 || deadline.compareTo(MAX_DEADLINE) > 0) {
        throw new IllegalArgumentException(
            "deadline must be from a millisecond to a day, but is " + deadline);
      }
      this.deadline = deadline;
      return this;
    }

    /**
     * Returns the provider. It sends nothing until it is used.
     *
     * @throws IllegalArgumentException if one text could hold more tokens than a request
     * @throws IllegalStateException if there is no client, and the environment holds no key
     */
    public OpenAiEmbeddingProvider build() {
      if (maxInputTokens > maxBatchTokens) {
        throw new IllegalArgumentException(
            "maxInputTokens (%s) must not exceed maxBatchTokens (%s); lower it too"
                .formatted(maxInputTokens, maxBatchTokens));
      }
      return new OpenAiEmbeddingProvider(this);
    }

    private String modelId() {
      return "openai/"
          + model
          + (dimensions == null ? "" : ";dimensions=" + dimensions)
          + (maxInputTokens == DEFAULT_MAX_INPUT_TOKENS ? "" : ";maxInputTokens=" + maxInputTokens)
          + (revision.isEmpty() ? "" : ";revision=" + revision);
    }

    private OptionalDouble floor() {
      return suggestedMinSimilarity == null
          ? OptionalDouble.empty()
          : OptionalDouble.of(suggestedMinSimilarity);
    }

    private void applyTo(ClientOptions.Builder options) {
      if (maxRetries != null) {
        options.maxRetries(maxRetries);
      }
      // A socket read ignores interrupts, so only this frees the thread of an abandoned call.
      Duration attempt = options.timeout().request();
      if (attempt.isZero() || attempt.compareTo(deadline) > 0) {
        options.timeout(options.timeout().toBuilder().request(deadline).build());
      }
    }
  }
}
