package dev.toolselect.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.openai.client.OpenAIClient;
import com.openai.core.JsonField;
import com.openai.core.JsonValue;
import com.openai.models.chat.completions.ChatCompletion.Choice;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.services.blocking.chat.ChatCompletionService;
import dev.toolselect.core.enrich.LanguageModel;
import dev.toolselect.core.guard.Checks;
import java.util.List;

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
    if (Checks.present(model, "model").isBlank()) {
      throw new IllegalArgumentException("the chat model's name must not be blank");
    }
    // The enricher retries, so that a rate limit pauses all of its requests and not just one.
    ChatCompletionService service =
        Checks.present(client, "client")
            .chat()
            .completions()
            .withOptions(options -> options.maxRetries(0));
    return prompt -> {
      List<Choice> choices =
          service
              .create(
                  ChatCompletionCreateParams.builder().model(model).addUserMessage(prompt).build())
              .choices();
      return choices.isEmpty() ? "" : text(choices.get(0));
    };
  }

  private static String text(Choice choice) throws LanguageModel.CutOffException {
    if (choice._finishReason().asKnown().filter(Choice.FinishReason.LENGTH::equals).isPresent()) {
      throw new LanguageModel.CutOffException();
    }
    // Some servers give a list of parts, with the model's thinking as one of them.
    JsonField<String> content = choice.message()._content();
    StringBuilder text = new StringBuilder(content.asString().orElse(""));
    for (JsonValue value : content.asArray().orElse(List.of())) {
      JsonNode part = value.convert(JsonNode.class);
      if (part != null && part.path("type").asText("text").equals("text")) {
        text.append(part.isTextual() ? part.asText() : part.path("text").asText(""));
      }
    }
    return text.toString();
  }
}
