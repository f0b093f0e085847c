package dev.toolselect.core.request.provider;

import dev.toolselect.api.Message.Kind;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What a format finds in a request, beside its tools. Texts are positions, not yet decoded. */
public final class Transcript {
  /** One message of the run: its text parts, or a call's name, or a result's content. */
  public record Entry(Kind kind, List<JsonSpan> parts) {}

  private static final List<String> THINKING = List.of("thinking", "reasoning", "reasoning_text");

  /** The run, oldest first. */
  public final List<Entry> entries = new ArrayList<>();

  /** The tools that the messages call or refer to, oldest first. A provider may need them all. */
  public final List<String> referenced = new ArrayList<>();

  /** The tools that a search has loaded or a built-in tool names, which must stay declared. */
  public final List<String> loaded = new ArrayList<>();

  /** The tools that a message adds or removes, which must stay declared while it is sent. */
  public final List<String> changed = new ArrayList<>();

  public final List<String> forced = new ArrayList<>();

  /** Whether the provider would reject the request if it had no function. */
  public boolean needsFunction;

  /** Whether the provider holds earlier messages that the request does not show. */
  public boolean continued;

  /** Whether a summary stands for earlier messages and their calls. */
  public boolean compacted;

  private int lastUser = -1;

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

  /** Returns the run as it stood when the conversation ended at an offset. */
  public Transcript before(JsonSpan conversation, int end) {
    Transcript earlier = new Transcript();
    for (Entry entry : entries) {
      List<JsonSpan> parts =
          entry.parts.stream()
              .filter(part -> part.start < end || !conversation.contains(part))
              .toList();
      if (!parts.isEmpty()) {
        earlier.lastUser = entry.kind == Kind.USER ? earlier.entries.size() : earlier.lastUser;
        earlier.entries.add(new Entry(entry.kind, parts));
      }
    }
    return earlier;
  }

  /** Returns the parts of all entries of a kind. */
  public List<JsonSpan> parts(Kind kind) {
    return entries.stream()
        .filter(entry -> entry.kind == kind)
        .flatMap(entry -> entry.parts.stream())
        .toList();
  }

  /** Returns the tools that must stay, most needed first: the forced, then the latest named. */
  public Set<String> needed() {
    Set<String> needed = new LinkedHashSet<>(forced);
    for (int i = referenced.size() - 1; i >= 0; i--) {
      needed.add(referenced.get(i));
    }
    return needed;
  }

  /** Returns the position of the user's last message among the entries, or -1. */
  public int lastUser() {
    return lastUser;
  }

  /**
   * Notes a message's content by its role, which all formats but Gemini spell alike. Note its
   * results before it, and its calls after it.
   */
  public void message(String role, JsonSpan content, boolean hasToolResults) {
    switch (role) {
      case "user" -> user(texts(content), hasToolResults);
      case "system", "developer" -> add(entries.size(), Kind.SYSTEM, texts(content));
      case "assistant" -> assistant(texts(content));
      default -> {}
    }
  }

  /**
   * Text beside tool results is a remark within a turn, often a framework's, so it adds to the
   * user's last message and does not replace it.
   */
  private void user(List<JsonSpan> texts, boolean hasToolResults) {
    if (hasToolResults && lastUser >= 0) {
      entries.get(lastUser).parts.addAll(texts);
    } else if (!hasToolResults || !texts.isEmpty()) {
      lastUser = entries.size();
      entries.add(new Entry(Kind.USER, texts));
    }
  }

  private void assistant(List<JsonSpan> texts) {
    texts.removeIf(text -> text.length() == "\"\"".length() || isThinking(text));
    add(entries.size(), Kind.ASSISTANT, texts);
  }

  private static boolean isThinking(JsonSpan text) {
    JsonSpan part = text.parent;
    return part != null
        && (part.get("thought").isTrue() || THINKING.contains(part.get("type").text()));
  }

  /** Notes a system prompt that stands outside the messages, and so comes before them all. */
  public void instructions(JsonSpan content) {
    add(0, Kind.SYSTEM, texts(content));
  }

  private void add(int position, Kind kind, List<JsonSpan> parts) {
    if (!parts.isEmpty()) {
      entries.add(position, new Entry(kind, parts));
      lastUser += position <= lastUser ? 1 : 0;
    }
  }

  /**
   * Makes the value at a path the user's last message. A path such as {@code
   * $.messages[-1].content} comes to a tool's result during a tool loop, and the user's last
   * message then stays the query.
   */
  public void query(JsonSpan value, JsonSpan conversation) {
    JsonSpan inner = value.get("content", "parts");
    List<JsonSpan> texts = texts(inner.isPresent() ? inner : value);
    if (conversation.contains(value)) {
      Set<JsonSpan> written = new HashSet<>(parts(Kind.SYSTEM));
      written.addAll(parts(Kind.USER));
      if (texts.stream().noneMatch(written::contains)) {
        return;
      }
    }
    // The steps of the present tool loop still follow it.
    List<Entry> before = entries.subList(0, lastUser < 0 ? entries.size() : lastUser + 1);
    before.removeIf(
        entry -> entry.kind == Kind.USER && entry.parts.stream().anyMatch(value::contains));
    lastUser = before.size();
    before.add(new Entry(Kind.USER, texts));
  }

  /** Notes the model's call of a tool, if the name is there. */
  public void called(JsonSpan name) {
    if (addName(name, referenced)) {
      entries.add(new Entry(Kind.CALL, List.of(name)));
    }
  }

  /** Notes what a tool returned: a text, a list of parts or a JSON object. */
  public void result(JsonSpan content) {
    entries.add(new Entry(Kind.RESULT, List.of(content)));
  }

  /** Notes a tool that is named other than by a call, as in its result. */
  public void referenced(JsonSpan name) {
    addName(name, referenced);
  }

  /** Notes a tool that the provider looks up in the tool list. */
  public void loaded(JsonSpan name) {
    referenced(name);
    addName(name, loaded);
  }

  /** Notes a tool that a message adds or removes. */
  public void changed(JsonSpan name) {
    referenced(name);
    addName(name, changed);
  }

  public void forced(JsonSpan name) {
    addName(name, forced);
  }

  private static boolean addName(JsonSpan name, List<String> names) {
    String text = name.text().strip();
    return !text.isEmpty() && names.add(text);
  }
}
