package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.springai.Desk.Mode;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.ToolCallingAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.messages.ToolResponseMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.ToolCallbackProvider;
import org.springframework.ai.tool.annotation.Tool;
import reactor.core.scheduler.Schedulers;

/** The real client, tool loop and OpenAI model, against a scripted server. */
class ChatClientTest {
  private static final List<String> WEATHER = List.of("get_weather");
  private static final List<String> REFUND = List.of("process_refund");

  @AutoClose private final Desk desk = new Desk();
  private final ChatMemory memory = MessageWindowChatMemory.builder().build();
  private final ToolSelectionAdvisor advisor = Desk.eachStep(desk.selector().build()).build();

  @ParameterizedTest
  @EnumSource
  void selectsForEachModelCallWithItsHistory(Mode mode) {
    desk.model.thenCall("get_weather", "{}").thenCall("get_weather", "{}").thenSay("Where else?");
    desk.model.thenCall("get_weather", "{}").thenSay("Rain.");
    desk.model.thenCall("process_refund", "{}").thenSay("Refunded.");
    ChatClient chat = chat(advisor, MessageChatMemoryAdvisor.builder(memory).build());

    assertThat(mode.ask(chat.prompt("What is the weather forecast?"))).isEqualTo("Where else?");
    assertThat(mode.ask(chat.prompt("London"))).isEqualTo("Rain.");
    assertThat(
            mode.ask(
                chat.prompt(
                    "Refund the ticket order placed last Monday for two front row balcony seats")))
        .isEqualTo("Refunded.");

    assertThat(desk.model.toolsSent().get(0)).isEqualTo(WEATHER);
    assertThat(desk.model.toolsSent()).allSatisfy(sent -> assertThat(sent).hasSizeBetween(1, 2));
    assertThat(desk.runs)
        .containsExactly("get_weather", "get_weather", "get_weather", "process_refund");
    assertThat(desk.selections).hasSize(7);
  }

  @ParameterizedTest
  @EnumSource
  void readsTheMemoryThatIsInsideTheLoop(Mode mode) {
    desk.model.thenCall("send_email", "{}").thenSay("Sent.").thenSay("Where?").thenSay("Rain.");
    ChatClient chat =
        chat(Desk.eachStep(desk.selector().build()).memory(memory).build(), memoryInsideTheLoop());

    mode.ask(chat.prompt("Send an email"));
    mode.ask(chat.prompt("Now tell me what the weather forecast looks like for tomorrow"));
    mode.ask(chat.prompt("London"));

    List<String> both = List.of("get_weather", "send_email");
    assertThat(desk.model.toolsSent())
        .hasSize(4)
        .startsWith(List.of("send_email"))
        .endsWith(both, both);
    assertThat(desk.model.toolsSent().get(1)).contains("send_email").hasSizeLessThan(3);
  }

  @ParameterizedTest
  @EnumSource
  void sendsAllToolsWhenTheHistoryIsHidden(Mode mode) {
    desk.model.thenSay("Refunded.");

    mode.ask(chat(advisor, memoryInsideTheLoop()).prompt("Refund my order"));

    assertThat(desk.model.toolsSent().get(0)).hasSameSizeAs(desk.tools);
    assertThat(desk.model.bodies().get(0).path("messages")).hasSize(1);
  }

  @Test
  void orderCanFollowAMemoryThatWasMoved() {
    desk.model.thenSay("Refunded.");
    int late = ToolCallingAdvisor.DEFAULT_ORDER - 2;

    Mode.CALL.ask(
        chat(
                Desk.eachStep(desk.selector().build()).order(late + 1).build(),
                MessageChatMemoryAdvisor.builder(memory).order(late).build())
            .prompt("Refund my order"));

    assertThat(desk.model.toolsSent()).containsExactly(REFUND);
  }

  @Test
  void keepsACalledTool() {
    desk.model.thenSay("Refunded.");
    List<Message> messages = afterCalling("send_email", "Refund my order");

    Mode.CALL.ask(chat(advisor).prompt().messages(messages));

    assertThat(desk.model.toolsSent().get(0))
        .contains("process_refund", "send_email")
        .doesNotContain("list_events");
  }

  @Test
  void yesGetsTheToolThatTheModelOffered() {
    desk.model.thenSay("Refunded.");
    List<Message> messages =
        List.of(new AssistantMessage("Shall I refund your order?"), new UserMessage("yes"));

    Mode.CALL.ask(chat(advisor).prompt().messages(messages));

    assertThat(desk.model.toolsSent()).containsExactly(REFUND);
  }

