package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.springai.Desk.Mode;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClient.ChatClientRequestSpec;
import org.springframework.ai.chat.client.ChatClientAttributes;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.ToolCallingAdvisor;
import org.springframework.ai.chat.client.advisor.api.Advisor;
import org.springframework.ai.chat.client.advisor.api.AdvisorChain;
import org.springframework.ai.chat.client.advisor.api.BaseAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.prompt.Prompt;
import org.springframework.ai.model.tool.ToolCallingChatOptions;
import org.springframework.ai.tool.ToolCallback;

/** Steps, misses and searches in the real tool loop. */
class ToolLoopTest {
  private static final String REFUND = "Refund my order";
  private static final String SEARCH = "search_tools";

  @AutoClose private final Desk desk = new Desk();
  private final ChatMemory memory = MessageWindowChatMemory.builder().build();

  @ParameterizedTest
  @CsvSource({"CALL, 0", "STREAM, 0", "CALL, 1", "STREAM, 1", "CALL, 50"})
  void eachStepSelectsWithTheWholeRun(Mode mode, int memoryDepth) {
    desk.model
        .thenSayAndCall("Let me look.", "photo")
        .thenSayAndCall("", "photo")
        .thenSay("A cat.");
    List<SelectionRequest> requests = new CopyOnWriteArrayList<>();
    ToolSelector real = desk.selector().build();
    ToolSelector recording =
        new ToolSelector() {
          @Override
          public <T extends ToolDefinition> Selection<T> select(
              SelectionRequest request, Collection<T> tools) {
            requests.add(request);
            return real.select(request, tools);
          }
        };
    String result = "[{\"text\":\"a\\nb\"},{\"data\":\"aGk=\",\"mimeType\":\"image/png\"}]";

    mode.ask(
        prompt(Desk.eachStep(recording).memory(memory), "Take a photo")
            .advisors(memoryDepth == 0 ? List.of() : List.of(memoryInsideTheLoop(memoryDepth)))
            .system("Be brief.")
            .tools(desk.tool("photo", "Take a photo.", result, false)));

    String read = "RESULT [{\"text\":\"a\nb\"},{\"data\":null,\"mimeType\":\"image/png\"}]";
    assertThat(requests).hasSize(3);
    assertThat(requests.get(2).messages())
        .filteredOn(message -> !message.text().isEmpty())
        .map(message -> message.kind() + " " + message.text())
        .containsExactly(
            "SYSTEM Be brief.",
            "USER Take a photo",
            "ASSISTANT Let me look.",
            "CALL photo",
            read,
            "CALL photo",
            read);
    assertThat(desk.results()).containsExactly(result, result);
  }

