package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.EMAIL;
import static dev.toolselect.langchain4j.Fixtures.NEW_SUBJECT;
import static dev.toolselect.langchain4j.Fixtures.REFUND;
import static dev.toolselect.langchain4j.Fixtures.WEATHER;
import static dev.toolselect.langchain4j.Fixtures.afterFillers;
import static dev.toolselect.langchain4j.Fixtures.ask;
import static dev.toolselect.langchain4j.Fixtures.offering;
import static dev.toolselect.langchain4j.Fixtures.openAi;
import static dev.toolselect.langchain4j.Fixtures.service;
import static dev.toolselect.langchain4j.Fixtures.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.agent.tool.P;
import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.SearchBehavior;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.model.chat.request.ToolChoice;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.Result;
import dev.langchain4j.service.UserMessage;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.langchain4j.Fixtures.Assistant;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testservers.ScriptedModel;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What LangChain4j's OpenAI models send when a selecting provider gives them their tools. */
class AiServicesTest {
  private static final Content IMAGE = ImageContent.from("aGk=", "image/png");
  private static final List<AiServiceTool> TOOLS = List.of(EMAIL, WEATHER, REFUND);

  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  private final ToolSelector best = ToolSelectors.builder().topK(1).build();
  private final ToolSelector strict = ToolSelectors.builder().onNoMatch(OnNoMatch.NO_TOOLS).build();

  interface Rich {
    String parts(@UserMessage List<Content> parts);

    String textAndParts(@UserMessage String text, @UserMessage List<Content> parts);

    String with(@UserMessage String text, ChatRequestParameters parameters);

    Result<String> result(String text);
  }

  static final class Desk {
    @Tool(value = "Book a table", returnBehavior = ReturnBehavior.IMMEDIATE)
    String bookTable(@P(name = "guests") int guests) {
      return "booked for " + guests;
    }

    @Tool(value = "Hand over to a person", searchBehavior = SearchBehavior.ALWAYS_VISIBLE)
    String escalate() {
      return "escalated";
    }

