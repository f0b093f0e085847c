package dev.toolselect.springboot;

import dev.toolselect.core.Indexing;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.Risk;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code toolselect.*} properties. One that is null leaves its builder's default.
 *
 * @param enabled Whether to configure tool selection.
 * @param warmUp Whether to index the tool beans in the background at start.
 * @param provider Source of the embeddings.
 * @param store Where vectors are kept.
 * @param examples Examples files, as paths or with a "classpath:" prefix.
 * @param expandCategory Categories that a strong match in each category brings.
 * @param include Name patterns of the only tools to admit.
 * @param exclude Name patterns of tools to keep out.
 * @param maxRisk Highest risk to admit.
 * @param pin Names of tools that are always sent.
 * @param generalPurpose Name patterns of tools that any task may need.
 * @param topK Tools taken by rank. By default the number follows the evidence.
 * @param targetRecall Share of runs that are to get every tool without a search, in place of top-k.
 * @param shadow Whether to send all admitted tools, and only report what would have been sent.
 * @param maxTools Most tools in a selection.
 * @param maxPerCategory Most ranked tools from one category.
 * @param tokenBudget Most tokens in a selection.
 * @param minSimilarity Lowest cosine of a ranked tool, from -1 to 1.
 * @param passThroughTools A list of at most this many tools is sent whole.
 * @param passThroughTokens A list of at most this many tokens is sent whole.
 * @param inferPrerequisites Whether a match lifts the tools that find its ids.
 * @param onNoMatch Answer when no tool is similar enough.
 * @param onFailure Answer when ranking fails.
 * @param fallbackLimit Most tools in a fallback.
 * @param deadline How long a selection waits before it falls back.
 * @param providerTimeout Longest call to the provider.
 * @param storeTimeout Longest call to the store.
 * @param indexing When tools without a vector are embedded.
 * @param catalogName Name of this tool list among those that share a store.
 * @param retention How long the vector of a removed tool stays in the store.
 * @param searchInStore Whether the store works out the cosines.
 * @param learning Whether the selector learns from use.
 * @param cachedTools Tools to remember.
 * @param cachedQueries Query vectors to remember.
 * @param maxOffered Longest tool list that is accepted.
 * @param strict Whether an unknown tool or category name throws.
 * @param local The local provider.
 * @param openai The OpenAI provider.
 * @param embeddingModel The application's own model.
 * @param file The file store.
 * @param pgvector The pgvector store.
 * @param record The recorder of runs.
 * @param advisor The ChatClient advisor.
 */
