package dev.toolselect.crossmodule;

import static dev.toolselect.crossmodule.ProviderServer.items;
import static dev.toolselect.crossmodule.ProviderServer.parse;
import static java.util.function.UnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.genai.Chat;
import com.google.genai.Client;
import com.google.genai.types.Content;
import com.google.genai.types.FunctionCall;
import com.google.genai.types.GenerateContentConfig;
import com.google.genai.types.HttpOptions;
import com.google.genai.types.Part;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GoogleRecipeTest {
  private static final String QUESTION = "Look up the details of order 12345";

  private static Recipe recipe;

  @AutoClose private final ProviderServer server = new ProviderServer();

  @AutoClose
  private final Client client =
      Client.builder()
          .vertexAI(false)
          .apiKey("test")
          .httpOptions(HttpOptions.builder().baseUrl(server.url()).build())
          .build();

  private final List<String> ran = new ArrayList<>();

  GoogleRecipeTest() throws IOException {}

  @BeforeAll
  static void compile(@TempDir Path folder) throws Exception {
    recipe = new Recipe(folder, "GenerateContentConfig", "Map.entry(config, answer)", identity());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aToolLoopKeepsItsPrefixAndReachesAToolOutsideTheList(boolean streams) throws Exception {
    queue(streams, call("get_order_details", "{'order_id':'12345'}"));
    queue(streams, call("search_tools", "{'query':'draw contest winners'}"));
    queue(
        streams,
        call("call_tool", "{'name':'draw_contest_winners','arguments':{'contest_id':'c7'}}"));

    runLoop(streams, TicketingCatalog.tools());

    server.assertEachExtendsTheLast("tools", "contents");
    assertThat(declared().stream().map(tool -> tool.get("name").asText()))
        .contains("search_tools", "call_tool", "get_order_details")
        .doesNotContain("draw_contest_winners")
        .hasSizeLessThan(10);
    assertThat(declared()).allMatch(tool -> tool.at("/parametersJsonSchema/properties").isObject());
    assertThat(response(2).at("/response/output").asText())
        .contains("draw_contest_winners", "contest_id");
    assertThat(ran)
        .containsExactly(
            "get_order_details {\"order_id\":\"12345\"}",
            "draw_contest_winners {\"contest_id\":\"c7\"}");
    assertThat(response(3))
        .isEqualTo(
            parse(
                "{\"id\":\"id-call_tool\",\"name\":\"call_tool\",\"response\":{\"output\":\"ok\"}}"));
    assertThat(server.received.get(3).text()).contains("thoughtSignature");
  }

  @Test
  void anExcludedToolRunsByNeitherRoute() throws Exception {
    String arguments = "{'customer_id':'c','identity_verified':true}";
    queue(false, call("delete_customer", arguments));
    queue(false, call("call_tool", "{'name':'delete_customer','arguments':" + arguments + "}"));

    runLoop(false, TicketingCatalog.tools());

    assertThat(ran).isEmpty();
    assertThat(response(1).at("/response/output").asText())
        .isNotBlank()
        .isEqualTo(response(2).at("/response/output").asText());
  }

  @Test
  void aToolNeedsNoSchemaAndACallNoArgumentsOrId() throws Exception {
    queue(false, "{'functionCall':{'name':'last_order'}}");

    runLoop(false, List.of(ToolDefinition.builder("last_order").build()));

    assertThat(declared().get(0).at("/parametersJsonSchema/type").asText()).isEqualTo("object");
    assertThat(ran).containsExactly("last_order {}");
  }

  @SuppressWarnings("unchecked") // The recipe is compiled after this class.
  private void runLoop(boolean streams, List<ToolDefinition> tools) throws Exception {
    var made =
        (Map.Entry<GenerateContentConfig, Function<FunctionCall, Part>>)
            recipe.make(
                ToolSelectors.builder().topK(3).exclude("delete_customer").build(),
                tools,
                QUESTION,
                (name, arguments) -> {
                  ran.add(name + " " + arguments);
                  return "ok";
                });
    queue(streams, "{'text':'Done.'}");
    Chat chat = client.chats.create("gemini-3-flash", made.getKey());
    List<Part> next = List.of(Part.fromText(QUESTION));
    while (!next.isEmpty()) {
      Content message = Content.builder().role("user").parts(next).build();
      List<FunctionCall> calls = new ArrayList<>();
      if (streams) {
        try (var chunks = chat.sendMessageStream(message)) {
          chunks.forEach(chunk -> calls.addAll(chunk.functionCalls()));
        }
      } else {
        calls.addAll(chat.sendMessage(message).functionCalls());
      }
      next = calls.stream().map(made.getValue()).toList();
    }
  }

  private static String call(String name, String arguments) {
    return "{'thoughtSignature':'c2ln','functionCall':{'id':'id-%s','name':'%s','args':%s}}"
        .formatted(name, name, arguments);
  }

  private void queue(boolean streams, String part) {
    String reply =
        "{'candidates':[{'finishReason':'STOP','content':{'role':'model','parts':["
            + part
            + "]}}]}";
    if (streams) {
      server.stream("data: " + reply + "\n\n");
    } else {
      server.reply(reply);
    }
  }

  private List<JsonNode> declared() {
    return items(server.received.get(0).body().at("/tools/0/functionDeclarations"));
  }

  /** Returns the function response that a request ends with. */
  private JsonNode response(int request) {
    JsonNode contents = server.received.get(request).body().get("contents");
    return contents.get(contents.size() - 1).at("/parts/0/functionResponse");
  }
}