  @Test
  void aCallDoesNotBringBackAnExcludedTool() {
    desk.model.thenSay("Refunded.");
    ToolSelectionAdvisor excluding =
        Desk.eachStep(desk.selector().exclude("send_*").build()).build();

    Mode.CALL.ask(chat(excluding).prompt().messages(afterCalling("send_email", "Refund my order")));

    assertThat(desk.model.toolsSent()).containsExactly(List.of("process_refund"));
  }

  @Test
  void selectsAmongMethodsProvidersAndCallbacks() {
    desk.model.thenCall("bookTaxi", "{}").thenSay("Booked.").thenSay("Sure.").thenSay("Sure.");
    ChatClient chat =
        desk.client()
            .defaultTools(ToolCallbackProvider.from(desk.tool("translate", "Translate a text.")))
            .defaultAdvisors(advisor)
            .build();

    for (String query : List.of("Book a taxi", "Translate this text", "Refund my order")) {
      Mode.CALL.ask(chat.prompt(query).tools(new Taxis()));
    }

    assertThat(desk.model.toolsSent())
        .startsWith(List.of("bookTaxi"))
        .endsWith(List.of("translate"), REFUND);
  }

  @Test
  void selectsAmongTheModelsOwnToolsAndLeavesItsOptionsAlone() {
    desk.model.thenSay("Sure.").thenSay("Sure.");
    OpenAiChatModel model = desk.chatModel(desk.options().toolCallbacks(desk.tools).seed(7));
    ChatClient chat = ChatClient.builder(model).defaultAdvisors(advisor).build();

    Mode.CALL.ask(chat.prompt("Refund my order"));
    Mode.CALL.ask(chat.prompt("The weather forecast"));

    assertThat(desk.model.toolsSent()).containsExactly(REFUND, WEATHER);
    assertThat(desk.model.bodies().get(1).path("seed").asInt()).isEqualTo(7);
    assertThat(model.getOptions().getToolCallbacks()).isEqualTo(desk.tools);
  }

  @ParameterizedTest
  @EnumSource
  void sendsALegalNameAndRunsTheToolBehindIt(Mode mode) {
    String name = "city.transport/" + "very_".repeat(15) + "fast_taxi";
    String legal = ToolNames.legal(name);
    desk.model.thenCall(legal, "{}").thenSay("Booked.").thenSay("Refunded.");
    ChatClient chat =
        desk.client()
            .defaultTools(desk.tool(name, "Book a taxi."))
            .defaultAdvisors(advisor)
            .build();

    mode.ask(chat.prompt("Book a taxi").toolContext(Map.of("user", "ann")));
    mode.ask(chat.prompt().messages(afterCalling(legal, "Refund my order")));

    assertThat(desk.runs).containsExactly(name + " for ann");
    assertThat(desk.model.toolsSent())
        .hasSize(3)
        .allSatisfy(sent -> assertThat(sent).contains(legal));
  }

  @Test
  void refusesTwoToolsWithOneLegalName() {
    ChatClient.ChatClientRequestSpec request =
        chat(advisor)
            .prompt("Book a taxi")
            .tools(desk.tool("a.b", "One."), desk.tool(ToolNames.legal("a.b"), "Another."));

    assertThatThrownBy(() -> Mode.CALL.ask(request)).hasMessageContainingAll("a.b", "rename one");
  }

  @Test
  void capsAFallbackAtTheProvidersLimit() {
    desk.model.thenSay("Sure.").thenSay("Sure.");
    List<ToolCallback> many = new ArrayList<>();
    IntStream.range(0, 200).forEach(i -> many.add(desk.tool("tool_" + i, "Something else.")));
    many.add(desk.tool("taxi", "Book a taxi."));
    ToolSelectionAdvisor.Builder broken =
        Desk.eachStep(desk.selector().embeddingProvider(StubProviders.failing()).build());

    Mode.CALL.ask(chat(broken.build()).prompt("Book a taxi").tools(many));
    Mode.CALL.ask(chat(broken.toolLimit(20).build()).prompt("Book a taxi").tools(many));

    assertThat(desk.model.toolsSent().get(0)).hasSize(128).contains("taxi");
    assertThat(desk.model.toolsSent().get(1)).hasSize(20).contains("taxi");
    assertThatThrownBy(() -> broken.toolLimit(0))
        .hasMessage("toolLimit must be 1 or more, but is 0");
  }

