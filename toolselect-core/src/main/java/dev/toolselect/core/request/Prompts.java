package dev.toolselect.core.request;

import dev.toolselect.api.ToolDefinition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The strings of a request that its user and its application wrote. */
final class Prompts {
  /** More than any ranker looks back. */
  private static final int MAX_MESSAGES = 32;

  private final Map<Span, Prompt> prompts = new LinkedHashMap<>();
  private final Transcript transcript;
  private final Function<Span, Prompt> reader;

  /** Reads the tags of the transcript's texts, and of others that may hold tools. */
  Prompts(Transcript transcript, List<Span> others, Function<Span, Prompt> reader) {
    this.transcript = transcript;
    this.reader = reader;
    read(others);
    read(transcript.instructions);
    transcript.messages.forEach(this::read);
  }

  private List<Prompt> read(List<Span> strings) {
    return strings.stream().map(string -> prompts.computeIfAbsent(string, reader)).toList();
  }

  List<ToolDefinition> tools() {
    return prompts.values().stream().flatMap(prompt -> prompt.tools().stream()).toList();
  }

  /** Returns whether there is a query, even a blank one. */
  boolean hasMessage() {
    return !transcript.messages.isEmpty()
        || read(transcript.instructions).stream().anyMatch(Prompt::hasQuery);
  }

  /** Tells a turn what the user and the model said, oldest first. */
  void tell(Turn.Builder turn) {
    List<List<Span>> all = transcript.messages;
    List<Prompt> last = List.of();
    for (int i = Math.max(0, all.size() - MAX_MESSAGES); i < all.size(); i++) {
      Span answer = transcript.answers.get(i);
      if (answer != null) {
        turn.assistant(new Literal(answer.outline.bytes).excerpt(answer.start + 1, answer.end - 1));
      }
      last = read(all.get(i));
      turn.user(Prompt.words(last));
    }
    List<Prompt> instructions = read(transcript.instructions);
    if (last.stream().noneMatch(Prompt::hasQuery)
        && instructions.stream().anyMatch(Prompt::hasQuery)) {
      turn.user(Prompt.words(instructions));
    }
  }

  void rewrite(Set<String> kept, Edits edits) {
    prompts.values().forEach(prompt -> prompt.rewrite(kept, edits));
  }
}
