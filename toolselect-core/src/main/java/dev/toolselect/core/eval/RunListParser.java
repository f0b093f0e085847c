package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.core.text.Digest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Finds the runs in a file's values, which are whole runs, parts that a recorder wrote, or traces.
 * It refuses messages that a filter would silently pass over. Equal messages are held once, since
 * most runs repeat a long system prompt.
 */
final class RunListParser {
  private static final List<String> ROLES =
      List.of("system", "developer", "user", "assistant", "tool", "function");
  private static final int RECORDING_VERSION = 1;

  private record Part(String after, List<String> messages) {}

  private final List<RecordedRun> runs = new ArrayList<>();
  private final Map<String, String> texts = new HashMap<>();
  private final Map<String, Part> parts = new LinkedHashMap<>();
  private final Traces traces = new Traces(this::shared);
  private final Consumer<String> warnings;

  // Runs with several user messages, and those of them with no call before the last one.
  private int dialogues;
  private int silent;

  RunListParser(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  private String shared(JsonNode message) {
    return texts.computeIfAbsent(message.toString(), text -> text);
  }

  boolean isRecording() {
    return !parts.isEmpty();
  }

  void add(Document document) {
    for (JsonNode value : document.values()) {
      boolean isOneRun = !value.isArray() || value.path(0).has("role");
      for (JsonNode entry : isOneRun ? List.of(value) : value) {
        try {
          add(entry);
        } catch (SyntaxException e) {
          throw document.locate(entry.isContainerNode() ? entry : value, e);
        }
      }
    }
  }

  private void add(JsonNode entry) {
    if (!entry.isContainerNode()) {
      throw new SyntaxException(
          "run " + (runs.size() + 1) + " must be an object, but is " + Fields.kind(entry));
    }
    if (entry.isObject() && !entry.has("messages")) {
      if (traces.add(entry)) {
        return;
      }
      throw new SyntaxException("the key \"messages\" is missing; " + Fields.describeKeys(entry));
    }
    JsonNode list = entry.isArray() ? entry : entry.path("messages");
    if (!list.isArray()) {
      throw Fields.wrongKind("messages", "a list", list);
    }
    List<JsonNode> messages = new ArrayList<>(Fields.items(list));
    for (int i = 0; i < messages.size(); i++) {
      try {
        check(messages.get(i));
      } catch (SyntaxException e) {
        throw new SyntaxException("message " + (i + 1) + ": " + e.getMessage());
      }
    }
    if (entry.has("part") && entry.has("after")) {
      if (entry.path("version").asInt() != RECORDING_VERSION) {
        throw new SyntaxException(
            "this release reads recordings of version "
                + RECORDING_VERSION
                + " only; upgrade toolselect");
      }
      parts.put(
          Fields.text(entry, "part"),
          new Part(entry.path("after").asText(), messages.stream().map(this::shared).toList()));
      return;
    }
    if (entry.hasNonNull("system")) {
      messages.add(
          0,
          JsonNodeFactory.instance
              .objectNode()
              .put("role", "system")
              .set("content", entry.get("system")));
    }
    addRun(
        entry.hasNonNull("id") ? Fields.text(entry, "id") : Integer.toString(runs.size() + 1),
        messages);
  }

  /** Returns the runs, once all values have been added. */
  List<RecordedRun> finish() {
    Set<String> continued = parts.values().stream().map(Part::after).collect(Collectors.toSet());
    int broken = 0;
    for (String last : parts.keySet()) {
      Deque<Part> chain = new ArrayDeque<>();
      String first = last;
      for (String name = last;
          !continued.contains(last) && parts.containsKey(name) && chain.size() < parts.size();
          name = chain.getFirst().after()) {
        chain.addFirst(Objects.requireNonNull(parts.get(name)));
        first = name;
      }
      if (!chain.isEmpty() && chain.getFirst().after().isEmpty()) {
        addRun(
            first,
            chain.stream()
                .flatMap(part -> part.messages().stream())
                .map(RecordedRun::parse)
                .toList());
      } else if (!chain.isEmpty()) {
        broken++;
      }
    }
    if (broken > 0) {
      warnings.accept(
          broken + " recorded runs are left out, since their first lines are not in what was read");
    }
    traces.forEachRun(
        (id, messages) -> addRun(id, messages.stream().map(RecordedRun::parse).toList()));
    if (dialogues >= 3 && silent >= 0.8 * dialogues) {
      warnings.accept(
          ("calls seem to be missing: %d of the %d runs with several turns have none before their last turn. A chat memory may have dropped them,"
                  + " which makes recall look higher than it is; a RunRecorder keeps them")
              .formatted(silent, dialogues));
    }
    return List.copyOf(runs);
  }

  private void addRun(String id, List<JsonNode> messages) {
    List<RecordedRun.Step> steps = new ArrayList<>();
    Set<String> called = new HashSet<>();
    List<String> said = new ArrayList<>();
    boolean calledEarlier = false;
    boolean anthropic = false;
    boolean openAi = false;
    int modelMessages = 0;
    for (int i = 0; i < messages.size(); i++) {
      JsonNode message = messages.get(i);
      String role = message.path("role").asText();
      openAi |=
          role.equals("tool")
              || role.equals("function")
              || !Fields.items(Fields.get(message, "tool_calls", "function_call")).isEmpty();
      anthropic |=
          Fields.items(message.path("content")).stream()
              .anyMatch(
                  block ->
                      List.of("tool_use", "tool_result").contains(block.path("type").asText()));
      if (role.equals("user") && !RecordedRun.text(message.path("content")).isEmpty()) {
        said.add(RecordedRun.text(message.path("content")));
        calledEarlier = !called.isEmpty();
      } else if (role.equals("assistant")) {
        modelMessages++;
        List<String> first = calls(message).stream().filter(called::add).toList();
        if (!first.isEmpty()) {
          steps.add(new RecordedRun.Step(modelMessages, i, first));
        }
      }
    }
    if (anthropic && openAi) {
      throw new SyntaxException(
          "the run has both OpenAI's and Anthropic's tool messages; use one format in a run");
    }
    dialogues += said.size() > 1 ? 1 : 0;
    silent += said.size() > 1 && !calledEarlier ? 1 : 0;
    String task =
        id.contains("~") ? id.substring(0, id.indexOf('~')) : Digest.hex(String.join("\n", said));
    runs.add(
        new RecordedRun(id, task, anthropic, messages.stream().map(this::shared).toList(), steps));
  }

  private static void check(JsonNode message) {
    if (!message.isObject()) {
      throw new SyntaxException("it must be an object, but is " + Fields.kind(message));
    }
    if (!message.hasNonNull("role")) {
      throw new SyntaxException("the key \"role\" is missing; " + Fields.describeKeys(message));
    }
    String role = Fields.text(message, "role");
    if (!ROLES.contains(role)) {
      throw new SyntaxException(
          "\"role\" must be one of " + ROLES + ", but is " + SyntaxException.quote(role));
    }
    if (role.equals("user") && !message.path("content").isTextual()) {
      if (!message.has("content")) {
        throw new SyntaxException("it has no \"content\"; " + Fields.describeKeys(message));
      }
      if (!message.get("content").isContainerNode()) {
        throw Fields.wrongKind("content", "text or a list", message.get("content"));
      }
    }
    calls(message);
  }

  static List<String> calls(JsonNode message) {
    List<String> names = new ArrayList<>();
    for (JsonNode call : Fields.items(Fields.get(message, "tool_calls", "function_call"))) {
      names.add(name(call.has("name") ? call : Fields.get(call, "function", "custom")));
    }
    for (JsonNode block : Fields.items(message.path("content"))) {
      if (block.path("type").asText().equals("tool_use")) {
        names.add(name(block));
      }
    }
    return names;
  }

  private static String name(JsonNode call) {
    JsonNode name = call.path("name");
    if (!name.isTextual() || name.asText().isBlank()) {
      throw new SyntaxException("a tool call has no name");
    }
    return name.asText().strip();
  }
}
