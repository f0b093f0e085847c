package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.Turn;
import java.util.List;
import org.junit.jupiter.api.Test;

class TurnTest {
  private final ToolSelectors.Builder selector = ToolSelectors.builder().topK(1);

  @Test
  void keptToolsStayInOrderAndAReplyLeansOnTheHistory() {
    Turn.Builder turn = Turn.builder().user("mail a newsletter").called("get_order").user("yes");
    assertThat(reasons(select(turn, SHOP)))
        .containsExactly("get_order PINNED", "send_campaign RANKED");
  }

  @Test
  void aToolLoopKeepsItsTools() {
    selector.topK(2);
    Turn.Builder turn = Turn.builder().user("refund one order");
    List<String> first = names(select(turn, SHOP));
    assertThat(names(select(turn.called("get_order"), SHOP))).hasSize(2).isEqualTo(first);
  }

  @Test
  void forcedAndCalledToolsSurviveCapsAndExclusionsAndAreCounted() {
    selector.maxTools(1).exclude("delete_*");
    Selection<ToolDefinition> selection =
        select(
            Turn.builder()
                .user("refund")
                .forced("delete_customer")
                .called("gone")
                .called("get_order"),
            SHOP);
    assertThat(names(selection)).containsExactly("get_order", "delete_customer");
    assertThat(selection.tokensAfter())
        .isEqualTo(selection.tools().stream().mapToLong(Tokens::count).sum());
  }

  @Test
  void pinnedToolsSurviveCapsButNotExclusions() {
    selector.maxTools(1).exclude("delete_*");
    Turn.Builder turn = Turn.builder().user("refund").pinned("get_order").pinned("delete_customer");
    assertThat(names(select(turn, SHOP))).containsExactly("get_order");
  }

  @Test
  void keptToolsAreNoCallsAndObeyExclusions() {
    selector.exclude("delete_*");
    Turn.Builder turn = Turn.builder().user("newsletter").kept("get_order").kept("delete_customer");
    assertThat(names(select(turn, SHOP))).containsExactly("get_order", "send_campaign");
    assertThat(turn.build().messages()).hasSize(1);
  }

  @Test
  void aMissedToolHasAPlaceAtTheProvidersLimit() {
    Turn.Builder turn = Turn.builder().user("job9").toolLimit(1).pinned("job_1").missed("job_2");
    Selection<ToolDefinition> selection = select(turn, numbered("job", 20));
    assertThat(reasons(selection)).containsExactly("job_2 MISSED");
    assertThat(selection.missed()).containsExactly("job_2");
  }

  @Test
  void theLatestPinsStayAtTheProvidersLimit() {
    Turn.Builder turn = Turn.builder().user("job9").toolLimit(2).called("job_0");
    assertThat(names(select(turn.pinned("job_1").pinned("job_2"), numbered("job", 20))))
        .containsExactly("job_0", "job_2");
  }

  @Test
  void aRequiredCallKeepsAdmittedToolsWhenNothingMatches() {
    selector.onNoMatch(OnNoMatch.NO_TOOLS).include("get_*");
    assertThat(select(Turn.builder().user("hello"), SHOP).tools()).isEmpty();
    assertThat(names(select(Turn.builder().user("hello").callRequired(true), SHOP)))
        .containsExactly("get_order");
  }

  @Test
  void theProvidersLimitHoldsForFallbacksAndPins() {
    List<ToolDefinition> many = numbered("job", 200);
    assertThat(select(Turn.builder().toolLimit(128).called("job_199"), many).tools())
        .hasSize(128)
        .contains(many.get(199));
    selector.pin("job_0");
    Turn.Builder turn = Turn.builder().user("job9").forced("job_7").toolLimit(2);
    assertThat(names(select(turn.called("job_1").called("job_2"), many)))
        .containsExactly("job_2", "job_7");
    assertThat(select(turn.toolLimit(0), many).tools()).isEmpty();
  }

  @Test
  void aLastMessageWithoutTextKeepsEverything() {
    assertThat(select(Turn.builder().user("refund").user(""), SHOP).tools()).isEqualTo(SHOP);
  }

  @Test
  void toolsOfOneNameComeBackAsTheirOwnInstances() {
    List<String> tools = List.of("refund:a", "other:b", "refund:c");
    Selection<String> selection =
        Turn.builder()
            .user("refund")
            .build()
            .select(selector.build(), tools, text -> tool(text.replaceAll(":.*", ""), ""));
    assertThat(selection.tools()).containsExactly("refund:a", "refund:c");
  }

  private Selection<ToolDefinition> select(Turn.Builder turn, List<ToolDefinition> tools) {
    return turn.build().select(selector.build(), tools, tool -> tool);
  }
}
