package dev.toolselect.springai;

import dev.toolselect.core.enrich.LanguageModel;
import dev.toolselect.core.guard.Checks;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.Generation;
import org.springframework.ai.chat.prompt.Prompt;

/** Any Spring AI {@link ChatModel}, for an enricher. */
public final class SpringAiLanguageModel {
  /** Spring AI passes on each service's own word for running out of tokens. */
  private static final Pattern CUT_OFF =
      Pattern.compile("(?i)(model_)?length|max_tokens|model_context_window_exceeded");

  private SpringAiLanguageModel() {}

  /** Returns a model that asks with the chat model's own options. */
  public static LanguageModel of(ChatModel model) {
    Checks.present(model, "model");
    return prompt -> {
      StringBuilder text = new StringBuilder();
      for (Generation part : model.call(new Prompt(prompt)).getResults()) {
        if (CUT_OFF.matcher(String.valueOf(part.getMetadata().getFinishReason())).matches()) {
          throw new LanguageModel.CutOffException();
        }
        // Anthropic's and Google's models give their thinking as generations with these marks.
        Map<String, Object> marks = part.getOutput().getMetadata();
        if (!marks.containsKey("signature") && !Objects.equals(marks.get("isThought"), true)) {
          text.append(Objects.requireNonNullElse(part.getOutput().getText(), ""));
        }
      }
      return text.toString();
    };
  }
}
