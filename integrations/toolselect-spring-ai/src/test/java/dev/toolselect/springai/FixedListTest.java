package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.springai.Desk.Mode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClient.ChatClientRequestSpec;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.tool.annotation.Tool;

/** Lists that stay the same through a conversation, with a real client. */
class FixedListTest {
  private static final String REFUND = "Refund my order";
  private static final String BOUND = "claude-opus-5-5";
  private static final List<String> FIXED = List.of("search_tools", "call_tool", "process_refund");

  @AutoClose private final Desk desk = new Desk();
  private final ToolSelector selector = desk.selector().exclude("send_*").build();

  /** Without {@code -parameters}, the schema names a parameter by its position. */
  static final class Taxis {
    @Tool(description = "Book a taxi.")
    int taxi(int arg0) {
      return 100 + arg0;
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyRequestOfTwoTurnsHasTheSameTools(Mode mode) {
    desk.model
        .thenSay("Which one?")
        .thenCall("search_tools", "{\"query\":\"book a taxi, send an email\"}")
        .thenCall("call_tool", "{\"name\":\"taxi\",\"arguments\":{\"arg0\":\"two\"}}")
        .thenCall("call_tool", "{\"name\":\"taxi\",\"arguments\":{\"arg0\":2}}")
        .thenCall("call_tool", "{\"name\":\"send_email\"}")
        .thenCall("call_tool", "{\"name\":\"list_events\"}")
        .thenCallUnsent("get_weather", "{}")
        .thenSay("Booked.");
    ChatClient chat = client(ToolSelectionAdvisor.builder(selector).fixedList(true), 20);

    mode.ask(prompt(chat, REFUND));
    assertThat(mode.ask(prompt(chat, "Book a taxi"))).isEqualTo("Booked.");

    assertThat(desk.model.toolsSent()).hasSize(8).containsOnly(FIXED);
    assertThat(desk.model.bodies().stream().map(body -> body.path("tools").toString()).distinct())
        .hasSize(1);
    List<String> results = desk.results();
    assertThat(results.get(0)).contains("taxi", "arg0").doesNotContain("send_email");
    assertThat(results.get(1)).contains("arguments.arg0 must be of type \"integer\"");
    assertThat(results.get(2)).isEqualTo("102");
    assertThat(results.get(3)).contains("Nothing was run");
    assertThat(desk.runs).containsExactly("list_events for ann", "get_weather for ann");
  }

  @Test
  void theListOutlivesAChangedRankingAndTheMemorysWindow() {
    AtomicBoolean failing = new AtomicBoolean();
    ToolSelector flaky =
        desk.selector()
            .ranker(
                context -> {
                  float[] scores = new float[context.tools().size()];
                  for (int i = 0; i < scores.length; i++) {
                    scores[i] = context.tools().get(i).name().equals("process_refund") ? 1 : 0;
                  }
                  return failing.get() ? new float[0] : scores;
                })
            .build();
    ChatClient chat = client(ToolSelectionAdvisor.builder(flaky).fixedList(true), 2);

    for (String message : List.of(REFUND, "The weather?", "Concerts?", "A taxi?")) {
      desk.model.thenSay("Yes.");
      Mode.CALL.ask(prompt(chat, message));
      failing.set(true);
    }

    assertThat(desk.model.toolsSent()).containsOnly(FIXED);
  }

  @Test
  void aModelThatBindsItsThinkingGetsAllAdmittedTools() {
    desk.model.thenCallUnsent("send_email", "{}").thenSay("No.");

    ChatClientResponse response =
        ChatClient.create(desk.chatModel(desk.options().model(BOUND)))
            .prompt(REFUND)
            .tools(desk.tools)
            .advisors(Desk.eachStep(selector).build())
            .call()
            .chatClientResponse();

    assertThat(desk.model.toolsSent())
        .containsOnly(List.of("list_events", "get_weather", "process_refund"));
    assertThat(desk.runs).isEmpty();
    assertThat(ToolSelectionAdvisor.selection(response.context()).orElseThrow().fallback())
        .map(Fallback::reason)
        .contains(Fallback.Reason.BOUND_THINKING);
  }

  @Test
  void overTheLimitSuchAModelGetsAFixedList() {
    desk.model.thenSay("Yes.");
    var advisor = ToolSelectionAdvisor.builder(selector).model(BOUND).toolLimit(3);
    Mode.CALL.ask(prompt(client(advisor, 20), REFUND));
    assertThat(desk.model.toolsSent()).containsOnly(FIXED);
  }

  @Test
  void signedThinkingCountsOnlyWithoutAName() {
    AssistantMessage signed =
        AssistantMessage.builder().content("Hi").properties(Map.of("signature", "s")).build();
    for (String model : List.of("", "claude-sonnet-4-5")) {
      desk.model.thenSay("Yes.");
      ChatClient.create(desk.chatModel(desk.options().model(model)))
          .prompt()
          .messages(new UserMessage("Hello"), signed, new UserMessage(REFUND))
          .tools(desk.tools)
          .advisors(Desk.eachStep(selector).build())
          .call()
          .content();
    }
    assertThat(desk.model.toolsSent()).map(List::size).containsExactly(3, 1);
  }

  private ChatClient client(ToolSelectionAdvisor.Builder advisor, int window) {
    ChatMemory memory = MessageWindowChatMemory.builder().maxMessages(window).build();
    return desk.client()
        .defaultAdvisors(MessageChatMemoryAdvisor.builder(memory).build(), advisor.build())
        .build();
  }

  private static ChatClientRequestSpec prompt(ChatClient chat, String message) {
    return chat.prompt(message)
        .tools(new Taxis())
        .toolContext(Map.of("user", "ann"))
        .advisors(advisors -> advisors.param(ChatMemory.CONVERSATION_ID, "one"));
  }
}
