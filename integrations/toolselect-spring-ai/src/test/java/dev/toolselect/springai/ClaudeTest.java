package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.ScriptedClaude;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.anthropic.AnthropicChatModel;
import org.springframework.ai.anthropic.AnthropicChatOptions;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.ToolCallingAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.model.tool.ToolCallingManager;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.observation.ToolCallingObservationContext;

/**
 * The advisor with no settings, and a model that rejects any change of its tools or of its own
 * calls.
 */
class ClaudeTest {

  private static final String SEND = "{'name':'send_email','arguments':'{ }'}";

  @AutoClose private final Desk desk = new Desk();
  @AutoClose private final ScriptedClaude claude = ScriptedClaude.start();
  private final List<ToolCallback> tools = new ArrayList<>(desk.tools);
  private final List<String> spans = new CopyOnWriteArrayList<>();

  /** Each client stands for another instance, with an advisor of its own. */
  private ChatClient.Builder client() {
    ObservationRegistry observations = ObservationRegistry.create();
    observations
        .observationConfig()
        .observationHandler(
            new ObservationHandler<ToolCallingObservationContext>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return context instanceof ToolCallingObservationContext;
              }

              @Override
              public void onStop(ToolCallingObservationContext context) {
                spans.add(context.getToolDefinition().name());
              }
            });
    AnthropicChatOptions options =
        AnthropicChatOptions.builder()
            .baseUrl(claude.baseUrl())
            .apiKey("test")
            .model("claude-opus-5-5")
            .maxRetries(0)
            .build();
    return ChatClient.builder(AnthropicChatModel.builder().options(options).build())
        .defaultTools(tools)
        .defaultAdvisors(
            ToolSelectionAdvisor.of(desk.selector().build()),
            ToolCallingAdvisor.builder()
                .toolCallingManager(
                    ToolCallingManager.builder().observationRegistry(observations).build())
                .build());
  }

  @ParameterizedTest
  @EnumSource
  void aCallThroughCallToolIsTheRealToolsCallAndTheModelGetsItsOwnBack(Desk.Mode mode) {
    claude
        .thenCall("search_tools", "{'query':'email'}")
        .thenCall("call_tool", SEND)
        .thenSay("Sent.");

    assertThat(
            mode.ask(client().build().prompt("refund my order").toolContext(Map.of("user", "ada"))))
        .endsWith("Sent.");

    assertThat(claude.toolsSent())
        .hasSize(3)
        .containsOnly(List.of("search_tools", "call_tool", "process_refund"));
    assertThat(desk.runs).containsExactly("send_email for ada");
    assertThat(spans).containsExactly("search_tools", "send_email");
    assertThat(claude.bodies().get(2).findValues("signature")).hasSize(2);
    assertThat(desk.missed()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void itsResultCanGoStraightToTheUser(Desk.Mode mode) {
    tools.set(3, desk.tool("send_email", "Send an email.", "On its way.", true));
    claude.thenCall("call_tool", SEND);

    assertThat(mode.ask(client().build().prompt("refund my order"))).endsWith("On its way.");
    assertThat(claude.toolsSent())
        .containsExactly(List.of("search_tools", "call_tool", "process_refund"));
  }

  @ParameterizedTest
  @EnumSource
  void theListOutlastsASlidingMemoryOnOtherInstances(Desk.Mode mode) {
    ChatMemory memory = MessageWindowChatMemory.builder().maxMessages(4).build();
    for (String message :
        List.of(
            "refund my order",
            "list the coming concerts",
            "get the weather forecast",
            "send an email now")) {
      claude.thenSay("Fine.");
      ChatClient chat =
          client().defaultAdvisors(MessageChatMemoryAdvisor.builder(memory).build()).build();
      mode.ask(
          chat.prompt(message)
              .advisors(advisors -> advisors.param(ChatMemory.CONVERSATION_ID, "7")));
    }

    assertThat(claude.bodies().get(3).toString()).doesNotContain("refund my order");
    assertThat(claude.toolsSent())
        .hasSize(4)
        .containsOnly(List.of("search_tools", "call_tool", "process_refund"));
  }
}
