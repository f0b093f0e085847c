package dev.toolselect.cli;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import dev.toolselect.onnx.Pooling;
import dev.toolselect.openai.OpenAiEmbeddingProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which model makes the vectors. */
final class ProviderOptions {
  enum Kind {
    BUNDLED,
    FOLDER,
    OPENAI,
    NONE
  }

  /** A provider, if there is one, and how to release it. */
  record Opened(Optional<EmbeddingProvider> provider, Runnable release) implements AutoCloseable {
    EmbeddingProvider required(String command) {
      return provider.orElseThrow(
          () -> new IllegalArgumentException(command + " needs a model, but --provider is none"));
    }

    @Override
    public void close() {
      release.run();
    }
  }

  @Option(
      names = "--provider",
      paramLabel = "KIND",
      description =
          "bundled (the default: all-MiniLM-L6-v2), folder, openai, or none for keywords "
              + "only.")
  private @Nullable Kind kind;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "folder: where the .onnx file and tokenizer.json are. openai: the model's name "
              + "(default: text-embedding-3-small).")
  private @Nullable String model;

  @Option(
      names = "--model-file",
      paramLabel = "NAME",
      description = "folder: which of several .onnx files to use.")
  private @Nullable String modelFile;

  @Option(
      names = "--max-input-tokens",
      paramLabel = "N",
      description = "folder: the most tokens of a text that the model reads.")
  private @Nullable Integer maxInputTokens;

  @Option(
      names = "--pooling",
      paramLabel = "KIND",
      description = "folder: mean, cls or last_token.")
  private @Nullable Pooling pooling;

  @Option(names = "--query-prefix", paramLabel = "TEXT", description = "folder: starts a query.")
  private @Nullable String queryPrefix;

  @Option(
      names = "--document-prefix",
      paramLabel = "TEXT",
      description = "folder: starts a tool's text.")
  private @Nullable String documentPrefix;

  @Option(
      names = "--base-url",
      paramLabel = "URL",
      description =
          "openai: a compatible service. It gets any key in OPENAI_API_KEY or "
              + "AZURE_OPENAI_KEY; a local server needs none.")
  private @Nullable String baseUrl;

  @Option(names = "--batch-size", paramLabel = "N", description = "openai: texts a request.")
  private @Nullable Integer batchSize;

  private @Nullable Path configured;

  /** Takes a config's model folder, which counts unless an option names another model. */
  ProviderOptions orFolder(Optional<Path> folder) {
    configured = model == null ? folder.orElse(null) : null;
    return this;
  }

  /** Opens the chosen provider. With none chosen, the bundled model loads only if it is needed. */
  Opened open(boolean needed) throws IOException {
    return open(chosen(needed));
  }

  /** As {@link #open(boolean)}, but a local model loads on another thread. */
  Opened openInBackground(boolean needed, Consumer<Throwable> onFailure) throws IOException {
    Kind chosen = chosen(needed);
    if (chosen != Kind.BUNDLED && chosen != Kind.FOLDER) {
      return open(chosen);
    }
    LoadingModel model = new LoadingModel(() -> open(chosen), onFailure);
    return new Opened(Optional.of(model), model::release);
  }

  private Kind chosen(boolean needed) {
    Kind local = configured == null ? Kind.BUNDLED : Kind.FOLDER;
    Kind chosen = kind != null ? kind : needed ? local : Kind.NONE;
    checkApplies("--model", model, chosen, Kind.FOLDER, Kind.OPENAI);
    checkApplies("--model-file", modelFile, chosen, Kind.FOLDER);
    checkApplies("--max-input-tokens", maxInputTokens, chosen, Kind.FOLDER);
    checkApplies("--pooling", pooling, chosen, Kind.FOLDER);
    checkApplies("--query-prefix", queryPrefix, chosen, Kind.FOLDER);
    checkApplies("--document-prefix", documentPrefix, chosen, Kind.FOLDER);
    checkApplies("--base-url", baseUrl, chosen, Kind.OPENAI);
    checkApplies("--batch-size", batchSize, chosen, Kind.OPENAI);
    return chosen;
  }

  private Opened open(Kind chosen) throws IOException {
    return switch (chosen) {
      case BUNDLED -> local(OnnxEmbeddingProvider.bundled());
      case FOLDER -> local(fromFolder());
      case OPENAI -> openAi();
      case NONE -> new Opened(Optional.empty(), () -> {});
    };
  }

  private static void checkApplies(
      String option, @Nullable Object value, Kind chosen, Kind... kinds) {
    if (value != null && !List.of(kinds).contains(chosen)) {
      List<String> names =
          Arrays.stream(kinds).map(kind -> kind.name().toLowerCase(Locale.ROOT)).toList();
      throw new IllegalArgumentException(
          option + " needs --provider " + String.join(" or ", names));
    }
  }

  private static Opened local(OnnxEmbeddingProvider provider) {
    return new Opened(Optional.of(provider), provider::close);
  }

  private OnnxEmbeddingProvider fromFolder() throws IOException {
    Path folder = model == null ? configured : Utf8Arguments.path(model);
    if (folder == null) {
      throw new IllegalArgumentException("--provider folder needs --model FOLDER");
    }
    OnnxEmbeddingProvider.Builder builder = OnnxEmbeddingProvider.builder(folder);
    Optional.ofNullable(modelFile).ifPresent(builder::modelFile);
    Optional.ofNullable(maxInputTokens).ifPresent(builder::maxInputTokens);
    Optional.ofNullable(queryPrefix).ifPresent(builder::queryPrefix);
    Optional.ofNullable(documentPrefix).ifPresent(builder::documentPrefix);
    Optional.ofNullable(pooling).ifPresent(builder::pooling);
    return builder.build();
  }

  private Opened openAi() {
    OpenAiEmbeddingProvider.Builder builder = OpenAiEmbeddingProvider.builder();
    Optional.ofNullable(model).ifPresent(builder::model);
    Optional.ofNullable(batchSize).ifPresent(builder::maxBatchSize);
    Optional<OpenAIClient> client = Optional.ofNullable(baseUrl).map(ProviderOptions::client);
    client.ifPresent(builder::client);
    OpenAiEmbeddingProvider provider = builder.build();
    return new Opened(
        Optional.of(provider),
        () -> {
          provider.close();
          client.ifPresent(OpenAIClient::close);
        });
  }

  private static OpenAIClient client(String url) {
    // The URL is not quoted, since it may hold a password.
    if (!url.matches("(?i)https?://[^\\s/]\\S*")) {
      throw new IllegalArgumentException(
          "--base-url must be an http or https URL, such as http://localhost:11434/v1");
    }
    // The SDK insists on a key, but local servers such as Ollama have none.
    return OpenAIOkHttpClient.builder()
        .apiKey("none")
        .fromEnv()
        .baseUrl(url)
        .disableTelemetry(true)
        .build();
  }
}
