package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.ask;
import static dev.toolselect.langchain4j.Fixtures.offering;
import static dev.toolselect.langchain4j.Fixtures.openAi;
import static dev.toolselect.langchain4j.Fixtures.service;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.agent.tool.P;
import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.agent.tool.ToolMemoryId;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.Result;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.langchain4j.Fixtures.Assistant;
import dev.toolselect.testservers.ScriptedModel;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Steps, misses and searches in a real AI service's tool loop. */
class ToolLoopTest {
  private static final String REFUND = "refund my order";
  private static final String SEARCH = "search_tools";
  private static final Content IMAGE = ImageContent.from("aGk=", "image/png");

  @AutoClose private final ScriptedModel model = ScriptedModel.start();
  private final List<String> runs = new CopyOnWriteArrayList<>();
  private final List<String> missed = new CopyOnWriteArrayList<>();
  private final List<SelectionRequest> requests = new CopyOnWriteArrayList<>();
  private final ToolSelectors.Builder selector =
      ToolSelectors.builder().topK(1).listener(selection -> missed.addAll(selection.missed()));

  interface Other {
    Result<String> result(String message);

    CompletableFuture<String> later(String message);
  }

  static final class Odd {
    @Tool("Say whose memory this is")
    String whoAmI(@ToolMemoryId Object memoryId, @P(name = "prefix") String prefix) {
      return prefix + memoryId;
    }

    @Tool("Break")
    @SuppressWarnings("DoNotCallSuggester") // The model calls it.
    String crash() {
      throw new IllegalStateException("secret");
    }

    @Tool("Take a photo")
    List<Content> photo() {
      return List.of(IMAGE);
    }

