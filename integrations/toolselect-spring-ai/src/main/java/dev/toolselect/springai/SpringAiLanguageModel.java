package dev.toolselect.springai;

import dev.toolselect.core.enrich.LanguageModel;
import java.util.Objects;
import java.util.stream.Collectors;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.prompt.Prompt;

/** Any Spring AI {@link ChatModel}, for an enricher. */
public final class SpringAiLanguageModel {
  private SpringAiLanguageModel() {}

  /** Returns a model that asks with the chat model's own options. */
  public static LanguageModel of(ChatModel model) {
    Objects.requireNonNull(model, "model must not be null");
    // All generations, since a model that thinks may give its thoughts as the first.
    return prompt ->
        model.call(new Prompt(prompt)).getResults().stream()
            .map(generation -> Objects.requireNonNullElse(generation.getOutput().getText(), ""))
            .collect(Collectors.joining("\n"));
  }
}
