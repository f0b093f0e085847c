package dev.toolselect.springai;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.ai.chat.prompt.ChatOptions;

/**
 * The tool choice in a provider's options.
 *
 * <p>Spring AI has no common type for one. Its providers agree only on a property named {@code
 * toolChoice}, whose value is JSON text, a map, a record or an SDK's class. All of those print the
 * names that they hold, so the choice is read as text. A wrong match keeps one tool too many.
 *
 * @param text the printed choice, or "" if there is none
 */
record ToolChoice(String text) {
  /** Options that mean nothing without tools, and that a provider may then reject. */
  private static final List<String> SETTERS =
      List.of("toolChoice", "parallelToolCalls", "disableParallelToolUse");

  private static final String CHOICE_FIELD = "tool_choice";
  private static final String PARALLEL_FIELD = "parallel_tool_calls";

  static ToolChoice of(ChatOptions options) {
    Object raw = extraBody(options).get(CHOICE_FIELD);
    Object choice = raw != null ? raw : Accessors.call(options, "getToolChoice");
    return new ToolChoice(choice == null ? "" : choice.toString());
  }

  /** Unsets the choice, and what else needs tools, in a copy of the options or its builder. */
  static void remove(ChatOptions options, Object copy) {
    SETTERS.forEach(setter -> Accessors.set(copy, setter, null));
    Map<?, ?> extra = new LinkedHashMap<>(extraBody(options));
    if (extra.keySet().removeAll(List.of(CHOICE_FIELD, PARALLEL_FIELD))) {
      Accessors.set(copy, "extraBody", extra);
    }
  }

  /** Returns whether the choice says more than the default, "auto", so that it must be sent. */
  boolean isExplicit() {
    return !text.isEmpty() && !names("auto") && !names("AUTO");
  }

  /** Returns whether this is a whole value in the choice: not a part of one, a key or a type. */
  boolean names(String value) {
    return text.contains(value)
        && Pattern.compile("(?<![\\w./-])" + Pattern.quote(value) + "(?![\\w./={\\[-]|\"\\s*:)")
            .matcher(text)
            .find();
  }

  /** The fields that OpenAI's options add to the request as they are. */
  private static Map<?, ?> extraBody(ChatOptions options) {
    return Accessors.call(options, "getExtraBody") instanceof Map<?, ?> fields ? fields : Map.of();
  }
}
