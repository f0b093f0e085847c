package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the messages of one of OpenTelemetry's GenAI spans, and gives them in OpenAI's format. */
final class SpanMessages {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern NUMBERED =
      Pattern.compile(
          "gen_ai\\.(prompt|completion)\\.(\\d{1,9})\\.(?:tool_calls\\.(\\d{1,9})\\.)?(.+)");

  private final Map<String, JsonNode> attributes = new HashMap<>();

  /**
   * Takes a span's attributes, and those of its events, where some instrumentations put the
   * messages.
   */
  SpanMessages(JsonNode span) {
    for (JsonNode owner :
        Stream.concat(span.path("events").valueStream(), Stream.of(span)).toList()) {
      JsonNode own = owner.path("attributes");
      (own.isArray() ? pairs(own) : own)
          .properties()
          .forEach(entry -> attributes.put(entry.getKey(), entry.getValue()));
    }
  }

  private static ObjectNode pairs(JsonNode list) {
    ObjectNode object = JSON.createObjectNode();
    list.forEach(pair -> object.set(pair.path("key").asText(), plain(pair.path("value"))));
    return object;
  }

  /** OTLP wraps each value in an object that names its type. */
  private static JsonNode plain(JsonNode value) {
    if (value.has("arrayValue")) {
      return JSON.createArrayNode()
          .addAll(value.at("/arrayValue/values").valueStream().map(SpanMessages::plain).toList());
    }
    return value.has("kvlistValue")
        ? pairs(value.at("/kvlistValue/values"))
        : value.valueStream().findFirst().orElse(NullNode.getInstance());
  }

  String text(String attribute) {
    return attributes.getOrDefault(attribute, MissingNode.getInstance()).asText();
  }

  List<ObjectNode> input() {
    List<ObjectNode> messages = new ArrayList<>();
    JsonNode instructions = attributes.get("gen_ai.system_instructions");
    if (instructions != null) {
      boolean isPlain = instructions.isTextual() && !instructions.asText().startsWith("[{");
      messages.add(
          message(
              "system",
              isPlain ? instructions.asText() : textOf(list("gen_ai.system_instructions"))));
    }
    messages.addAll(messages("gen_ai.input.messages", "prompt", "user"));
    return messages;
  }

  /** Of several answers, the first is taken to be the one that the run went on with. */
  Optional<ObjectNode> output() {
    return messages("gen_ai.output.messages", "completion", "assistant").stream().findFirst();
  }

  private List<ObjectNode> messages(String attribute, String numbered, String usualRole) {
    List<ObjectNode> messages = new ArrayList<>();
    for (JsonNode entry :
        attributes.containsKey(attribute) ? list(attribute) : numbered(numbered)) {
      JsonNode parts = entry.path("parts");
      String role = entry.path("role").asText(usualRole);
      ObjectNode message =
          message(
              switch (role.strip().toLowerCase(Locale.ROOT)) {
                case "assistant", "model", "ai" -> "assistant";
                case "system", "developer" -> "system";
                case "tool", "function" -> "tool";
                case "user", "human" -> "user";
                default ->
                    throw new SyntaxException(
                        "a message has the unknown role " + SyntaxException.quote(role));
              },
              entry.has("parts") ? textOf(parts) : entry.path("content").asText(""));
      if (entry.has("tool_call_id")) {
        message.put("tool_call_id", entry.get("tool_call_id").asText());
      }
      int before = messages.size();
      for (JsonNode part : parts) {
        if (part.path("type").asText().equals("tool_call")) {
          addCall(message, part);
        } else if (part.path("type").asText().equals("tool_call_response")) {
          messages.add(
              message("tool", string(Fields.get(part, "response", "result")))
                  .put("tool_call_id", part.path("id").asText()));
        }
      }
      entry.path("calls").forEach(call -> addCall(message, call));
      if (messages.size() == before || !message.path("content").asText().isEmpty()) {
        messages.add(message);
      }
    }
    return messages;
  }

  private JsonNode list(String attribute) {
    JsonNode value = attributes.getOrDefault(attribute, MissingNode.getInstance());
    try {
      value = value.isTextual() ? JSON.readTree(value.asText()) : value;
    } catch (IOException e) {
      throw new SyntaxException(
          attribute
              + " is not valid JSON; the exporter may have cut it, so raise OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT");
    }
    if (!value.isArray()) {
      throw Fields.wrongKind(attribute, "a list", value);
    }
    return value;
  }

  /** Puts together the older form, in which each field of each message is an attribute. */
  private JsonNode numbered(String kind) {
    Map<Integer, ObjectNode> messages = new TreeMap<>();
    Map<Integer, Map<Integer, ObjectNode>> calls = new HashMap<>();
    attributes.forEach(
        (key, value) -> {
          Matcher name = NUMBERED.matcher(key);
          if (name.matches() && name.group(1).equals(kind)) {
            int index = Integer.parseInt(name.group(2));
            ObjectNode owner = messages.computeIfAbsent(index, i -> JSON.createObjectNode());
            if (name.group(3) != null) {
              owner =
                  calls
                      .computeIfAbsent(index, i -> new TreeMap<>())
                      .computeIfAbsent(
                          Integer.valueOf(name.group(3)), i -> JSON.createObjectNode());
            }
            owner.set(name.group(4).replace("function.", ""), value);
          }
        });
    messages.forEach(
        (index, message) ->
            message.putArray("calls").addAll(calls.getOrDefault(index, Map.of()).values()));
    return JSON.createArrayNode().addAll(messages.values());
  }

  private static void addCall(ObjectNode message, JsonNode call) {
    if (call.path("name").asText("").isBlank()) {
      throw new SyntaxException("a tool call has no name");
    }
    message
        .withArrayProperty("tool_calls")
        .addObject()
        .put("id", call.path("id").asText(""))
        .put("type", "function")
        .putObject("function")
        .put("name", call.get("name").asText())
        .put("arguments", string(call.path("arguments")));
  }

  private static String textOf(JsonNode parts) {
    return parts
        .valueStream()
        .filter(part -> part.path("type").asText().equals("text"))
        .map(part -> part.path("content").asText())
        .collect(Collectors.joining("\n"));
  }

  private static String string(JsonNode value) {
    return value.isContainerNode() ? value.toString() : value.asText("");
  }

  private static ObjectNode message(String role, String content) {
    return JSON.createObjectNode().put("role", role).put("content", content);
  }
}