  @ParameterizedTest
  @EnumSource
  void aSelectorThatThrowsReachesTheCaller(Mode mode) {
    ToolSelectors.Builder strict =
        desk.selector().embeddingProvider(StubProviders.failing()).onFailure(OnFailure.THROW);
    ChatClient chat = chat(Desk.eachStep(strict.build()).build());

    assertThatThrownBy(() -> mode.ask(chat.prompt("Refund my order")))
        .isInstanceOf(SelectionException.class);
    assertThat(desk.model.toolsSent()).isEmpty();
  }

  @Test
  void theResponsesCarryTheSelection() {
    desk.model.thenCall("process_refund", "{}").thenSay("Refunded.");
    desk.model.thenCall("process_refund", "{}").thenSay("Refunded.");
    ChatClient chat = chat(advisor);

    List<ChatClientResponse> responses = new ArrayList<>();
    responses.add(chat.prompt("Refund my order").call().chatClientResponse());
    responses.add(
        chat.prompt("Refund my order").stream().chatClientResponse().blockLast(Desk.PATIENCE));

    for (ChatClientResponse response : responses) {
      Selection<ToolCallback> selection =
          ToolSelectionAdvisor.selection(response.context()).orElseThrow();
      assertThat(selection.tools()).contains(desk.tools.get(2));
      assertThat(selection.offered()).isEqualTo(4);
      assertThat(selection.tokensAfter()).isPositive().isLessThan(selection.tokensBefore());
    }
  }

  @Test
  void aRequestWithoutToolsPasses() {
    desk.model.thenSay("Hello.");
    ChatClient chat = ChatClient.create(desk.chatModel(desk.options()));

    ChatClientResponse response = chat.prompt("Hi").advisors(advisor).call().chatClientResponse();

    assertThat(ToolSelectionAdvisor.selection(response.context())).isEmpty();
    assertThat(desk.selections).isEmpty();
  }

  @Test
  void aStreamSelectsOffTheReactiveThread() {
    desk.model.thenSayAndCall("", "send_email", "nothing").thenSay("Refunded.");
    List<Boolean> onReactiveThread = new CopyOnWriteArrayList<>();
    ToolSelectors.Builder watched =
        ToolSelectors.builder()
            .topK(1)
            .listener(selection -> onReactiveThread.add(Schedulers.isInNonBlockingThread()));

    chat(Desk.eachStep(watched.build()).build()).prompt("Refund my order").stream()
        .content()
        .subscribeOn(Schedulers.parallel())
        .blockLast(Desk.PATIENCE);

    assertThat(onReactiveThread).hasSize(4).containsOnly(false);
  }

  @Test
  void describeGivesTheSelectorMore() {
    desk.model.thenSay("Refunded.");
    ToolSelectionAdvisor described =
        Desk.eachStep(desk.selector().build())
            .describe(
                (tool, definition) -> {
                  if (tool.getToolDefinition().name().equals("process_refund")) {
                    definition.prerequisites(List.of("list_events"));
                  }
                })
            .build();

    Mode.CALL.ask(chat(described).prompt("Refund my order"));

    assertThat(desk.model.toolsSent()).containsExactly(List.of("list_events", "process_refund"));
  }

  private ChatClient chat(Advisor... advisors) {
    return desk.client()
        .defaultAdvisors(spec -> spec.advisors(advisors).param(ChatMemory.CONVERSATION_ID, "ann"))
        .build();
  }

  private Advisor memoryInsideTheLoop() {
    return MessageChatMemoryAdvisor.builder(memory)
        .order(ToolCallingAdvisor.DEFAULT_ORDER + 1)
        .build();
  }

  private static List<Message> afterCalling(String tool, String query) {
    return List.of(
        new UserMessage(query),
        AssistantMessage.builder()
            .content("")
            .toolCalls(List.of(new AssistantMessage.ToolCall("1", "function", tool, "{}")))
            .build(),
        ToolResponseMessage.builder()
            .responses(List.of(new ToolResponseMessage.ToolResponse("1", tool, "done")))
            .build());
  }

  static final class Taxis {
    @Tool(description = "Book a taxi.")
    String bookTaxi() {
      return "booked";
    }
  }
}
