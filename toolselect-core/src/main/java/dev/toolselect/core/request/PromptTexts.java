package dev.toolselect.core.request;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import dev.toolselect.core.request.provider.Transcript;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The texts of a request: their tags, and the part of the run that is worth decoding. */
final class PromptTexts {
  // Each is as far as a ranker looks back, or further.
  private static final int LAST_USER_MESSAGES = 16;
  private static final int LAST_MODEL_TEXTS = 8;
  private static final int LAST_RESULTS = 3;
  private static final int SYSTEM_PROMPTS_AT_EACH_END = 16;

  private final Map<JsonSpan, PromptText> prompts = new LinkedHashMap<>();
  private final Transcript transcript;
  private final Function<JsonSpan, PromptText> reader;
  private final List<PromptText> instructions;

  /** Reads the tags of the user's and the application's texts, and of others with tools. */
  PromptTexts(Transcript transcript, List<JsonSpan> others, Function<JsonSpan, PromptText> reader) {
    this.transcript = transcript;
    this.reader = reader;
    read(others);
    instructions = read(transcript.parts(Kind.SYSTEM));
    read(transcript.parts(Kind.USER));
  }

  /** Returns the texts of a part of the same request. */
  PromptTexts of(Transcript part) {
    return new PromptTexts(part, List.of(), string -> prompts.computeIfAbsent(string, reader));
  }

  private List<PromptText> read(List<JsonSpan> strings) {
    return strings.stream().map(string -> prompts.computeIfAbsent(string, reader)).toList();
  }

  List<ToolDefinition> tools() {
    return prompts.values().stream().flatMap(prompt -> prompt.tools().stream()).toList();
  }

  /** Returns whether there is a query, even a blank one. */
  boolean hasMessage() {
    return transcript.lastUser() >= 0 || hasQuery(instructions);
  }

  /**
   * Returns the run, oldest first, with every call. Results that no ranker reads are blank, and
   * such texts are left out.
   */
  List<Message> run() {
    List<Transcript.Entry> entries = transcript.entries;
    int lastUser = transcript.lastUser();
    boolean asksInPrompt =
        hasQuery(instructions) && (lastUser < 0 || !hasQuery(read(entries.get(lastUser).parts())));
    int queryAt = lastUser < 0 ? entries.size() - 1 : lastUser;
    BitSet decoded = worthDecoding(entries);
    List<Message> run = new ArrayList<>();
    for (int i = 0; i < entries.size(); i++) {
      Transcript.Entry entry = entries.get(i);
      if (decoded.get(i)) {
        run.add(Message.of(entry.kind(), text(entry)));
      } else if (entry.kind() == Kind.RESULT) {
        run.add(Message.of(Kind.RESULT, ""));
      }
      if (asksInPrompt && i == queryAt) {
        run.add(Message.of(Kind.USER, queries(instructions)));
      }
    }
    return run;
  }

  private static BitSet worthDecoding(List<Transcript.Entry> entries) {
    BitSet chosen = new BitSet();
    Map<Kind, Integer> left = new EnumMap<>(Kind.class);
    entries.forEach(entry -> left.merge(entry.kind(), 1, Integer::sum));
    Map<Kind, Integer> seen = new EnumMap<>(Kind.class);
    int answer = -1;
    for (int i = 0; i < entries.size(); i++) {
      Kind kind = entries.get(i).kind();
      int before = seen.merge(kind, 1, Integer::sum) - 1;
      int after = left.merge(kind, -1, Integer::sum);
      chosen.set(
          i,
          switch (kind) {
            case SYSTEM -> Math.min(before, after) < SYSTEM_PROMPTS_AT_EACH_END;
            case USER -> before == 0 || after < LAST_USER_MESSAGES;
            case ASSISTANT -> after < LAST_MODEL_TEXTS;
            case CALL -> true;
            case RESULT -> after < LAST_RESULTS;
          });
      if (kind == Kind.ASSISTANT) {
        answer = i;
      } else if (kind == Kind.USER) {
        // A reply such as "yes" needs the text that it answers, however long ago that was.
        if (answer >= 0 && chosen.get(i)) {
          chosen.set(answer);
        }
        answer = -1;
      }
    }
    return chosen;
  }

  private String text(Transcript.Entry entry) {
    List<JsonSpan> parts = entry.parts();
    if (entry.kind() == Kind.CALL) {
      return parts.get(0).text().strip();
    }
    if (entry.kind() == Kind.RESULT) {
      return ResultText.of(parts.get(0));
    }
    if (entry.kind() == Kind.USER && hasQuery(read(parts))) {
      return queries(read(parts));
    }
    JoinedText text = new JoinedText();
    for (JsonSpan part : JoinedText.outerParts(parts, JsonStrings.MAX_DECODED)) {
      if (entry.kind() == Kind.ASSISTANT) {
        text.add(part.text());
      } else {
        prompts.computeIfAbsent(part, reader).addWithoutTools(text);
      }
    }
    if (entry.kind() == Kind.USER && !text.toString().isEmpty()) {
      text.add(Attachments.beside(parts.get(0)));
    }
    return text.toString();
  }

  private static boolean hasQuery(List<PromptText> parts) {
    return parts.stream().anyMatch(PromptText::hasQuery);
  }

  private static String queries(List<PromptText> parts) {
    JoinedText text = new JoinedText();
    parts.forEach(part -> part.addQueries(text));
    return text.toString();
  }

  void rewrite(Set<String> kept, BodyEdits edits) {
    prompts.values().forEach(prompt -> prompt.rewrite(kept, edits));
  }
}
