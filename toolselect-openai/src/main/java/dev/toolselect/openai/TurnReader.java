package dev.toolselect.openai;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.request.Turn;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reads the messages and the tool choice of a request for either API. */
final class TurnReader {
  private static final int MAX_CHAT_TOOLS = 128;

  /** Items that stand for others. A reference need not give its type. */
  private static final Set<String> HIDDEN = Set.of("item_reference", "", "compaction");

  private final Turn.Builder turn = Turn.builder();
  private final Map<String, String> ownNames = new HashMap<>();
  private final boolean readsUser;
  private final boolean onlyFunctions;

  private TurnReader(List<SentTool> tools, boolean chat, boolean readsUser) {
    int others = 0;
    for (SentTool tool : tools) {
      if (tool.selectable().isPresent()) {
        ownNames.put(tool.name(), tool.selectable().get().name());
      } else {
        others++;
      }
    }
    // With more other tools than the limit, dropping functions would not bring it under.
    if (chat && others <= MAX_CHAT_TOOLS) {
      turn.toolLimit(MAX_CHAT_TOOLS - others);
    }
    onlyFunctions = others == 0;
    this.readsUser = readsUser;
  }

  /**
   * Returns the request's turn, in which tools have the names that the selector knows them by.
   *
   * @param rest the request's body without its tools
   * @param earlier items that come before the request's own
   * @param ranks false for a turn that keeps every tool that the selector admits
   */
  static Turn read(Object rest, List<?> earlier, List<SentTool> tools, boolean ranks) {
    JsonNode body = Wire.tree(rest);
    if (body.has("tools")) {
      throw new Unreadable("an additional body property replaces them");
    }
    // A reply to unseen messages, such as "yes", would lose the tool in use.
    boolean seesAll = !earlier.isEmpty() || !continues(body);
    TurnReader reader = new TurnReader(tools, body.has("messages"), ranks && seesAll);
    if (!earlier.isEmpty()) {
      reader.items(Wire.tree(earlier));
    }
    reader.items(body.has("messages") ? body.path("messages") : body.path("input"));
    reader.choice(
        body.path("tool_choice"),
        body.path("input").valueStream().anyMatch(item -> Wire.isA("additional_tools", item)));
    return reader.turn.build();
  }

  /** Whether some of the conversation is held by the service, or encrypted. */
  private static boolean continues(JsonNode body) {
    return body.hasNonNull("previous_response_id")
        || body.hasNonNull("conversation")
        || body.path("input")
            .valueStream()
            .filter(item -> !item.has("role"))
            .anyMatch(item -> HIDDEN.contains(item.path("type").asText("")));
  }

  private void items(JsonNode items) {
    if (items.isTextual()) {
      user(items);
    } else {
      list(items, "the conversation").forEach(this::item);
    }
  }

  private void item(JsonNode item) {
    if (!item.isObject()) {
      throw new Unreadable("a message is not an object");
    }
    if (item.path("role").asText().equals("user")) {
      user(item.path("content"));
    } else if (item.path("role").asText().equals("assistant")) {
      turn.assistant(text(item.path("content")));
    } else if (Wire.isA("function_call", item)) {
      called(item);
    } else if (Wire.isA("tool_search_output", item)) {
      item.path("tools").forEach(tool -> note(tool.path("name").asText(), turn::called));
    }
    for (JsonNode call : list(item.path("tool_calls"), "tool_calls")) {
      if (call.has("function") || Wire.isA("function", call)) {
        called(call);
      }
    }
  }

  private void user(JsonNode content) {
    if (readsUser) {
      turn.user(text(content));
    }
  }

  private static String text(JsonNode content) {
    return content.isTextual()
        ? content.asText()
        : list(content, "a message's content")
            .valueStream()
            .map(part -> part.path("text"))
            .filter(JsonNode::isTextual)
            .map(JsonNode::asText)
            .collect(Collectors.joining("\n"));
  }

  private void called(JsonNode call) {
    note(Wire.functionName(call, "a function call"), turn::called);
  }

  private void choice(JsonNode choice, boolean toolsInInput) {
    if (Wire.isA("function", choice)) {
      note(Wire.functionName(choice, "tool_choice"), turn::forced);
    } else {
      // Lists of allowed tools are nested differently in each API.
      choice.findValuesAsText("name").forEach(name -> note(name, turn::forced));
    }
    // The choice would be lost with the last tool, though it is specific or governs other tools.
    boolean matters = choice.isObject() || (choice.isTextual() && toolsInInput);
    turn.callRequired(choice.asText().equals("required") || (matters && onlyFunctions));
  }

  private void note(String sentName, Consumer<String> action) {
    String own = ownNames.get(sentName);
    if (own != null) {
      action.accept(own);
    }
  }

  private static JsonNode list(JsonNode node, String what) {
    if (!node.isArray() && !node.isMissingNode() && !node.isNull()) {
      throw new Unreadable(what + " is not a list");
    }
    return node;
  }
}