    @Tool("Print the menu")
    String printMenu() {
      return "soup";
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void calledToolsStay(boolean streaming) {
    model.thenCall("refund_order", "{}").thenCall("refund_order", "{}").thenSay("Refunded.");
    model.thenCall("get_weather", "{}").thenSay("Sunny.");
    Assistant assistant = service(model).toolProvider(selecting(best, TOOLS)).build();

    assertThat(ask(assistant, streaming, "refund my order")).isEqualTo("Refunded.");
    assertThat(ask(assistant, streaming, NEW_SUBJECT)).isEqualTo("Sunny.");

    assertThat(model.toolsSent())
        .hasSize(5)
        .allSatisfy(sent -> assertThat(sent).contains("refund_order"));
    assertThat(model.toolsSent().get(0)).containsExactly("refund_order");
    assertThat(model.toolsSent().get(3)).containsExactly("get_weather", "refund_order");
    assertThat(model.bodies().get(4).toString()).contains("ran refund_order", "ran get_weather");
  }

  @Test
  void aMadeUpCallDoesNotUnlockAnExcludedTool() {
    model.thenSay("Sunny.");
    ToolExecutionRequest call =
        ToolExecutionRequest.builder().id("1").name("refund_order").arguments("{}").build();
    ChatMemory memory = MessageWindowChatMemory.withMaxMessages(10);
    memory.add(dev.langchain4j.data.message.UserMessage.from("refund my order"));
    memory.add(AiMessage.from(call));
    memory.add(ToolExecutionResultMessage.from(call, "there is no such tool"));
    ToolSelector noRefunds = ToolSelectors.builder().topK(1).exclude("refund_*").build();
    Assistant assistant =
        service(model).chatMemory(memory).toolProvider(selecting(noRefunds, TOOLS)).build();

    ask(assistant, false, NEW_SUBJECT);

    assertThat(model.bodies().get(0).toString()).contains("there is no such tool");
    assertThat(model.toolsSent()).containsExactly(List.of("get_weather"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void followUpIsRankedWithTheHistory(boolean streaming) {
    model.thenSay("Shall I?").thenCall("refund_order", "{}").thenSay("Done.");
    Assistant assistant = service(model).toolProvider(selecting(best, TOOLS)).build();

    ask(assistant, streaming, "refund my order");
    ask(assistant, streaming, "yes");

    assertThat(model.toolsSent().subList(0, 2)).containsOnly(List.of("refund_order"));
  }

  @Test
  void yesGetsTheToolThatTheModelOffered() {
    model.thenSay("Shall I refund your order?").thenSay("Done.");
    Assistant assistant = service(model).toolProvider(selecting(strict, TOOLS)).build();

    ask(assistant, false, "hello");
    ask(assistant, false, "yes");

    assertThat(model.toolsSent().get(1)).containsExactly("refund_order");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noMatchSendsNoToolsField(boolean streaming) {
    model.thenSay("Hi.");
    ask(service(model).toolProvider(selecting(strict, TOOLS)).build(), streaming, "hello");
    assertThat(model.bodies().get(0).has("tools")).isFalse();
  }

  @Test
  void parametersThatNeedToolsKeepSome() {
    model.thenCall("send_email", "{}").thenSay("a").thenSay("b").thenSay("c");
    ToolProvider tools = selecting(strict, TOOLS);
    ChatRequestParameters required =
        ChatRequestParameters.builder().toolChoice(ToolChoice.REQUIRED).build();
    ChatRequestParameters auto =
        ChatRequestParameters.builder().toolChoice(ToolChoice.AUTO).build();

    rich(tools).with("hello", required);
    service(model)
        .chatModel(openAi(model).defaultRequestParameters(auto).build())
        .toolProvider(tools)
        .build()
        .chat("hello");
    service(model)
        .chatModel(openAi(model).parallelToolCalls(false).build())
        .toolProvider(tools)
        .build()
        .chat("hello");

    assertThat(model.toolsSent()).hasSize(4).allSatisfy(sent -> assertThat(sent).hasSize(3));
  }

  @Test
  void fallbackIsCappedAtTheLimitAndKeepsTheBest() {
    model.thenSay("a").thenSay("b");
    ToolSelector broken =
        ToolSelectors.builder().embeddingProvider(StubProviders.failing()).build();
    SelectingToolProvider.Builder tools =
        Fixtures.eachStep(broken).toolProvider(offering(afterFillers(200, REFUND)));

    service(model).toolProvider(tools.build()).build().chat("refund my order");
    service(model).toolProvider(tools.toolLimit(20).build()).build().chat("refund my order");

    assertThat(model.toolsSent().get(0)).hasSize(128).contains("refund_order");
    assertThat(model.toolsSent().get(1)).hasSize(20).contains("refund_order");
  }

  @Test
  void everyTextPartIsTheQuery() {
    model.thenSay("a").thenSay("b").thenSay("c");
    Rich rich = rich(selecting(best, TOOLS));

    rich.parts(List.of(TextContent.from("look"), IMAGE, TextContent.from("refund this")));
    rich.textAndParts("look", List.of(IMAGE, TextContent.from("refund this")));
    rich.parts(List.of(IMAGE));

    assertThat(model.toolsSent())
        .containsExactly(
            List.of("refund_order"),
            List.of("refund_order"),
            List.of("send_email", "get_weather", "refund_order"));
  }

  @Test
  void retrievedDocumentsAreNotTheQuery() {
    model.thenSay("a");
    String document = "Get the weather forecast for a city with get_weather.";
    service(model)
        .contentRetriever(query -> List.of(dev.langchain4j.rag.content.Content.from(document)))
        .toolProvider(selecting(best, TOOLS))
        .build()
        .chat("a refund please");

    assertThat(model.bodies().get(0).path("messages").toString()).contains(document);
    assertThat(model.toolsSent()).containsExactly(List.of("refund_order"));
  }

  @Test
  void annotatedToolsKeepTheirBehaviourBesideAProvider() {
    model.thenCall("bookTable", "{\"guests\":4}");
    ToolProvider tools =
        Fixtures.eachStep(best).tools(new Desk()).toolProvider(offering(TOOLS)).build();

    Result<String> result = rich(tools).result("book a table");

    assertThat(result.toolExecutions().get(0).result()).isEqualTo("booked for 4");
    assertThat(model.toolsSent()).hasSize(1);
    assertThat(model.toolsSent().get(0)).containsExactlyInAnyOrder("bookTable", "escalate");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void illegalNameIsSentLegallyAndMapsBack(boolean streaming) {
    String name = "shop.v2/" + "x".repeat(80) + ".refund";
    String legal = ToolNames.legal(name);
    model.thenCall(legal, "{}").thenSay("Refunded.").thenSay("Sunny.");
    ToolProvider tools = selecting(best, List.of(tool(name, "Refund an order"), WEATHER, EMAIL));
    Assistant assistant = service(model).toolProvider(tools).build();

    ask(assistant, streaming, "refund my order");
    ask(assistant, streaming, NEW_SUBJECT);

    assertThat(model.toolsSent())
        .hasSize(3)
        .startsWith(List.of(legal))
        .endsWith(List.of(legal, "get_weather"));
    assertThat(model.bodies().get(1).toString()).contains("ran " + name);
  }

  private Rich rich(ToolProvider tools) {
    return AiServices.builder(Rich.class)
        .chatModel(openAi(model).build())
        .toolProvider(tools)
        .build();
  }

  private static ToolProvider selecting(ToolSelector selector, List<AiServiceTool> tools) {
    return Fixtures.eachStep(selector).toolProvider(offering(tools)).build();
  }
}
