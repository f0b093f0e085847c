package dev.toolselect.openai;

import static java.util.Objects.requireNonNull;

import com.openai.client.OpenAIClient;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.services.blocking.chat.ChatCompletionService;
import dev.toolselect.core.enrich.LanguageModel;

/** A model of OpenAI or a compatible server, for an enricher. */
public final class OpenAiLanguageModel {
  private OpenAiLanguageModel() {}

  /**
   * Returns a model that asks through Chat Completions. It sends only the model's name and the
   * message, since servers differ in which other settings they take.
   *
   * @param client stays the caller's to close
   * @throws IllegalArgumentException if the name is blank
   */
  public static LanguageModel of(OpenAIClient client, String model) {
    if (requireNonNull(model, "model must not be null").isBlank()) {
      throw new IllegalArgumentException("the chat model's name must not be blank");
    }
    // The enricher retries, so that a rate limit pauses all of its requests and not just one.
    ChatCompletionService service =
        requireNonNull(client, "client must not be null")
            .chat()
            .completions()
            .withOptions(options -> options.maxRetries(0));
    return prompt ->
        service
            .create(
                ChatCompletionCreateParams.builder().model(model).addUserMessage(prompt).build())
            .choices()
            .stream()
            .flatMap(choice -> choice.message().content().stream())
            .findFirst()
            .orElse("");
  }
}
