package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.text.Excerpt;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** One recorded conversation of an agent's, from a {@link RunReader}. Immutable. */
public final class RecordedRun implements ToolUsage.Run {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * A message of the model's that calls some tool for the first time in its run.
   *
   * @param number its position among the model's messages, from 1
   * @param messagesBefore how many messages the model had been sent
   */
  record Step(int number, int messagesBefore, List<String> firstCalls) {}

  private final String id;
  private final String task;
  private final boolean anthropic;
  private final List<String> messages;
  private final List<Step> steps;

  RecordedRun(String id, String task, boolean anthropic, List<String> messages, List<Step> steps) {
    this.id = id;
    this.task = task;
    this.anthropic = anthropic;
    this.messages = List.copyOf(messages);
    this.steps = List.copyOf(steps);
  }

  /** Returns the run's {@code id}, or else its position in the file, from 1. */
  @Override
  public String id() {
    return id;
  }

  /**
   * Returns the id up to a {@code ~} if it has one, and otherwise a digest of the user's messages.
   */
  @Override
  public String task() {
    return task;
  }

  @Override
  public List<Message> messages() {
    List<Message> run = new ArrayList<>();
    for (String json : messages) {
      JsonNode message = parse(json);
      String role = message.path("role").asText();
      JsonNode content = message.path("content");
      List<JsonNode> results =
          Fields.items(content).stream()
              .filter(block -> block.path("type").asText().equals("tool_result"))
              .toList();
      results.forEach(result -> run.add(Message.of(Kind.RESULT, text(result.path("content")))));
      Kind kind =
          switch (role) {
            case "user" -> Kind.USER;
            case "assistant" -> Kind.ASSISTANT;
            case "tool", "function" -> Kind.RESULT;
            default -> Kind.SYSTEM;
          };
      if (results.isEmpty() || !text(content).isEmpty()) {
        run.add(Message.of(kind, text(content)));
      }
      RunListParser.calls(message).forEach(name -> run.add(Message.of(Kind.CALL, name)));
    }
    return List.copyOf(run);
  }

  static String text(JsonNode content) {
    return content.isTextual()
        ? content.asText()
        : Fields.items(content).stream()
            .filter(part -> part.has("text"))
            .map(part -> part.get("text").asText())
            .collect(Collectors.joining("\n"));
  }

  static JsonNode parse(String message) {
    try {
      return JSON.readTree(message);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "a message of a run is past the limits of the JSON reader", e);
    }
  }

  /** Returns the names of the tools that the run calls, each once, in order. */
  public List<String> calls() {
    return steps.stream().flatMap(step -> step.firstCalls().stream()).toList();
  }

  boolean isAnthropic() {
    return anthropic;
  }

  List<Step> steps() {
    return steps;
  }

  /** Returns all messages, as a JSON list. */
  String json() {
    return '[' + String.join(",", messages) + ']';
  }

  /** Returns the messages before a step, as a JSON list. */
  String messagesBefore(Step step) {
    return '[' + String.join(",", messages.subList(0, step.messagesBefore)) + ']';
  }

  /** Describes the run without its texts, so that it is safe to log. */
  @Override
  public String toString() {
    return "RecordedRun[" + Excerpt.quoted(id) + ", " + messages.size() + " messages]";
  }
}