  @ParameterizedTest
  @EnumSource
  void anUnsentToolRunsAndIsReportedAndLearntOnce(Mode mode) {
    desk.model.thenCallUnsent("send_email", "{}").thenCall("send_email", "{}").thenSay("Sent.");
    ManagedToolSelector selector = desk.selector().learning(true).build();

    assertThat(mode.ask(prompt(Desk.eachStep(selector), REFUND))).isEqualTo("Sent.");

    assertThat(desk.runs).containsExactly("send_email", "send_email");
    assertThat(desk.missed()).containsExactly("send_email");
    assertThat(selector.usage().counts().get("send_email").calls()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  void anExcludedToolNeverRuns(Mode mode) {
    desk.model.thenCallUnsent("wipe", "{}").thenCallUnsent("wipe", "{}").thenSay("I cannot.");
    ManagedToolSelector selector = desk.selector().exclude("wipe").learning(true).build();
    ToolCallback direct = desk.tool("wipe", "Wipe the disk.", "wiped", true);

    assertThat(mode.ask(prompt(Desk.eachStep(selector), REFUND).tools(direct)))
        .isEqualTo("I cannot.");

    assertThat(desk.runs).isEmpty();
    assertThat(desk.results()).hasSize(2).allMatch(result -> result.contains("not allowed"));
    assertThat(desk.missed()).containsExactly("wipe", "wipe");
    assertThat(selector.usage().counts()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void anUnknownNameGetsTheNearestAdmittedOnes(Mode mode) {
    String legal = ToolNames.legal("mail.send");
    desk.model.thenCallUnsent("sendMail", "{}").thenCall(legal, "{}").thenSay("Sent.");

    mode.ask(prompt(desk.selector().exclude("send_email")).tools(desk.tool("mail.send", "Post.")));

    assertThat(desk.results().get(0))
        .contains("\"sendMail\"", "names: " + legal)
        .doesNotContain("send_email");
    assertThat(desk.runs).containsExactly("mail.send");
    assertThat(desk.missed()).containsExactly("sendMail");
  }

  @ParameterizedTest
  @EnumSource
  void parallelCallsAreEachAnswered(Mode mode) {
    desk.model.thenSayAndCall(
        "",
        "one",
        "process_refund",
        "send_email",
        "get_weather",
        "toolselect_spare_0",
        "send_email");
    desk.model.thenSay("Done.");

    assertThat(mode.ask(prompt(desk.selector().exclude("get_*")))).isEqualTo("Done.");

    assertThat(desk.runs).containsExactly("process_refund", "send_email", "send_email");
    assertThat(desk.results().get(0)).contains("no tool named \"one\"");
    assertThat(desk.results().get(3)).contains("get_weather is not allowed");
    assertThat(desk.missed())
        .containsExactly("one", "send_email", "get_weather", "toolselect_spare_0");
  }

  @Test
  void aMissThatEndsTheRunIsReported() {
    desk.model.thenCallUnsent("finish", "{}");

    String answer =
        Mode.CALL.ask(prompt(desk.selector()).tools(desk.tool("finish", "Stop.", "over", true)));

    assertThat(answer).isEqualTo("over");
    assertThat(desk.missed()).containsExactly("finish");
  }

  @ParameterizedTest
  @EnumSource
  void foundToolsStayWhileTheMemoryHoldsTheSearch(Mode mode) {
    desk.model.thenCall(SEARCH, "{\"query\":\"weather, email\"}");
    desk.model.thenCall("process_refund", "{}").thenSay("Done.");
    desk.model.thenCall("get_weather", "{}").thenSay("Rain.");
    ToolSelectionAdvisor.Builder advisor =
        Desk.eachStep(desk.selector().exclude("send_*").build()).memory(memory).searchTools(true);

    mode.ask(prompt(advisor, REFUND).advisors(memoryInsideTheLoop(1)));
    mode.ask(prompt(advisor, "List the coming concerts").advisors(memoryInsideTheLoop(1)));

    List<List<String>> sent = desk.model.toolsSent();
    assertThat(sent.get(0)).containsExactly(SEARCH, "process_refund");
    assertThat(sent.subList(1, 5))
        .allSatisfy(
            tools ->
                assertThat(tools).contains(SEARCH, "get_weather").doesNotContain("send_email"));
    assertThat(desk.missed()).isEmpty();
  }

  @Test
  void theSearchToolCountsTowardsTheLimit() {
    desk.model.thenSay("Sure.");
    ToolSelectionAdvisor.Builder advisor =
        Desk.eachStep(desk.selector().topK(50).build()).searchTools(true).toolLimit(5);
    List<ToolCallback> many =
        IntStream.range(0, 9).mapToObj(i -> desk.tool("t" + i, "Refund.")).toList();

    Mode.CALL.ask(prompt(advisor, REFUND).tools(many));

    assertThat(desk.model.toolsSent().get(0)).hasSize(5).contains(SEARCH);
  }

  @ParameterizedTest
  @EnumSource
  void aToolThatALaterAdvisorRemovesDoesNotRun(Mode mode) {
    desk.model.thenCallUnsent("send_email", "{}").thenSay("I cannot.");

    mode.ask(prompt(desk.selector()).advisors(new WithoutEmail()));

    assertThat(desk.runs).isEmpty();
    assertThat(desk.results().get(0)).contains("no tool named");
  }

  @Test
  void withoutAToolLoopTheRequestIsOnlyNarrowed() {
    desk.model.thenSay("Sure.");
    String toolLoop = ChatClientAttributes.TOOL_CALLING_ADVISOR_AUTO_REGISTER.getKey();

    Mode.CALL.ask(
        prompt(Desk.eachStep(desk.selector().build()).searchTools(true), REFUND)
            .advisors(spec -> spec.param(toolLoop, false)));

    assertThat(desk.model.toolsSent()).containsExactly(List.of("process_refund"));
  }

  private ChatClientRequestSpec prompt(ToolSelectors.Builder selector) {
    return prompt(Desk.eachStep(selector.build()), REFUND);
  }

  private ChatClientRequestSpec prompt(ToolSelectionAdvisor.Builder advisor, String text) {
    ChatClient chat = desk.client().defaultAdvisors(advisor.build()).build();
    return chat.prompt(text).advisors(spec -> spec.param(ChatMemory.CONVERSATION_ID, "ann"));
  }

  private Advisor memoryInsideTheLoop(int depth) {
    return MessageChatMemoryAdvisor.builder(memory)
        .order(ToolCallingAdvisor.DEFAULT_ORDER + depth)
        .build();
  }

  private static final class WithoutEmail implements BaseAdvisor {
    @Override
    public ChatClientRequest before(ChatClientRequest request, AdvisorChain chain) {
      assertThat(ToolSelectionAdvisor.selection(request.context())).isPresent();
      ToolCallingChatOptions options = (ToolCallingChatOptions) request.prompt().getOptions();
      List<ToolCallback> left =
          options.getToolCallbacks().stream()
              .filter(tool -> !tool.getToolDefinition().name().equals("send_email"))
              .toList();
      return request
          .mutate()
          .prompt(
              new Prompt(
                  request.prompt().getInstructions(), options.mutate().toolCallbacks(left).build()))
          .build();
    }

    @Override
    public ChatClientResponse after(ChatClientResponse response, AdvisorChain chain) {
      return response;
    }

    @Override
    public int getOrder() {
      return ToolCallingAdvisor.DEFAULT_ORDER - 1;
    }
  }
}
