package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.toolselect.api.ToolDefinition;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ToolSearchTest {
  private final ToolSelectors.Builder selector =
      ToolSelectors.builder().topK(1).onNoMatch(OnNoMatch.NO_TOOLS);

  @Test
  void whatIsFoundJoinsTheEndWithItsPrerequisitesAndStays() {
    ToolDefinition pay =
        ToolDefinition.builder("pay")
            .description("Settle a bill")
            .prerequisites(List.of("login"))
            .build();
    List<ToolDefinition> tools = List.of(pay, tool("login", ""), SHOP.get(0), SHOP.get(2));
    Conversation<ToolDefinition> chat = started("refund", tools);

    assertThat(ToolSearch.answer(chat, "{\"query\": \"settle a bill\"}")).contains("pay, login");
    assertThat(names(chat.tools())).containsExactly("process_refund", "pay", "login");
    assertThat(names(chat.select("list_events", tools)))
        .containsExactly("process_refund", "pay", "login", "list_events");
  }

  @Test
  void aSecondSearchGoesFurtherAndTheCapsHold() {
    selector.maxTools(8);
    Conversation<ToolDefinition> chat = started("job0", numbered("job", 50));
    ToolSearch.answer(chat, "{\"query\": \"handles\"}");
    List<ToolDefinition> first = chat.tools();
    ToolSearch.answer(chat, "{\"query\": \"handles\"}");
    assertThat(first).hasSize(6);
    assertThat(chat.tools()).hasSize(8).filteredOn(tool -> !first.contains(tool)).hasSize(4);
  }

  @Test
  void underACapTheTurnAndEachSearchKeepTheirBest() {
    selector.topK(5).maxTools(5);
    Conversation<ToolDefinition> chat = started("handles job30", numbered("job", 50));
    String answer = ToolSearch.answer(chat, "{\"query\": \"handles job41\"}");
    assertThat(answer).contains("first: job_41");
    assertThat(names(chat.tools()))
        .containsAll(
            List.of(
                answer
                    .lines()
                    .findFirst()
                    .orElseThrow()
                    .replaceAll(".*: |\\.", "")
                    .split(", ", -1)));
    ToolSearch.answer(chat, "{\"query\": \"handles job42\"}");
    assertThat(names(chat.tools())).hasSize(5).contains("job_30", "job_41", "job_42");
  }

  @Test
  void aSearchWithoutAMatchAddsNothing() {
    selector.onNoMatch(OnNoMatch.BEST_TOOLS);
    Conversation<ToolDefinition> chat = started("refund", SHOP);
    assertThat(ToolSearch.answer(chat, "{\"query\": \"forex\"}")).startsWith("No tool matches");
    assertThat(chat.tools()).hasSize(1);
  }

  @Test
  void anExcludedToolIsNotFound() {
    selector.exclude("delete_*");
    Conversation<ToolDefinition> chat = started("refund", SHOP);
    assertThat(ToolSearch.answer(chat, "{\"query\": \"delete_customer\"}"))
        .startsWith("No tool matches");
    assertThat(names(chat.tools())).containsExactly("process_refund");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "{", "[]", "{\"q\": \"order\"}", "{\"query\": 1}", "{\"query\": \" \"}"})
  void badArgumentsTellTheModelWhatToSend(String arguments) {
    Conversation<ToolDefinition> chat = started("refund", SHOP);
    assertThat(ToolSearch.answer(chat, arguments)).contains("{\"query\":");
    assertThat(chat.tools()).hasSize(1);
  }

  @Test
  void aSearchBeforeAnyMessageIsRefused() {
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                ToolSearch.answer(
                    Conversation.<ToolDefinition>of(selector.build()).fixedList(false),
                    "{\"query\":\"a\"}"));
  }

  private Conversation<ToolDefinition> started(String message, List<ToolDefinition> tools) {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(selector.build()).fixedList(false);
    chat.select(message, tools);
    return chat;
  }
}
