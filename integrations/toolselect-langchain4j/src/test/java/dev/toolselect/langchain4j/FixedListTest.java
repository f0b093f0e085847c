package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.EMAIL;
import static dev.toolselect.langchain4j.Fixtures.NEW_SUBJECT;
import static dev.toolselect.langchain4j.Fixtures.REFUND;
import static dev.toolselect.langchain4j.Fixtures.WEATHER;
import static dev.toolselect.langchain4j.Fixtures.ask;
import static dev.toolselect.langchain4j.Fixtures.offering;
import static dev.toolselect.langchain4j.Fixtures.openAi;
import static dev.toolselect.langchain4j.Fixtures.service;
import static dev.toolselect.langchain4j.Fixtures.tool;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.agent.tool.P;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolMemoryId;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.ChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.MemoryId;
import dev.langchain4j.service.UserMessage;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.langchain4j.Fixtures.Assistant;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lists that stay the same through a conversation, with a real AI service. */
class FixedListTest {
  private static final String FIRST = "refund my order";
  private static final List<String> FIXED = List.of("search_tools", "call_tool", "refund_order");

  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  private final SelectingToolProvider.Builder tools =
      SelectingToolProvider.builder(ToolSelectors.builder().topK(1).exclude("send_*").build())
          .toolProvider(offering(List.of(WEATHER, REFUND, EMAIL, tool("files.read", "Read"))))
          .tools(new Taxis());

  interface Chats {
    String chat(@MemoryId String id, @UserMessage String message);
  }

  static final class Taxis {
    @Tool("Book a taxi")
    String taxi(@ToolMemoryId Object memoryId, @P(name = "seats") int seats) {
      return seats + " for " + memoryId;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyRequestOfTwoTurnsHasTheSameTools(boolean streaming) {
    model
        .thenSay("Which one?")
        .thenCall("search_tools", "{\"query\":\"book a taxi, send an email\"}")
        .thenCall("call_tool", "{\"name\":\"taxi\",\"arguments\":{\"seats\":\"two\"}}")
        .thenCall("call_tool", "{\"name\":\"taxi\",\"arguments\":{\"seats\":2}}")
        .thenCall("call_tool", "{\"name\":\"send_email\"}")
        .thenCall("call_tool", "{\"name\":\"" + ToolNames.legal("files.read") + "\"}")
        .thenCallUnsent("get_weather", "{}")
        .thenSay("Booked.");
    SelectingToolProvider provider = tools.fixedList(true).build();
    Assistant assistant =
        service(model)
            .toolProvider(provider)
            .hallucinatedToolNameStrategy(provider::answerMiss)
            .build();

    ask(assistant, streaming, FIRST);
    assertThat(ask(assistant, streaming, "book a taxi")).isEqualTo("Booked.");

    assertThat(model.toolsSent()).hasSize(8).containsOnly(FIXED);
    assertThat(model.bodies().stream().map(body -> body.path("tools").toString()).distinct())
        .hasSize(1);
    JsonNode last = model.bodies().get(7);
    List<String> results =
        last.path("messages")
            .valueStream()
            .filter(message -> message.path("role").asText().equals("tool"))
            .map(message -> message.path("content").asText())
            .toList();
    assertThat(results.get(0)).contains("taxi", "seats").doesNotContain("send_email");
    assertThat(results.get(1)).contains("arguments.seats must be of type \"integer\"");
    assertThat(results.get(2)).isEqualTo("2 for default");
    assertThat(results.get(3)).contains("Nothing was run");
    assertThat(results).endsWith("ran files.read", "ran get_weather");
  }

  @Test
  void withAMemoryIdTheListOutlivesTheWindow() {
    model.thenSay("1").thenSay("2").thenSay("3").thenSay("4");
    Chats chats =
        AiServices.builder(Chats.class)
            .chatModel(openAi(model).build())
            .chatMemoryProvider(id -> MessageWindowChatMemory.withMaxMessages(2))
            .toolProvider(tools.fixedList(true).build())
            .build();

    chats.chat("ann", FIRST);
    chats.chat("bob", NEW_SUBJECT);
    chats.chat("ann", NEW_SUBJECT);
    chats.chat("ann", "book a taxi");

    assertThat(model.toolsSent())
        .containsExactly(FIXED, List.of("search_tools", "call_tool", "get_weather"), FIXED, FIXED);
  }

  @Test
  void aModelThatBindsItsThinkingGetsAllAdmittedToolsUnlessItsNameIsOverridden() {
    tools.fixedList(false).searchTools(false);
    model.thenSay("1").thenSay("2");
    for (SelectingToolProvider provider : List.of(tools.build(), tools.model("gpt-4o").build())) {
      AiServices.builder(Assistant.class)
          .chatModel(openAi(model).modelName("gpt-6.2").build())
          .toolProvider(provider)
          .build()
          .chat(FIRST);
    }
    assertThat(model.toolsSent()).map(List::size).containsExactly(4, 1);
  }

  @Test
  void signedThinkingOfAnUnnamedModelHoldsTheLoopsListAndStopsSelectionAfterIt() {
    List<Integer> sizes = new ArrayList<>();
    ToolExecutionRequest call =
        ToolExecutionRequest.builder().id("1").name("refund_order").arguments("{}").build();
    ChatModel unnamed =
        new ChatModel() {
          @Override
          public ChatResponse doChat(ChatRequest request) {
            sizes.add(request.toolSpecifications().size());
            AiMessage answer =
                AiMessage.builder()
                    .text("Next I will " + NEW_SUBJECT)
                    .toolExecutionRequests(sizes.size() == 1 ? List.of(call) : List.of())
                    .attributes(Map.of("thinking_signature", "s"))
                    .build();
            return ChatResponse.builder().aiMessage(answer).build();
          }
        };
    Assistant assistant =
        service(model)
            .chatModel(unnamed)
            .toolProvider(tools.fixedList(false).searchTools(false).build())
            .build();

    assistant.chat(FIRST);
    assistant.chat(FIRST);

    assertThat(sizes).containsExactly(1, 1, 4);
  }
}
