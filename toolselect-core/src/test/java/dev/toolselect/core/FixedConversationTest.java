package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lists that stay the same: fixed ones, and those of a model that binds its thinking. */
class FixedConversationTest {
  private static final String SCHEMA =
      "{\"type\":\"object\",\"properties\":{\"sum\":{\"type\":\"number\"}},\"required\":[\"sum\"]}";
  private static final ToolDefinition PAY =
      ToolDefinition.builder("pay").description("Settle a bill").inputSchema(SCHEMA).build();
  private static final List<ToolDefinition> TOOLS =
      Stream.concat(SHOP.stream(), Stream.of(PAY)).toList();

  private final ToolSelector selector = ToolSelectors.builder().topK(1).exclude("delete_*").build();
  private final Conversation<ToolDefinition> chat = Conversation.of(selector);

  @Test
  void neitherASearchNorALaterTurnChangesTheList() {
    chat.fixedList(true).model("claude-opus-5-5").select("refund", TOOLS);

    assertThat(ToolSearch.answer(chat, "{\"query\":\"settle a bill\"}")).contains("pay", SCHEMA);
    chat.called("pay");
    chat.nextStep();
    chat.select("upcoming concerts", TOOLS);

    assertThat(names(Conversation.restore(selector, chat.save(), TOOLS).definitions()))
        .isEqualTo(names(chat.definitions()))
        .containsExactly("search_tools", "call_tool", "process_refund");
  }

  @Test
  void theApplicationGetsTheCheckedCallWithItsDigits() {
    chat.fixedList(true).select("refund", TOOLS);
    assertThat(call("{'name':'pay','arguments':{'sum':12345678901234567890.10}}"))
        .isEqualTo("ran pay {\"sum\":12345678901234567890.10}");
    assertThat(call("{'name':'pay','arguments':'{\\'sum\\':1}'}")).startsWith("ran pay");
    assertThat(call("{'name':'get_order'}")).isEqualTo("ran get_order {}");
    assertThat(call("{'name':'pay'}")).contains("not run", "arguments.sum is required", SCHEMA);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[",
        "{'name':1}",
        "{'name':'get_order','id':1}",
        "{'name':'get_order','arguments':[]}",
        "{'name':'pay','arguments':{'sum':1e99999999999}}",
        "{'name':'call_tool'}",
        "{'name':'delete_customer'}"
      })
  void aBadCallIsToldWhatToDo(String arguments) {
    chat.fixedList(true).select("refund", TOOLS);
    assertThat(call(arguments)).doesNotStartWith("ran").containsAnyOf("call_tool", "search_tools");
  }

  @Test
  void anExcludedToolIsNotFound() {
    chat.fixedList(true).select("refund", TOOLS);
    assertThat(ToolSearch.answer(chat, "{\"query\":\"delete_customer\"}")).doesNotContain("delete");
  }

  @Test
  void aCapThatEqualsTheDefaultHoldsForAFixedListAlsoAfterSaving() {
    List<ToolDefinition> tools = numbered("job", 80);
    Conversation<ToolDefinition> capped = Conversation.of(selector, 48);
    Conversation<ToolDefinition> restored = Conversation.restore(selector, capped.save(), tools);

    assertThat(capped.fixedList(true).select("", tools).tools()).hasSize(48);
    assertThat(restored.fixedList(true).select("", tools).tools()).hasSize(48);
    assertThat(Conversation.of(selector).fixedList(true).select("", tools).tools()).hasSize(80);
  }

  @Test
  void theCapHoldsForAFallback() {
    Conversation<ToolDefinition> small = Conversation.of(selector, 5);
    assertThat(small.fixedList(true).select("", numbered("job", 50)).tools()).hasSize(5);
  }

  @Test
  void misuseIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> chat.fixedList(true).select("a", List.of(tool("call_tool", ""))));
    chat.select("refund", TOOLS);
    assertThatIllegalStateException().isThrownBy(() -> chat.fixedList(false));
  }

  @Test
  void withoutAFixedListAModelThatBindsItsThinkingGetsAllAdmittedTools() {
    Selection<ToolDefinition> first =
        chat.fixedList(false).model("claude-opus-5-5").select("refund", TOOLS);

    assertThat(reasonOf(first)).isEqualTo(Fallback.Reason.BOUND_THINKING);
    assertThat(first.fallback().orElseThrow().message()).contains("a fixed list");
    assertThat(first.tools()).isEqualTo(selector.admitted(TOOLS)).hasSize(5);
    assertThat(chat.select("concerts", TOOLS).tools()).isEqualTo(first.tools());
    assertThat(Conversation.of(selector).model("gpt-4o").select("refund", TOOLS).tools())
        .hasSize(1);
  }

  private String call(String arguments) {
    return ToolSearch.call(
        chat, arguments.replace('\'', '"'), (name, json) -> "ran " + name + " " + json, no -> no);
  }
}
