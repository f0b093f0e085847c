package dev.toolselect.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A conversation with no settings. */
class SteadyConversationTest {

  /** Enough for selecting to pay. */
  private static final List<ToolDefinition> MANY =
      Stream.concat(
              Tools.SHOP.stream(),
              IntStream.range(0, 120)
                  .mapToObj(
                      i ->
                          Tools.tool(
                              "job_" + i, "Handles job" + i + ". " + "More words. ".repeat(40))))
          .toList();

  private final List<Selection<?>> heard = new ArrayList<>();
  private final ToolSelectors.Builder selector = ToolSelectors.forAgents().listener(heard::add);

  @Test
  void theListStaysAlsoWhenRestoredAndASearchReachesTheRest() {
    Conversation<ToolDefinition> chat = Conversation.of(selector.build());
    chat.select("refund my purchase", MANY);
    List<ToolDefinition> first = chat.definitions();

    chat = Conversation.restore(selector.build(), chat.save(), MANY);
    chat.select("mail the newsletter", MANY);

    assertThat(Tools.names(first)).containsExactly("search_tools", "call_tool", "process_refund");
    assertThat(chat.definitions()).isEqualTo(first);
    assertThat(ToolSearch.answer(chat, "{\"query\":\"newsletter\"}"))
        .contains("\"name\":\"send_campaign\"");
    assertThat(
            ToolSearch.<String>call(
                chat,
                "{\"name\":\"send_campaign\",\"arguments\":\"{\\\"to\\\": 1}\"}",
                String::concat,
                why -> why))
        .isEqualTo("send_campaign{\"to\":1}");
  }

  @Test
  void aProgramThatNeverSendsTheSearchGetsAListThatGrows() {
    Conversation<ToolDefinition> chat = Conversation.of(selector.build());
    chat.select("refund my purchase", MANY);

    assertThat(Tools.names(chat.select("mail the newsletter", MANY)))
        .containsExactly("process_refund", "send_campaign");
  }

  @Test
  void aSmallListIsSentWholeAndListenersHearWhyEachTime() {
    Conversation<ToolDefinition> chat = Conversation.of(selector.build());
    chat.select("refund my purchase", Tools.SHOP);
    assertThat(chat.definitions()).isEqualTo(Tools.SHOP);
    chat.nextStep();

    assertThat(heard)
        .hasSize(2)
        .allMatch(
            selection -> selection.details().get(0).reason() == SelectedTool.Reason.PASSED_THROUGH);
  }

  @Test
  void anExplicitSizeIsObeyedOnASmallList() {
    for (ToolSelectors.Builder sized :
        List.of(ToolSelectors.forAgents().topK(1), ToolSelectors.forAgents().maxTools(2))) {
      Conversation<ToolDefinition> chat = Conversation.of(sized.build());
      chat.select("refund my purchase", Tools.SHOP);

      assertThat(Tools.names(chat.definitions()))
          .containsExactly("search_tools", "call_tool", "process_refund");
    }
  }

  @Test
  void theTwoToolsSuitStrictSchemas() throws IOException {
    Conversation<ToolDefinition> chat = Conversation.of(selector.build());
    chat.select("refund my purchase", MANY);

    for (ToolDefinition tool : chat.definitions().subList(0, 2)) {
      JsonNode schema = new ObjectMapper().readTree(tool.inputSchema());
      assertThat(schema.get("additionalProperties").asBoolean(true)).isFalse();
      assertThat(schema.get("required")).hasSameSizeAs(schema.get("properties"));
      assertThat(schema.get("properties").findValuesAsText("type")).containsOnly("string");
    }
  }
}
