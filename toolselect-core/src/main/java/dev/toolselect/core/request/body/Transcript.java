package dev.toolselect.core.request.body;

import dev.toolselect.core.request.json.JsonSpan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a format finds in a request, beside its tools. Texts are positions, not yet decoded. */
public final class Transcript {
  /** The text parts of each user message. */
  public final List<List<JsonSpan>> messages = new ArrayList<>();

  /** The model's last text, by the position of the user message that follows it. */
  public final Map<Integer, JsonSpan> answers = new HashMap<>();

  public final List<JsonSpan> instructions = new ArrayList<>();
  public final List<String> called = new ArrayList<>();
  public final List<String> forced = new ArrayList<>();

  /** Whether the provider would reject the request if it had no function. */
  public boolean needsFunction;

  /** Whether the provider holds earlier messages that the request does not show. */
  public boolean continued;

  /** Returns the strings of a message's content: one text, or parts of which some have text. */
  public static List<JsonSpan> texts(JsonSpan content) {
    List<JsonSpan> texts = new ArrayList<>();
    for (JsonSpan part : content.items()) {
      JsonSpan guarded = part.get("guardContent").get("text");
      JsonSpan text = part.isText() ? part : (guarded.isPresent() ? guarded : part).get("text");
      if (text.isText()) {
        texts.add(text);
      }
    }
    return texts;
  }

  /** Notes a message's content by its role, which all formats but Gemini spell alike. */
  public void message(String role, JsonSpan content, boolean hasToolResults) {
    switch (role) {
      case "user" -> user(texts(content), hasToolResults);
      case "system", "developer" -> instructions(content);
      case "assistant" -> texts(content).forEach(this::assistant);
      default -> {}
    }
  }

  /**
   * Text beside tool results is a remark within a turn, often a framework's, so it adds to the
   * user's last message and does not replace it.
   */
  private void user(List<JsonSpan> texts, boolean hasToolResults) {
    if (hasToolResults && !messages.isEmpty()) {
      messages.get(messages.size() - 1).addAll(texts);
    } else if (!hasToolResults || !texts.isEmpty()) {
      messages.add(texts);
    }
  }

  private void assistant(JsonSpan text) {
    if (text.length() > "\"\"".length()) {
      answers.put(messages.size(), text);
    }
  }

  public void instructions(JsonSpan content) {
    instructions.addAll(texts(content));
  }

  /**
   * Makes the value at a path the last message. A path such as {@code $.messages[-1].content} comes
   * to a tool's result during a tool loop, and the user's last message then stays the query.
   */
  public void query(JsonSpan value, JsonSpan conversation) {
    JsonSpan inner = value.get("content", "parts");
    List<JsonSpan> texts = texts(inner.isPresent() ? inner : value);
    if (conversation.contains(value)) {
      Set<JsonSpan> written = new HashSet<>(instructions);
      messages.forEach(written::addAll);
      if (texts.stream().noneMatch(written::contains)) {
        return;
      }
    }
    messages.removeIf(message -> message.stream().anyMatch(value::contains));
    messages.add(texts);
  }

  public void called(JsonSpan name) {
    add(name, called);
  }

  public void forced(JsonSpan name) {
    add(name, forced);
  }

  private static void add(JsonSpan name, List<String> names) {
    String text = name.text().strip();
    if (!text.isEmpty()) {
      names.add(text);
    }
  }
}
