package dev.toolselect.cli;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import dev.toolselect.core.enrich.LanguageModel;
import dev.toolselect.openai.OpenAiLanguageModel;
import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which chat model writes the examples. */
final class ChatOptions {
  /** A model, and the client to close after it. */
  record Connected(LanguageModel model, OpenAIClient client) implements AutoCloseable {
    @Override
    public void close() {
      client.close();
    }
  }

  @Option(names = "--chat-model", paramLabel = "NAME", description = "The model that writes.")
  private @Nullable String model;

  @Option(
      names = "--chat-url",
      paramLabel = "URL",
      description =
          "A service compatible with OpenAI's Chat Completions. It gets any key in "
              + "OPENAI_API_KEY or AZURE_OPENAI_KEY; a local server needs none.")
  private @Nullable String url;

  @Option(
      names = "--chat-timeout",
      paramLabel = "SECONDS",
      description = "How long one answer may take (default: 300).")
  private int timeout = 300;

  Connected connect() {
    if (model == null || model.isBlank()) {
      throw new IllegalArgumentException("give --chat-model NAME, or --dry-run");
    }
    if (timeout < 1) {
      throw new IllegalArgumentException("--chat-timeout must be 1 or more, but is " + timeout);
    }
    // The URL is not quoted, since it may hold a password.
    if (url != null && !url.matches("(?i)https?://[^\\s/]\\S*")) {
      throw new IllegalArgumentException(
          "--chat-url must be an http or https URL, such as http://localhost:11434/v1");
    }
    if (url == null
        && Stream.of("OPENAI_API_KEY", "AZURE_OPENAI_KEY", "OPENAI_BASE_URL")
            .map(System::getenv)
            .allMatch(value -> value == null || value.isBlank())) {
      throw new IllegalArgumentException(
          "set OPENAI_API_KEY, or give --chat-url URL for a server that needs no key");
    }
    // The SDK insists on a key, but local servers such as Ollama have none.
    OpenAIOkHttpClient.Builder builder = OpenAIOkHttpClient.builder().apiKey("none").fromEnv();
    if (url != null) {
      builder.baseUrl(url);
    }
    OpenAIClient client =
        builder.timeout(Duration.ofSeconds(timeout)).disableTelemetry(true).build();
    return new Connected(OpenAiLanguageModel.of(client, model), client);
  }
}
