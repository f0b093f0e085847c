package dev.toolselect.core.request.prompt;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.body.Transcript;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The strings of a request that its user and its application wrote. */
public final class PromptTexts {
  /** More than any ranker looks back. */
  private static final int MAX_MESSAGES = 32;

  private final Map<JsonSpan, PromptText> prompts = new LinkedHashMap<>();
  private final Transcript transcript;
  private final Function<JsonSpan, PromptText> reader;

  /** Reads the tags of the transcript's texts, and of others that may hold tools. */
  public PromptTexts(
      Transcript transcript, List<JsonSpan> others, Function<JsonSpan, PromptText> reader) {
    this.transcript = transcript;
    this.reader = reader;
    read(others);
    read(transcript.instructions);
    transcript.messages.forEach(this::read);
  }

  private List<PromptText> read(List<JsonSpan> strings) {
    return strings.stream().map(string -> prompts.computeIfAbsent(string, reader)).toList();
  }

  public List<ToolDefinition> tools() {
    return prompts.values().stream().flatMap(prompt -> prompt.tools().stream()).toList();
  }

  /** Returns whether there is a query, even a blank one. */
  public boolean hasMessage() {
    return !transcript.messages.isEmpty()
        || read(transcript.instructions).stream().anyMatch(PromptText::hasQuery);
  }

  /** Passes on what the user and the model said, oldest first. */
  public void replay(Consumer<String> user, Consumer<String> assistant) {
    List<List<JsonSpan>> all = transcript.messages;
    List<PromptText> last = List.of();
    for (int i = Math.max(0, all.size() - MAX_MESSAGES); i < all.size(); i++) {
      JsonSpan answer = transcript.answers.get(i);
      if (answer != null) {
        assistant.accept(answer.text());
      }
      last = read(all.get(i));
      user.accept(PromptText.words(last));
    }
    List<PromptText> instructions = read(transcript.instructions);
    if (last.stream().noneMatch(PromptText::hasQuery)
        && instructions.stream().anyMatch(PromptText::hasQuery)) {
      user.accept(PromptText.words(instructions));
    }
  }

  public void rewrite(Set<String> kept, BodyEdits edits) {
    prompts.values().forEach(prompt -> prompt.rewrite(kept, edits));
  }
}
