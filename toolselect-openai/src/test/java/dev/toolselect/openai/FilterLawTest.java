package dev.toolselect.openai;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.openai.client.OpenAIClient;
import com.openai.core.ObjectMappers;
import com.openai.core.Params;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.responses.ResponseCreateParams;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;

/** Generated requests go through the SDK's types and its client, and are compared as received. */
class FilterLawTest {
  private static final ObjectMapper JSON = ObjectMappers.jsonMapper();
  private static final List<String> WORDS = List.of("rain", "money", "garage", "room", "pizza");

  private final ScriptedModel model = ScriptedModel.start();
  private final OpenAIClient client = Shop.client(model);
  private final ToolSelector selector = Shop.bestOne().build();

  @AfterProperty
  void stop() {
    client.close();
    model.close();
  }

  @Property(tries = 200, seed = "20261221")
  void onlyUnneededFunctionsGo(@ForAll boolean chat, @ForAll long seed) throws Exception {
    Generated request = new Generated(chat, new Random(seed));
    model.thenSay("ok");

    Params sent = chat ? sendChat(request.body) : sendResponses(request.body);

    ObjectNode received = (ObjectNode) model.bodies().get(model.bodies().size() - 1);
    ObjectNode expected = request.body.deepCopy();
    List<JsonNode> kept = received.path("tools").valueStream().toList();
    if (kept.isEmpty()) {
      expected.remove(List.of("tools", "tool_choice", "parallel_tool_calls"));
    } else {
      expected.withArray("tools").removeIf(tool -> !kept.contains(tool));
    }
    assertThat(received).isEqualTo(expected);
    assertThat(kept).containsAll(request.needed);
    if (request.body.path("tool_choice").asText().equals("required")) {
      assertThat(kept).isNotEmpty();
    } else {
      assertThat(kept.size()).isLessThanOrEqualTo(request.needed.size() + 1);
    }
    assertThat(sent._headers().values("X-Trace")).containsExactly("1");
    assertThat(sent._queryParams().values("tenant")).containsExactly("2");
  }

  private Params sendChat(JsonNode body) throws Exception {
    ChatCompletionCreateParams params =
        ChatCompletionCreateParams.builder()
            .body(JSON.treeToValue(body, ChatCompletionCreateParams.Body.class))
            .putAdditionalHeader("X-Trace", "1")
            .putAdditionalQueryParam("tenant", "2")
            .build();
    ChatCompletionCreateParams filtered = OpenAiTools.filter(selector, params);
    client.chat().completions().create(filtered);
    return filtered;
  }

  private Params sendResponses(JsonNode body) throws Exception {
    ResponseCreateParams params =
        ResponseCreateParams.builder()
            .body(JSON.treeToValue(body, ResponseCreateParams.Body.class))
            .putAdditionalHeader("X-Trace", "1")
            .putAdditionalQueryParam("tenant", "2")
            .build();
    ResponseCreateParams filtered = OpenAiTools.filter(selector, params);
    client.responses().create(filtered);
    return filtered;
  }

  /** A valid request, and the tools that it must keep. */
  private static final class Generated {
    final ObjectNode body;
    final Set<JsonNode> needed = new HashSet<>();
    private final boolean chat;
    private final Random random;
    private final List<String> offered = new ArrayList<>();

    Generated(boolean chat, Random random) throws Exception {
      this.chat = chat;
      this.random = random;
      body = json("{'model':'m','future':{'big':12345678901234567890123,'none':null}}");
      addTools(body.putArray("tools"));
      addMessages(body.putArray(chat ? "messages" : "input"));
      addChoice();
      if (random.nextBoolean()) {
        body.put("parallel_tool_calls", false);
      }
    }

