package dev.toolselect.testservers;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A request to the scripted model, and OpenAI's rules for it. The rules about the tool list are
 * those of Chat Completions, the stricter endpoint, and hold here for Responses too, but for the
 * limit of 128 tools.
 *
 * @param chat whether it is for Chat Completions, not Responses
 */
record ModelRequest(boolean chat, JsonNode body) {
  private static final int MAX_TOOLS = 128;
  private static final Pattern LEGAL_NAME = Pattern.compile("[a-zA-Z0-9_-]{1,64}");
  private static final Set<String> NAMED_TYPES = Set.of("function", "custom", "namespace");

  List<String> toolNames() {
    return names(body.path("tools"));
  }

  boolean mayCall(String tool) {
    List<String> chosen = chosenNames();
    return toolNames().contains(tool)
        && !body.path("tool_choice").asText().equals("none")
        && (chosen.isEmpty() || chosen.contains(tool));
  }

  void check(Map<String, Set<String>> openCallsByResponse) throws Rejection {
    require(body.path("model").isTextual(), "model", "a model is required");
    checkTools();
    if (chat) {
      checkMessages();
    } else {
      checkInput(openCallsByResponse);
    }
  }

  private void checkTools() throws Rejection {
    if (!body.hasNonNull("tools")) {
      for (String field : List.of("tool_choice", "parallel_tool_calls")) {
        require(!body.hasNonNull(field), field, field + " needs tools");
      }
      return;
    }
    List<String> names = toolNames();
    require(!names.isEmpty(), "tools", "tools is an empty array");
    require(
        !chat || names.size() <= MAX_TOOLS,
        "tools",
        names.size() + " tools are more than " + MAX_TOOLS);
    for (int i = 0; i < names.size(); i++) {
      JsonNode tool = body.path("tools").path(i);
      String at = "tools[" + i + "]";
      require(
          LEGAL_NAME.matcher(names.get(i)).matches(),
          at + (chat ? ".function.name" : ".name"),
          "the name '" + names.get(i) + "' does not match " + LEGAL_NAME);
      require(
          !tool.path("defer_loading").asBoolean() || names.contains("tool_search"),
          at + ".defer_loading",
          "a deferred tool needs tool_search");
    }
    require(
        !names.contains("tool_search")
            || body.path("tools").findValuesAsText("execution").contains("client")
            || body.path("tools").findValuesAsText("defer_loading").contains("true"),
        "tools.tool_search",
        "a hosted tool_search needs a deferred tool");
    for (String name : chosenNames()) {
      require(names.contains(name), "tool_choice", "the choice '" + name + "' is not in tools");
    }
  }

  /** Results must follow their calls directly. */
  private void checkMessages() throws Rejection {
    require(!body.path("messages").isEmpty(), "messages", "messages are required");
    Set<String> open = new HashSet<>();
    for (JsonNode message : body.path("messages")) {
      if (message.path("role").asText().equals("tool")) {
        String id = message.path("tool_call_id").asText();
        require(open.remove(id), "messages", "the result for '" + id + "' has no call");
      } else {
        requireAnswered(open, "messages");
        message.path("tool_calls").forEach(call -> open.add(call.path("id").asText()));
      }
    }
    requireAnswered(open, "messages");
  }

  private void checkInput(Map<String, Set<String>> openCallsByResponse) throws Rejection {
    Set<String> open = new HashSet<>();
    if (body.hasNonNull("previous_response_id")) {
      String id = body.path("previous_response_id").asText();
      require(
          openCallsByResponse.containsKey(id), "previous_response_id", "no response '" + id + "'");
      open.addAll(openCallsByResponse.getOrDefault(id, Set.of()));
    }
    for (JsonNode item : body.path("input")) {
      String id = item.path("call_id").asText();
      switch (item.path("type").asText()) {
        case "function_call", "custom_tool_call" -> open.add(id);
        case "function_call_output", "custom_tool_call_output" ->
            require(open.remove(id), "input", "the result for '" + id + "' has no call");
        default -> {}
      }
    }
    requireAnswered(open, "input");
  }

  private List<String> chosenNames() {
    JsonNode choice = body.path("tool_choice");
    if (choice.path("type").asText().equals("allowed_tools")) {
      return names((chat ? choice.path("allowed_tools") : choice).path("tools"));
    }
    return choice.isObject() ? List.of(name(choice)) : List.of();
  }

  private List<String> names(JsonNode tools) {
    return tools.valueStream().map(this::name).toList();
  }

  private String name(JsonNode tool) {
    String type = tool.path("type").asText();
    return NAMED_TYPES.contains(type)
        ? (chat ? tool.path(type) : tool).path("name").asText()
        : type;
  }

  private static void requireAnswered(Set<String> open, String param) throws Rejection {
    require(open.isEmpty(), param, "the calls " + open + " have no result");
  }

  private static void require(boolean holds, String param, String message) throws Rejection {
    if (!holds) {
      throw new Rejection(param, message);
    }
  }
}
