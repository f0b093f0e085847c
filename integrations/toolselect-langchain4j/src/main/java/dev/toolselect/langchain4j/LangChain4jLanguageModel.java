package dev.toolselect.langchain4j;

import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.exception.RateLimitException;
import dev.langchain4j.model.chat.ChatModel;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.output.FinishReason;
import dev.toolselect.core.enrich.LanguageModel;
import dev.toolselect.core.enrich.ModelCallException;
import dev.toolselect.core.guard.Checks;
import java.time.Duration;
import java.util.Objects;

/** Any LangChain4j {@link ChatModel}, for an enricher. */
public final class LangChain4jLanguageModel {
  private LangChain4jLanguageModel() {}

  /**
   * Returns a model that asks with the chat model's own settings. LangChain4j's HTTP client drops
   * the {@code Retry-After} header, so a rate limit is waited out for as long as its message says,
   * or else with doubling pauses.
   */
  public static LanguageModel of(ChatModel model) {
    Checks.present(model, "model");
    return prompt -> {
      try {
        ChatResponse response = model.chat(UserMessage.from(prompt));
        if (response.finishReason() == FinishReason.LENGTH) {
          throw new LanguageModel.CutOffException();
        }
        return Objects.requireNonNullElse(response.aiMessage().text(), "");
      } catch (RateLimitException e) {
        ModelCallException limited = new ModelCallException(429, Duration.ZERO);
        limited.initCause(e);
        throw limited;
      }
    };
  }
}
