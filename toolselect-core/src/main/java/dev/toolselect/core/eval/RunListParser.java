package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the runs in a document, and refuses messages that a filter would silently pass over. */
final class RunListParser {
  private static final List<String> ROLES =
      List.of("system", "developer", "user", "assistant", "tool", "function");

  private final List<String> messages = new ArrayList<>();
  private final List<RecordedRun.Step> steps = new ArrayList<>();
  private final Set<String> called = new HashSet<>();
  private int modelMessages;
  private boolean anthropic;
  private boolean openAi;

  private RunListParser() {}

  static List<RecordedRun> of(Document document) {
    List<RecordedRun> runs = new ArrayList<>();
    for (JsonNode value : document.values()) {
      boolean isOneRun = !value.isArray() || value.path(0).has("role");
      for (JsonNode entry : isOneRun ? List.of(value) : value) {
        try {
          runs.add(new RunListParser().run(entry, runs.size() + 1));
        } catch (SyntaxException e) {
          throw document.locate(entry.isContainerNode() ? entry : value, e);
        }
      }
    }
    return List.copyOf(runs);
  }

  private RecordedRun run(JsonNode entry, int position) {
    if (!entry.isContainerNode()) {
      throw new SyntaxException(
          "run " + position + " must be an object, but is " + Fields.kind(entry));
    }
    if (entry.isObject() && !entry.has("messages")) {
      throw new SyntaxException("the key \"messages\" is missing; " + Fields.describeKeys(entry));
    }
    JsonNode list = entry.isArray() ? entry : entry.path("messages");
    if (!list.isArray()) {
      throw Fields.wrongKind("messages", "a list", list);
    }
    if (entry.hasNonNull("system")) {
      messages.add("{\"role\":\"system\",\"content\":" + entry.get("system") + '}');
    }
    for (int i = 0; i < list.size(); i++) {
      try {
        add(list.get(i));
      } catch (SyntaxException e) {
        throw new SyntaxException("message " + (i + 1) + ": " + e.getMessage());
      }
    }
    if (anthropic && openAi) {
      throw new SyntaxException(
          "the run has both OpenAI's and Anthropic's tool messages; use one format in a run");
    }
    String id = entry.hasNonNull("id") ? Fields.text(entry, "id") : Integer.toString(position);
    return new RecordedRun(id, anthropic, messages, steps);
  }

  private void add(JsonNode message) {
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
    openAi |= role.equals("tool") || role.equals("function");
    List<String> calls = calls(message);
    if (role.equals("assistant")) {
      modelMessages++;
      calls.removeIf(name -> !called.add(name));
      if (!calls.isEmpty()) {
        steps.add(new RecordedRun.Step(modelMessages, messages.size(), List.copyOf(calls)));
      }
    }
    messages.add(message.toString());
  }

  private List<String> calls(JsonNode message) {
    List<String> names = new ArrayList<>();
    for (JsonNode call : Fields.items(Fields.get(message, "tool_calls", "function_call"))) {
      openAi = true;
      names.add(name(call.has("name") ? call : Fields.get(call, "function", "custom")));
    }
    for (JsonNode block : Fields.items(message.path("content"))) {
      String type = block.path("type").asText();
      anthropic |= type.equals("tool_use") || type.equals("tool_result");
      if (type.equals("tool_use")) {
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
