package dev.toolselect.core.request;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A client's conversation in one format, and its provider's rules for what a filter makes of it.
 */
final class Chat {
  enum Format {
    ANTHROPIC,
    RESPONSES
  }

  private static final ObjectMapper JSON = new ObjectMapper();

  final List<String> tools =
      new ArrayList<>(IntStream.range(0, 60).mapToObj(i -> "do_w" + i).toList());
  ArrayNode history = JSON.createArrayNode();
  String model;

  /** The tool that the next request forces, or "". */
  String forced = "";

  private final Format format;

  Chat(Format format) {
    this.format = format;
    this.model = format == Format.RESPONSES ? "gpt-6.2" : "claude-opus-5-5";
  }

  private String pick(String anthropic, String responses) {
    return format == Format.ANTHROPIC ? anthropic : responses;
  }

  static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (JsonProcessingException e) {
      throw new AssertionError(e);
    }
  }

  private Chat add(String messages) {
    history.addAll((ArrayNode) parse('[' + messages.replace('\'', '"') + ']'));
    return this;
  }

  Chat say(String role, String text) {
    String part = pick("{'type':'text','text':'%s'}", "{'type':'input_text','text':'%s'}");
    return add("{'role':'" + role + "','content':[" + part.formatted(text) + "]}");
  }

  /** Adds the model's thinking and call, and the result. */
  Chat call(String tool, String result) {
    return add(
        pick(
                "{'role':'assistant','content':[{'type':'thinking','thinking':'t','signature':'s'},{'type':'tool_use','id':'c','name':'%s','input':{}}]},"
                    + "{'role':'user','content':[{'type':'tool_result','tool_use_id':'c','content':'%s'}]}",
                "{'type':'reasoning'},{'type':'function_call','name':'%s'},{'type':'function_call_output','output':'%s'}")
            .formatted(tool, result));
  }

  String body() {
    String shape = pick("{'name':'%s','input_schema':{}}", "{'type':'function','name':'%s'}");
    String list =
        tools.stream()
            .map(name -> shape.formatted(name))
            .collect(Collectors.joining(",", "[", "]"));
    return pick(
            "{'model':'%s','tools':%s,'messages':%s%s}", "{'model':'%s','tools':%s,'input':%s%s}")
        .formatted(
            model,
            list,
            history,
            forced.isEmpty()
                ? ""
                : ",'tool_choice':{'type':'%s','name':'%s'}"
                    .formatted(pick("tool", "function"), forced))
        .replace('\'', '"');
  }

  ArrayNode messages(JsonNode request) {
    return (ArrayNode) request.get(pick("messages", "input"));
  }

  JsonNode declared(JsonNode request) {
    return request.path("tools");
  }

  /** Returns what a cache and a thinking block's signature cover: the tools, then each message. */
  List<JsonNode> prefix(JsonNode request) {
    return Stream.concat(Stream.of(declared(request)), messages(request).valueStream()).toList();
  }

  /** Checks that the provider takes a request, and returns the tools in view at its end. */
  Set<String> view(JsonNode request) {
    List<String> declared = declared(request).findValuesAsText("name");
    Set<String> view = new HashSet<>();
    declared(request)
        .valueStream()
        .filter(tool -> !tool.has("defer_loading"))
        .forEach(tool -> view.add(tool.findValue("name").asText()));
    assertThat(view).as("not all are deferred").isNotEmpty();
    ArrayNode messages = messages(request);
    for (int i = 0; i < messages.size(); i++) {
      for (String name : messages.get(i).path("tools").findValuesAsText("name")) {
        assertThat(view.add(name)).as("%s is defined once", name).isTrue();
      }
      if (format != Format.RESPONSES && messages.get(i).path("role").asText().equals("system")) {
        assertThat(messages.get(i - 1).path("role").asText()).isIn("user", "system");
        assertThat(messages.path(i + 1).path("role").asText()).isIn("", "assistant", "system");
        for (JsonNode block : messages.get(i).get("content")) {
          for (String name : block.findValuesAsText("name")) {
            assertThat(declared).contains(name);
            boolean removes = block.toString().contains("emoval");
            assertThat(removes ? view.remove(name) : view.add(name))
                .as("%s changes", name)
                .isTrue();
          }
        }
      }
    }
    return view;
  }
}
