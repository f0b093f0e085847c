package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import com.anthropic.models.messages.ToolChoiceAny;
import com.anthropic.models.messages.ToolChoiceAuto;
import com.anthropic.models.messages.ToolChoiceTool;
import com.fasterxml.jackson.databind.JsonNode;
import com.openai.models.chat.completions.ChatCompletionNamedToolChoice;
import com.openai.models.chat.completions.ChatCompletionToolChoiceOption;
import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.springai.Desk.Mode;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.ai.anthropic.AnthropicChatOptions;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.google.genai.GoogleGenAiChatOptions;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.ToolCallback;

class ToolChoiceTest {
  private static final String NO_MATCH = "Good morning to you, and a happy new year as well";

  @AutoClose private final Desk desk = new Desk();

  static List<OpenAiChatOptions.Builder> forcingEmail() {
    Map<String, Object> email =
        Map.of("type", "function", "function", Map.of("name", "send_email"));
    return List.of(
        OpenAiChatOptions.builder().toolChoice(named("send_email")),
        OpenAiChatOptions.builder()
            .toolChoice(
                ChatCompletionToolChoiceOption.ofNamedToolChoice(
                    ChatCompletionNamedToolChoice.builder()
                        .function(
                            ChatCompletionNamedToolChoice.Function.builder()
                                .name("send_email")
                                .build())
                        .build())),
        OpenAiChatOptions.builder()
            .extraBody(
                Map.of(
                    "tool_choice",
                    Map.of(
                        "type",
                        "allowed_tools",
                        "allowed_tools",
                        Map.of("mode", "required", "tools", List.of(email))))));
  }

  @ParameterizedTest
  @MethodSource("forcingEmail")
  void theForcedToolStaysAndNoLookalike(OpenAiChatOptions.Builder options) {
    ToolCallback[] lookalikes = {
      desk.tool("send", "Other."), desk.tool("email", "Other."), desk.tool("name", "Other.")
    };

    ask(desk.selector(), options, "Refund my order", lookalikes);

    assertThat(desk.model.toolsSent()).containsExactly(List.of("process_refund", "send_email"));
  }

  @Test
  void aRenamedToolIsForcedByItsLegalName() {
    String legal = ToolNames.legal("city.taxi");

    ask(
        desk.selector(),
        OpenAiChatOptions.builder().toolChoice(named(legal)),
        "Refund my order",
        desk.tool("city.taxi", "Book a taxi."));

    assertThat(desk.model.toolsSent()).containsExactly(List.of("process_refund", legal));
  }

  @Test
  void aRequiredCallKeepsToolsWhenNothingMatches() {
    JsonNode body =
        ask(
            desk.selector().onNoMatch(OnNoMatch.NO_TOOLS),
            OpenAiChatOptions.builder().toolChoice("required"),
            NO_MATCH);

    assertThat(body.path("tools")).hasSize(4);
    assertThat(body.path("tool_choice").asText()).isEqualTo("required");
  }

  static List<OpenAiChatOptions.Builder> needingTools() {
    return List.of(
        OpenAiChatOptions.builder().toolChoice("auto").parallelToolCalls(false),
        OpenAiChatOptions.builder()
            .extraBody(Map.of("tool_choice", "auto", "parallel_tool_calls", false)));
  }

  @ParameterizedTest
  @MethodSource("needingTools")
  void noToolsTakeTheirOptionsAlong(OpenAiChatOptions.Builder options) {
    JsonNode body = ask(desk.selector().onNoMatch(OnNoMatch.NO_TOOLS), options, NO_MATCH);

    assertThat(body.fieldNames())
        .toIterable()
        .contains("messages")
        .doesNotContain("tools", "tool_choice", "parallel_tool_calls");
  }

  @Test
  void aRequiredCallDoesNotBringBackExcludedTools() {
    JsonNode body =
        ask(
            desk.selector().exclude("*"),
            OpenAiChatOptions.builder().toolChoice("required").extraBody(Map.of("top_k", 3)),
            "Refund my order");

    assertThat(body.fieldNames())
        .toIterable()
        .contains("top_k")
        .doesNotContain("tools", "tool_choice");
  }

  @Test
  void readsAndRemovesAnthropicsChoice() {
    AnthropicChatOptions forced =
        anthropic(
            com.anthropic.models.messages.ToolChoice.ofTool(
                ToolChoiceTool.builder().name("send_email").build()));
    AnthropicChatOptions any =
        anthropic(com.anthropic.models.messages.ToolChoice.ofAny(ToolChoiceAny.builder().build()));
    AnthropicChatOptions auto =
        anthropic(
            com.anthropic.models.messages.ToolChoice.ofAuto(ToolChoiceAuto.builder().build()));

    assertThat(ToolChoice.of(forced).names("send_email")).isTrue();
    assertThat(ToolChoice.of(any).isExplicit()).isTrue();
    assertThat(ToolChoice.of(auto).isExplicit()).isFalse();
    assertThat(withoutChoice(forced))
        .hasFieldOrPropertyWithValue("toolChoice", null)
        .hasFieldOrPropertyWithValue("disableParallelToolUse", null);
  }

  @Test
  void readsAndRemovesGooglesChoice() {
    GoogleGenAiChatOptions allowed =
        google(GoogleGenAiChatOptions.ToolChoice.Mode.ANY, "mail.send", "get_weather");
    ToolChoice choice = ToolChoice.of(allowed);

    assertThat(List.of("mail.send", "get_weather")).allMatch(choice::names);
    assertThat(List.of("mail", "send", "mode")).noneMatch(choice::names);
    assertThat(choice.isExplicit()).isTrue();
    assertThat(ToolChoice.of(google(GoogleGenAiChatOptions.ToolChoice.Mode.AUTO)).isExplicit())
        .isFalse();
    assertThat(withoutChoice(allowed)).hasFieldOrPropertyWithValue("toolChoice", null);
  }

  @Test
  void portableOptionsHaveNoChoice() {
    ChatOptions options = ChatOptions.builder().model("any").build();

    assertThat(ToolChoice.of(options).isExplicit()).isFalse();
    assertThat(withoutChoice(options).getModel()).isEqualTo("any");
  }

  /** Returns the body that was sent. */
  private JsonNode ask(
      ToolSelectors.Builder selector,
      OpenAiChatOptions.Builder options,
      String query,
      ToolCallback... more) {
    desk.model.thenSay("Sure.");
    ChatClient chat =
        desk.client().defaultAdvisors(Desk.eachStep(selector.build()).build()).build();
    Mode.CALL.ask(chat.prompt(query).tools(List.of(more)).options(options));
    return desk.model.bodies().get(0);
  }

  private static String named(String tool) {
    return "{\"type\": \"function\", \"function\": {\"name\": \"" + tool + "\"}}";
  }

  private static AnthropicChatOptions anthropic(com.anthropic.models.messages.ToolChoice choice) {
    return AnthropicChatOptions.builder().toolChoice(choice).disableParallelToolUse(true).build();
  }

  private static GoogleGenAiChatOptions google(
      GoogleGenAiChatOptions.ToolChoice.Mode mode, String... allowed) {
    return GoogleGenAiChatOptions.builder()
        .toolChoice(new GoogleGenAiChatOptions.ToolChoice(mode, List.of(allowed)))
        .build();
  }

  private static ChatOptions withoutChoice(ChatOptions options) {
    ChatOptions.Builder<?> builder = options.mutate();
    ToolChoice.remove(options, builder);
    return builder.build();
  }
}
