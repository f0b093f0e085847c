package dev.toolselect.testservers;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ScriptedModelTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final String CHAT = "/chat/completions";
  private static final String RESPONSES = "/responses";
  private static final String USER = "{'role':'user','content':'hi'}";
  private static final String ASK = "'messages':[" + USER + "]";
  private static final String CALL = "{'role':'assistant','tool_calls':[{'id':'c'}]}";
  private static final String RESULT = "{'role':'tool','tool_call_id':'c'}";
  private static final String A = "{'type':'function','function':{'name':'a'}}";
  private static final String B = "{'type':'function','function':{'name':'b'}}";
  private static final String FLAT_A = "{'type':'function','name':'a'}";
  private static final String FLAT_B = "{'type':'function','name':'b'}";

  static Stream<Arguments> rejected() {
    String withA = ASK + ",'tools':[" + A + "],'tool_choice':";
    String withFlatA = "'tools':[" + FLAT_A + "],'tool_choice':";
    return Stream.of(
        arguments(CHAT, ASK + ",'tools':[]", "tools"),
        arguments(CHAT, ASK + ",'tools':[" + tools(129) + "]", "tools"),
        arguments(CHAT, ASK + ",'tools':[" + named("a.b") + "]", "tools[0].function.name"),
        arguments(CHAT, ASK + ",'tools':[" + named("a".repeat(65)) + "]", "tools[0].function.name"),
        arguments(CHAT, ASK + ",'tools':[" + FLAT_A + "]", "tools[0].function.name"),
        arguments(CHAT, ASK + ",'tool_choice':'auto'", "tool_choice"),
        arguments(CHAT, ASK + ",'parallel_tool_calls':false", "parallel_tool_calls"),
        arguments(CHAT, withA + B, "tool_choice"),
        arguments(
            CHAT,
            withA + "{'type':'allowed_tools','allowed_tools':{'tools':[" + A + "," + B + "]}}",
            "tool_choice"),
        arguments(CHAT, "'messages':[" + RESULT + "]", "messages"),
        arguments(CHAT, "'messages':[" + CALL + "]", "messages"),
        arguments(CHAT, "'messages':[" + CALL + "," + USER + "," + RESULT + "]", "messages"),
        arguments(RESPONSES, "'tools':[]", "tools"),
        arguments(RESPONSES, "'tools':[" + A + "]", "tools[0].name"),
        arguments(
            RESPONSES,
            "'tools':[{'type':'function','name':'a','defer_loading':true}]",
            "tools[0].defer_loading"),
        arguments(RESPONSES, "'tools':[{'type':'tool_search'}]", "tools.tool_search"),
        arguments(RESPONSES, "'tool_choice':'required'", "tool_choice"),
        arguments(RESPONSES, withFlatA + FLAT_B, "tool_choice"),
        arguments(
            RESPONSES,
            withFlatA + "{'type':'allowed_tools','tools':[" + FLAT_B + "]}",
            "tool_choice"),
        arguments(RESPONSES, "'input':[{'type':'function_call','call_id':'c'}]", "input"),
        arguments(RESPONSES, "'input':[{'type':'function_call_output','call_id':'c'}]", "input"),
        arguments(RESPONSES, "'previous_response_id':'resp_9'", "previous_response_id"));
  }

  @ParameterizedTest(name = "{index}: {0} {2}")
  @MethodSource("rejected")
  void rejectsWhatTheServiceDoesAndKeepsItsAnswer(String path, String fields, String param)
      throws Exception {
    try (ScriptedModel model = ScriptedModel.start().thenSay("hello")) {
      HttpResponse<String> answer = post(model, path, fields);

      assertThat(answer.statusCode()).isEqualTo(400);
      assertThat(json(answer).at("/error/type").asText()).isEqualTo("invalid_request_error");
      assertThat(json(answer).at("/error/param").asText()).isEqualTo(param);
      assertThat(post(model, CHAT, ASK).body()).contains("hello");
    }
  }

  @Test
  void answersInOrderAndRecordsTheTools() throws Exception {
    try (ScriptedModel model = ScriptedModel.start().thenCall("a", "{}").thenSay("done")) {
      JsonNode first = json(post(model, CHAT, ASK + ",'tools':[" + A + "," + tools(127) + "]"));
      JsonNode second = json(post(model, CHAT, "'messages':[" + CALL + "," + RESULT + "]"));

      assertThat(first.at("/choices/0/message/tool_calls/0/function/name").asText()).isEqualTo("a");
      assertThat(second.at("/choices/0/message/content").asText()).isEqualTo("done");
      assertThat(model.toolsSent()).extracting(List::size).containsExactly(128, 0);
      assertThat(model.bodies().get(1).path("messages")).hasSize(2);
    }
  }

  @Test
  void responsesTakesMoreToolsThanChat() throws Exception {
    String tools = "'tools':[" + (FLAT_A + ",").repeat(128) + FLAT_B + "]";
    try (ScriptedModel model = ScriptedModel.start().thenSay("hello")) {
      assertThat(post(model, RESPONSES, tools).statusCode()).isEqualTo(200);
    }
  }

  @Test
  void streamsArgumentsInPieces() throws Exception {
    try (ScriptedModel model = ScriptedModel.start().thenCall("a", "[12]")) {
      assertThat(post(model, CHAT, ASK + ",'stream':true,'tools':[" + A + "]").body())
          .containsSubsequence("\"name\":\"a\"", "\"[1\"", "\"2]\"", ":\"tool_calls\"")
          .endsWith("data: [DONE]\n\n");
    }
  }

  @Test
  void remembersTheCallOfAPreviousResponse() throws Exception {
    try (ScriptedModel model = ScriptedModel.start().thenCall("a", "{}").thenSay("done")) {
      post(model, RESPONSES, "'input':'hi','tools':[" + FLAT_A + ",{'type':'web_search'}]");
      String next = "'previous_response_id':'resp_1','input':";
      String result = "[{'type':'function_call_output','call_id':'call_1'}]";

      assertThat(post(model, RESPONSES, next + "'hi'").statusCode()).isEqualTo(400);
      assertThat(post(model, RESPONSES, next + result).body()).contains("done");
      assertThat(model.toolsSent().get(0)).containsExactly("a", "web_search");
    }
  }

  @Test
  void failsWhenItCannotFollowTheScript() throws Exception {
    ScriptedModel model = ScriptedModel.start().thenCall("b", "{}").thenCall("b", "{}");
    String forcesA = ",'tools':[" + A + "," + B + "],'tool_choice':" + A;
    for (String tools : List.of(",'tools':[" + A + "]", forcesA, "")) {
      assertThat(post(model, CHAT, ASK + tools).statusCode()).isEqualTo(400);
    }

    assertThatThrownBy(model::close)
        .hasMessageContaining("request 1: the script calls b")
        .hasMessageContaining("request 2: the script calls b")
        .hasMessageContaining("request 3: the script has no answer left");
  }

  private static String named(String name) {
    return "{'type':'function','function':{'name':'" + name + "'}}";
  }

  private static String tools(int count) {
    return IntStream.range(0, count).mapToObj(i -> named("t" + i)).collect(joining(","));
  }

  private static HttpResponse<String> post(ScriptedModel model, String path, String fields)
      throws Exception {
    String body = ("{'model':'m'," + fields + "}").replace('\'', '"');
    return HTTP.send(
        HttpRequest.newBuilder(URI.create(model.baseUrl() + path))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static JsonNode json(HttpResponse<String> answer) throws Exception {
    return new ObjectMapper().readTree(answer.body());
  }
}