    @Tool(value = "Stop", returnBehavior = ReturnBehavior.IMMEDIATE)
    String finish() {
      return "over";
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachStepSelectsWithTheWholeRun(boolean streaming) {
    model.thenSay("Hi.").thenSayAndCall("Let me look.", "refund_order").thenSay("Done.");
    Assistant assistant =
        using(tools(recording())).systemMessageProvider(id -> "Be brief.").build();

    ask(assistant, streaming, "hello");
    ask(assistant, streaming, REFUND);

    assertThat(requests).hasSize(3);
    assertThat(latestRun())
        .containsExactly(
            "SYSTEM Be brief.",
            "USER hello",
            "ASSISTANT Hi.",
            "USER " + REFUND,
            "ASSISTANT Let me look.",
            "CALL refund_order",
            "RESULT done");
  }

  @Test
  void theGoalOutlivesTheMemorysWindow() {
    model.thenCall("refund_order", "{}").thenCall("refund_order", "{}").thenSay("Done.");

    using(tools(recording()))
        .chatMemory(MessageWindowChatMemory.withMaxMessages(2))
        .build()
        .chat(REFUND);

    assertThat(latestRun()).containsExactly("USER " + REFUND, "CALL refund_order", "RESULT done");
  }

  @Test
  void partsOfSeveralLinesAreSetOffAndImagesLeftOut() {
    Stream<Content> parts =
        Stream.of("a", "b", "c\nd", "e").flatMap(text -> Stream.of(TextContent.from(text), IMAGE));
    assertThat(TurnReader.text(parts)).isEqualTo("a\nb\n\nc\nd\n\ne");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnsentToolRunsAndIsReportedAndLearntOnce(boolean streaming) {
    model.thenCallUnsent("send_email", "{}").thenCall("send_email", "{}").thenSay("Sent.");
    ManagedToolSelector learning = selector.learning(true).build();

    assertThat(ask(using(tools(learning)).build(), streaming, REFUND)).isEqualTo("Sent.");

    assertThat(runs).containsExactly("send_email", "send_email");
    assertThat(missed).containsExactly("send_email");
    assertThat(learning.usage().counts().get("send_email").calls()).isOne();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anExcludedToolNeverRuns(boolean streaming) {
    model.thenCallUnsent("send_email", "{}").thenCallUnsent("send_email", "{}").thenSay("No.");
    ManagedToolSelector learning = selector.exclude("send_*").learning(true).build();

    assertThat(ask(using(tools(learning)).build(), streaming, REFUND)).isEqualTo("No.");

    assertThat(runs).isEmpty();
    assertThat(results()).hasSize(2).allMatch(result -> result.contains("not allowed"));
    assertThat(missed).containsExactly("send_email", "send_email");
    assertThat(learning.usage().counts()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnknownNameGetsTheNearestAdmittedOnes(boolean streaming) {
    String legal = ToolNames.legal("mail.send");
    model.thenCallUnsent("sendMail", "{}").thenCall(legal, "{}").thenSay("Sent.");
    SelectingToolProvider.Builder tools =
        tools(selector.exclude("send_*").build())
            .toolProvider(offering(List.of(tool("mail.send", "Post"))));

    ask(using(tools).build(), streaming, REFUND);

    assertThat(results().get(0))
        .contains("\"sendMail\"", "names: " + legal)
        .doesNotContain("send_email");
    assertThat(runs).containsExactly("mail.send");
    assertThat(missed).containsExactly("sendMail");
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true", "true, true"})
  void parallelCallsAreEachAnswered(boolean streaming, boolean concurrently) {
    model
        .thenSayAndCall("", "one", "refund_order", "send_email", "get_weather", "send_email")
        .thenSay("Done.");
    AiServices<Assistant> service = using(tools(selector.exclude("get_*").build()));
    if (concurrently) {
      service.executeToolsConcurrently();
    }

    assertThat(ask(service.build(), streaming, REFUND)).isEqualTo("Done.");

    assertThat(runs).containsExactlyInAnyOrder("refund_order", "send_email", "send_email");
    assertThat(results())
        .hasSize(5)
        .anyMatch(result -> result.contains("get_weather is not allowed"));
    assertThat(missed).containsExactlyInAnyOrder("one", "send_email", "get_weather");
  }

  @Test
  void aMissedMethodGetsItsContextAndMayFailOrGiveAnImage() {
    model
        .thenCallUnsent("whoAmI", "{\"prefix\":\"I am \"}")
        .thenSayAndCall("", "crash", "photo")
        .thenSay("Done.");

    assertThat(using(tools(selector.build()).tools(new Odd()).toolLimit(1)).build().chat(REFUND))
        .isEqualTo("Done.");

    assertThat(model.toolsSent()).containsOnly(List.of("refund_order"));
    assertThat(results()).hasSize(3).startsWith("I am default");
    assertThat(results().get(1)).contains("crash failed").doesNotContain("secret");
  }

  @Test
  void aToolThatEndsTheLoopIsCalledAgain() {
    model.thenCallUnsent("finish", "{}").thenCall("finish", "{}");

    Result<String> result = other(tools(selector.build()).tools(new Odd())).result(REFUND);

    assertThat(result.toolExecutions()).last().matches(run -> run.result().equals("over"));
    assertThat(results().get(0)).contains("call it again");
    assertThat(missed).containsExactly("finish");
  }

  @Test
  void anAsynchronousServiceSearchesAndRecovers() {
    model
        .thenCallUnsent("send_email", "{}")
        .thenCall(SEARCH, "{\"query\":\"weather\"}")
        .thenSay("Done.");

    CompletableFuture<String> answer =
        other(tools(selector.build()).searchTools(true)).later(REFUND);

    assertThat(answer.orTimeout(60, TimeUnit.SECONDS).join()).isEqualTo("Done.");
    assertThat(runs).containsExactly("send_email");
    assertThat(model.toolsSent().get(2)).contains("get_weather");
  }

  @Test
  void aMissThatAnotherStrategyAnswersIsReportedAndSent() {
    model.thenCallUnsent("send_email", "{}").thenCall("send_email", "{}").thenSay("Sent.");

    using(tools(selector.build()))
        .hallucinatedToolNameStrategy(call -> ToolExecutionResultMessage.from(call, "Try again."))
        .build()
        .chat(REFUND);

    assertThat(runs).containsExactly("send_email");
    assertThat(missed).containsExactly("send_email");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void foundToolsStayWhileTheMemoryHoldsTheSearch(boolean streaming) {
    model
        .thenCall(SEARCH, "{\"query\":\"weather, email\"}")
        .thenCall("refund_order", "{}")
        .thenSay("Done.");
    model.thenCall("get_weather", "{}").thenSay("Rain.");
    Assistant assistant =
        using(tools(selector.exclude("send_*").build()).searchTools(true)).build();

    ask(assistant, streaming, REFUND);
    ask(assistant, streaming, "refund the other order");

    assertThat(model.toolsSent().get(0)).containsExactly(SEARCH, "refund_order");
    assertThat(model.toolsSent().subList(1, 5))
        .allSatisfy(
            sent -> assertThat(sent).contains(SEARCH, "get_weather").doesNotContain("send_email"));
    assertThat(missed).isEmpty();
  }

  @Test
  void searchesStayWithinTheLimit() {
    model.thenCall(SEARCH, "{\"query\":\"weather, email\"}").thenSay("Done.");

    using(tools(selector.build()).searchTools(true).toolLimit(3)).build().chat(REFUND);

    List<String> sent = model.toolsSent().get(1);
    assertThat(sent).hasSize(3);
    assertThat(results().get(0)).contains("first: " + sent.get(2) + ".");
  }

  private SelectingToolProvider.Builder tools(ToolSelector with) {
    List<AiServiceTool> tools =
        List.of(
            tool("send_email", "Send an email"),
            tool("get_weather", "Get the weather forecast"),
            tool("refund_order", "Refund an order"));
    return Fixtures.eachStep(with).toolProvider(offering(tools));
  }

  private AiServiceTool tool(String name, String description) {
    return Fixtures.tool(name, description).toBuilder()
        .toolExecutor(
            (call, memoryId) -> {
              runs.add(call.name());
              return "done";
            })
        .build();
  }

  private AiServices<Assistant> using(SelectingToolProvider.Builder tools) {
    SelectingToolProvider provider = tools.build();
    return service(model).toolProvider(provider).hallucinatedToolNameStrategy(provider::answerMiss);
  }

  private Other other(SelectingToolProvider.Builder tools) {
    SelectingToolProvider provider = tools.build();
    return AiServices.builder(Other.class)
        .chatModel(openAi(model).build())
        .toolProvider(provider)
        .hallucinatedToolNameStrategy(provider::answerMiss)
        .build();
  }

  private ToolSelector recording() {
    ToolSelector real = selector.build();
    return new ToolSelector() {
      @Override
      public <T extends ToolDefinition> Selection<T> select(
          SelectionRequest request, Collection<T> tools) {
        requests.add(request);
        return real.select(request, tools);
      }
    };
  }

  private List<String> latestRun() {
    return requests.get(requests.size() - 1).messages().stream()
        .filter(message -> !message.text().isEmpty())
        .map(message -> message.kind() + " " + message.text())
        .toList();
  }

  /** Returns the results of tools in the latest request. */
  private List<String> results() {
    List<JsonNode> bodies = model.bodies();
    return bodies
        .get(bodies.size() - 1)
        .path("messages")
        .valueStream()
        .filter(message -> message.path("role").asText().equals("tool"))
        .map(message -> message.path("content").asText())
        .toList();
  }
}