@ConfigurationProperties("toolselect")
record ToolSelectProperties(
    @DefaultValue("true") boolean enabled,
    @DefaultValue("true") boolean warmUp,
    @DefaultValue("local") ProviderKind provider,
    @DefaultValue("memory") StoreKind store,
    @Nullable List<String> examples,
    @Nullable Map<String, List<String>> expandCategory,
    @Nullable List<String> include,
    @Nullable List<String> exclude,
    @Nullable Risk maxRisk,
    @Nullable List<String> pin,
    @Nullable List<String> generalPurpose,
    @Nullable Integer topK,
    @Nullable Double targetRecall,
    @DefaultValue("false") boolean shadow,
    @Nullable Integer maxTools,
    @Nullable Integer maxPerCategory,
    @Nullable Integer tokenBudget,
    @Nullable Double minSimilarity,
    @Nullable Integer passThroughTools,
    @Nullable Integer passThroughTokens,
    @Nullable Boolean inferPrerequisites,
    @Nullable OnNoMatch onNoMatch,
    @Nullable OnFailure onFailure,
    @Nullable Integer fallbackLimit,
    @Nullable Duration deadline,
    @Nullable Duration providerTimeout,
    @Nullable Duration storeTimeout,
    @Nullable Indexing indexing,
    @Nullable String catalogName,
    @Nullable Duration retention,
    @Nullable Boolean searchInStore,
    @Nullable Boolean learning,
    @Nullable Integer cachedTools,
    @Nullable Integer cachedQueries,
    @Nullable Integer maxOffered,
    @Nullable Boolean strict,
    @DefaultValue LocalProperties local,
    @DefaultValue OpenAiProperties openai,
    @DefaultValue EmbeddingModelProperties embeddingModel,
    @DefaultValue FileProperties file,
    @DefaultValue PgvectorProperties pgvector,
    @DefaultValue RecordProperties record,
    @DefaultValue AdvisorProperties advisor) {
  enum ProviderKind {
    LOCAL,
    OPENAI,
    EMBEDDING_MODEL
  }

  enum StoreKind {
    MEMORY,
    FILE,
    PGVECTOR
  }

  /**
   * The local provider.
   *
   * @param folder Folder of an ONNX model to use in place of the bundled one.
   */
  record LocalProperties(@Nullable String folder) {}

  /**
   * The OpenAI provider. All but the model and its dimensions need toolselect-openai.
   *
   * @param apiKey API key. By default the SDK reads its environment variables.
   * @param baseUrl Address of the service, with its version path.
   * @param model Embedding model or deployment.
   * @param dimensions Length of shortened vectors.
   * @param revision Label to change when the name comes to mean other weights.
   * @param requestFloats Whether to ask for numbers in place of base64.
   * @param maxInputTokens Length that a text is cut to.
   * @param maxBatchSize Most texts in a request.
   * @param maxBatchTokens Most tokens in a request.
   * @param maxRetries Repeats of a failed request.
   */
  record OpenAiProperties(
      @Nullable String apiKey,
      @Nullable String baseUrl,
      @Nullable String model,
      @Nullable Integer dimensions,
      @Nullable String revision,
      @Nullable Boolean requestFloats,
      @Nullable Integer maxInputTokens,
      @Nullable Integer maxBatchSize,
      @Nullable Integer maxBatchTokens,
      @Nullable Integer maxRetries) {
    @Override
    public String toString() {
      return "OpenAiProperties[hidden]";
    }
  }

  /**
   * The application's own model.
   *
   * @param id Name that vectors are filed under. Change it with the model.
   * @param bean Name of the bean, if there are several.
   */
  record EmbeddingModelProperties(@Nullable String id, @Nullable String bean) {}

  /**
   * The recorder of runs.
   *
   * @param folder Where runs and their tools are written. Without it nothing is recorded.
   * @param sample Share of the runs to record.
   * @param maxSize Most that the runs take on the disk.
   * @param redact Regular expression whose matches are not written.
   */
  record RecordProperties(
      @Nullable String folder,
      @Nullable Double sample,
      @Nullable DataSize maxSize,
      @Nullable String redact) {}

  /**
   * The file store.
   *
   * @param path The index file, as a path or with a "classpath:" prefix.
   */
  record FileProperties(@Nullable String path) {}

  /**
   * The pgvector store.
   *
   * @param schema Schema of the tables.
   * @param createSchema Whether to create what is missing.
   * @param queryTimeout Longest statement.
   */
  record PgvectorProperties(
      @Nullable String schema, @Nullable Boolean createSchema, @Nullable Duration queryTimeout) {}

  /**
   * The ChatClient advisor.
   *
   * @param enabled Whether the ChatClient.Builder gets the advisor.
   * @param toolLimit Most tools that the chat model takes.
   * @param searchTools Whether a selection for each step comes with a search for more tools.
   * @param fixedList Whether a conversation keeps one tool list, and so its prompt cache. True by
   *     default.
   * @param append Whether Anthropic's models get each step's tools after the history, in place of a
   *     fixed list.
   * @param model Name of the chat model, if requests do not show it.
   * @param order Place in the advisor chain.
   */
  record AdvisorProperties(
      @DefaultValue("true") boolean enabled,
      @Nullable Integer toolLimit,
      @Nullable Boolean searchTools,
      @Nullable Boolean fixedList,
      @DefaultValue("false") boolean append,
      @Nullable String model,
      @Nullable Integer order) {}
}