    private void addTools(ArrayNode tools) throws Exception {
      for (String word : WORDS) {
        if (offered.isEmpty() || random.nextInt(4) > 0) {
          offered.add(word);
          tools.add(function(word));
        }
      }
      List<String> others =
          chat
              ? List.of("{'type':'custom','custom':{'name':'sql'}}", "{'type':'future','a':[1]}")
              : List.of(
                  "{'type':'custom','name':'sql'}",
                  "{'type':'future','a':[1]}",
                  "{'type':'web_search'}",
                  "{'type':'namespace','name':'crm','description':'d','tools':"
                      + "[{'type':'function','name':'inner'}]}");
      for (String other : others) {
        if (random.nextInt(5) == 0) {
          boolean builtIn = !json(other).toString().contains("name");
          tools.insert(random.nextInt(tools.size() + 1), builtIn ? need(json(other)) : json(other));
        }
      }
      if (!chat && random.nextInt(5) == 0) {
        tools.add(need(json("{'type':'tool_search'}")));
        tools.add(need(function("later").put("defer_loading", true)));
      }
    }

    private void addMessages(ArrayNode messages) throws Exception {
      messages.add(json("{'role':'developer','content':'pizza'}"));
      for (int turn = random.nextInt(3); turn >= 0; turn--) {
        String word = random.nextBoolean() ? "hello" : WORDS.get(random.nextInt(WORDS.size()));
        String parts = "[{'type':'future'},{'type':'%stext','text':'%s'}]";
        String content =
            random.nextBoolean() ? "'" + word + "'" : parts.formatted(chat ? "" : "input_", word);
        messages.add(json("{'role':'user','content':" + content + "}"));
        if (turn == 0 && offered.contains(word)) {
          need(function(word));
        }
        if (random.nextInt(3) == 0) {
          addCall(messages, "c" + turn, anyNeeded());
        }
      }
    }

    private void addCall(ArrayNode messages, String id, String name) throws Exception {
      String call =
          chat
              ? "{'role':'assistant','tool_calls':[{'id':'%s','type':'function',"
                  + "'function':{'name':'%s','arguments':'{}'}}]}"
              : "{'type':'function_call','call_id':'%s','name':'%s','arguments':'{}'}";
      String result =
          chat
              ? "{'role':'tool','tool_call_id':'%s','content':'garage'}"
              : "{'type':'function_call_output','call_id':'%s','output':'garage'}";
      messages.add(json(call.formatted(id, name))).add(json(result.formatted(id)));
    }

    private void addChoice() throws Exception {
      switch (random.nextInt(6)) {
        case 0 -> body.put("tool_choice", "auto");
        case 1 -> body.put("tool_choice", "none");
        case 2 -> body.put("tool_choice", "required");
        case 3 -> body.set("tool_choice", reference(anyNeeded()));
        case 4 -> {
          ObjectNode choice = body.putObject("tool_choice").put("type", "allowed_tools");
          ObjectNode allowed = chat ? choice.putObject("allowed_tools") : choice;
          ArrayNode tools = allowed.put("mode", "auto").putArray("tools");
          tools.add(reference(anyNeeded())).add(reference(anyNeeded()));
        }
        default -> {}
      }
    }

    private String anyNeeded() throws Exception {
      String name = offered.get(random.nextInt(offered.size()));
      need(function(name));
      return name;
    }

    private JsonNode need(JsonNode tool) {
      needed.add(tool);
      return tool;
    }

    private ObjectNode function(String name) throws Exception {
      ObjectNode tool = reference(name);
      (chat ? tool.withObject("function") : tool)
          .put("strict", false)
          .put("future", 1)
          .set("parameters", json("{'type':'object','properties':{}}"));
      return tool;
    }

    private ObjectNode reference(String name) throws Exception {
      String field = "'name':'" + name + "'";
      return json("{'type':'function'," + (chat ? "'function':{" + field + "}" : field) + "}");
    }

    private static ObjectNode json(String text) throws Exception {
      return (ObjectNode) JSON.readTree(text.replace('\'', '"'));
    }
  }
}
