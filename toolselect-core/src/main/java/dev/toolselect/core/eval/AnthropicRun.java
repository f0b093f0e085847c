package dev.toolselect.core.eval;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/**
 * A recorded run as Anthropic's messages. Neighbours of one role are one message, and recorded
 * thinking and tool changes are left out, since they belong to the tools of the recording.
 */
final class AnthropicRun {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final List<String> LEFT_OUT =
      List.of("thinking", "redacted_thinking", "tool_addition", "tool_removal");

  record Turn(boolean ofModel, ArrayNode blocks) {}

  final ArrayNode system = JSON.createArrayNode();
  final List<Turn> turns = new ArrayList<>();

  /** Takes a JSON list of OpenAI Chat Completions' or Anthropic's messages. */
  AnthropicRun(String messages) {
    for (JsonNode message : objectOrList(messages)) {
      String role = message.path("role").asText();
      ArrayNode blocks = convert(role, message);
      boolean ofModel = role.equals("assistant");
      if (turns.isEmpty() && (role.equals("system") || role.equals("developer"))) {
        system.addAll(blocks);
      } else if (!turns.isEmpty() && turns.get(turns.size() - 1).ofModel == ofModel) {
        turns.get(turns.size() - 1).blocks.addAll(blocks);
      } else {
        turns.add(new Turn(ofModel, blocks));
      }
    }
  }

  private static ArrayNode convert(String role, JsonNode message) {
    ArrayNode blocks = JSON.createArrayNode();
    if (role.equals("tool") || role.equals("function")) {
      blocks
          .addObject()
          .put("type", "tool_result")
          .put("tool_use_id", message.path("tool_call_id").asText())
          .set("content", blocks(message.path("content")));
      return blocks;
    }
    for (JsonNode block : blocks(message.path("content"))) {
      if (block instanceof ObjectNode object && !LEFT_OUT.contains(block.path("type").asText())) {
        object.remove("cache_control");
        blocks.add(object);
      }
    }
    JsonNode calls =
        message.path(message.hasNonNull("tool_calls") ? "tool_calls" : "function_call");
    for (JsonNode call : calls.isObject() ? List.of(calls) : calls) {
      JsonNode function =
          call.has("name") ? call : call.path(call.has("function") ? "function" : "custom");
      JsonNode arguments = function.path(function.has("arguments") ? "arguments" : "input");
      blocks
          .addObject()
          .put("type", "tool_use")
          .put("id", call.path("id").asText())
          .put("name", function.path("name").asText())
          .set("input", arguments.isObject() ? arguments : objectOrList(arguments.asText()));
    }
    return blocks;
  }

  /** Returns content as a list of blocks, whichever way it is written. */
  static ArrayNode blocks(JsonNode content) {
    ArrayNode blocks = JSON.createArrayNode();
    for (JsonNode block : content.isArray() ? content : List.of(content)) {
      if (block.isObject()) {
        blocks.add(block);
      } else if (block.isTextual() && !block.asText().isEmpty()) {
        blocks.addObject().put("type", "text").put("text", block.asText());
      }
    }
    return blocks;
  }

  /** Other text is wrapped in an object, so that it is still billed. */
  static JsonNode objectOrList(String text) {
    JsonNode wrapped = JSON.createObjectNode().put("text", text);
    try {
      JsonNode value = JSON.readTree(text.isBlank() ? "{}" : text);
      return value.isContainerNode() ? value : wrapped;
    } catch (JsonProcessingException e) {
      return wrapped;
    }
  }
}
