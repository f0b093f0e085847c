package dev.toolselect.core;

import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.scoring;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CapsTest {
  /** A tool costs the length of its description. */
  private static final List<ToolDefinition> TOOLS =
      List.of(
          ToolDefinition.builder("first")
              .description("12")
              .category("main")
              .prerequisites(List.of("needed"))
              .build(),
          tool("second", "123456"),
          tool("third", "1"),
          tool("needed", "1"),
          tool("called", "1"),
          tool("related", "1", "side"));

  private static final SelectionRequest REQUEST =
      SelectionRequest.builder("query").called(List.of("called")).build();

  private final ToolSelectors.Builder builder =
      ToolSelectors.builder()
          .ranker(scoring(Map.of("first", 3, "second", 2, "third", 1)))
          .expandCategory("main", "side")
          .tokenCounter(each -> each.description().length());

  @Test
  void aSelectionNamesWhatTheCapsDropped() {
    ToolSelectors.Builder ranked =
        ToolSelectors.builder().ranker(context -> new float[] {5, 4, 3, 2, 1}).topK(3);
    List<String> all = Tools.names(Tools.SHOP);

    assertThat(Tools.select(ranked.build(), "q", Tools.SHOP).dropped()).isEmpty();
    ToolSelector capped = ranked.maxTools(2).build();
    assertThat(Tools.select(capped, "q", Tools.SHOP).map(tool -> tool).dropped())
        .containsExactly(all.get(2));
    assertThat(Conversation.of(capped).select("q", Tools.SHOP).dropped())
        .containsExactly(all.get(2));
    assertThat(Tools.select(capped, " ", Tools.SHOP).dropped()).isEqualTo(all.subList(2, 5));
  }

  @Test
  void maxToolsDropsTheWeakestAdditionsFirstButAStrongMatchKeepsItsPrerequisite() {
    List<String> byClaim = List.of("first", "needed", "second", "third", "called", "related");
    for (int cap = 1; cap <= byClaim.size(); cap++) {
      builder.maxTools(cap);
      assertThat(fitted(REQUEST)).containsExactlyInAnyOrderElementsOf(byClaim.subList(0, cap));
    }
    builder.maxTools(3);
    assertThat(fitted(REQUEST)).containsExactly("first", "second", "needed");
  }

  @Test
  void aWeakMatchLosesItsPrerequisiteFirst() {
    builder.ranker(scoring(Map.of("second", 9, "first", 2, "third", 1))).maxTools(3);
    assertThat(fitted(REQUEST)).containsExactly("second", "first", "third");
  }

  @Test
  void aBestMatchThatCannotFitIsReportedAndKeepsNothingOut() {
    builder.ranker(scoring(Map.of("second", 2, "third", 1))).tokenBudget(5);
    try (CapturedLog log = new CapturedLog()) {
      assertThat(fitted(REQUEST)).containsExactly("third", "called");
      assertThat(log.warnings()).singleElement().asString().contains("tokenBudget", "\"second\"");
    }
  }

  @Test
  void aBudgetIsFilledToTheLastToken() {
    builder.tokenBudget(10);
    assertThat(fitted(REQUEST)).containsExactly("first", "second", "third", "needed");
  }

  @Test
  void aToolOverTheBudgetLeavesRoomForASmallerRankedOneButForNoWeakAddition() {
    builder.tokenBudget(7);
    assertThat(fitted(REQUEST)).containsExactly("first", "third", "needed");
  }

  @Test
  void pinsTakeTheirRoomFirstAndOutlastEveryCap() {
    builder.pin("related").maxTools(2);
    assertThat(fitted(REQUEST)).containsExactly("first", "related");
    builder.maxTools(1).tokenBudget(1);
    assertThat(fitted(REQUEST.toBuilder().pinned(List.of("second")).build()))
        .containsExactly("second", "related");
  }

  @Test
  void aRequestCanTightenACapButNotLiftIt() {
    builder.maxTools(2);
    assertThat(fitted(REQUEST.toBuilder().maxTools(5).build())).hasSize(2);
    assertThat(fitted(REQUEST.toBuilder().maxTools(1).build())).hasSize(1);
    builder.maxTools(9).tokenBudget(8);
    assertThat(fitted(REQUEST.toBuilder().tokenBudget(99).build()))
        .containsExactly("first", "third", "needed");
    assertThat(fitted(REQUEST.toBuilder().tokenBudget(2).build())).containsExactly("first");
  }

  @ParameterizedTest
  @CsvSource({
    "6, 0, 6, true",
    "5, 0, 6, false",
    "0, 12, 6, true",
    "0, 11, 6, false",
    "6, 12, 5, false",
    "0, 0, 6, false"
  })
  void aSmallListPassesWholeIfTheCapsAllow(int tools, int tokens, int cap, boolean passes) {
    CountingProvider provider = StubProviders.counting(StubProviders.constant());
    builder.embeddingProvider(provider).ranker(Rankers.hybrid()).maxTools(cap);
    builder.passThroughTools(tools).passThroughTokens(tokens);
    Selection<ToolDefinition> selection = builder.build().select(REQUEST, TOOLS);
    assertThat(selection.tools().equals(TOOLS)).isEqualTo(passes);
    assertThat(selection.details())
        .allMatch(d -> (d.reason() == SelectedTool.Reason.PASSED_THROUGH) == passes);
    assertThat(provider.calls() == 0).isEqualTo(passes);
  }

  @Test
  void onlyAdmittedToolsCountAsTheListsSize() {
    builder.passThroughTools(2).include("needed", "third");
    assertThat(reasons(builder.build().select(REQUEST, TOOLS)))
        .containsExactly("third PASSED_THROUGH", "needed PASSED_THROUGH");
  }

  @Test
  void tokensAreCountedOnlyWhenAskedForAndOnceATool() {
    List<ToolDefinition> counted = new ArrayList<>();
    ToolSelector selector =
        builder
            .tokenCounter(
                each -> {
                  counted.add(each);
                  return 7;
                })
            .exclude("third")
            .build();
    Selection<?> selection = selector.select(REQUEST, TOOLS);
    assertThat(counted).isEmpty();
    assertThat(selection.tokensBefore()).isEqualTo(42);
    assertThat(selector.select(REQUEST, TOOLS).tokensAfter()).isEqualTo(35);
    assertThat(counted).containsExactlyInAnyOrderElementsOf(TOOLS);
  }

  @Test
  void theDefaultBudgetIsInRealTokens() {
    List<ToolDefinition> tools = TicketingCatalog.tools();
    Selection<ToolDefinition> selection =
        select(ToolSelectors.builder().tokenBudget(500).build(), "order", tools);
    assertThat(selection.tokensAfter())
        .isBetween(250L, 500L)
        .isEqualTo(selection.tools().stream().mapToLong(Tokens::count).sum());
    assertThat(
            Tokens.count(tool("a", "one" + " word".repeat(100))) - Tokens.count(tool("a", "one")))
        .isEqualTo(100);
  }

  @Test
  void anyTextCanBeCountedAndASchemasLayoutCostsNothing() {
    assertThat(withSchema("{ \"a\" :\n 1 }")).isEqualTo(withSchema("{\"a\":1}"));
    assertThat(withSchema("{not json")).isGreaterThan(withSchema(""));
    for (int depth : new int[] {999, 1_000, 1_001}) {
      assertThat(withSchema("{\"a\":".repeat(depth) + 1 + "}".repeat(depth))).isGreaterThan(depth);
    }
    assertThat(Tokens.count(tool("a", "<|endoftext|> \ud83d " + "x".repeat(50_000))))
        .isGreaterThan(1_000);
  }

  private static int withSchema(String schema) {
    return Tokens.count(ToolDefinition.builder("a").inputSchema(schema).build());
  }

  private List<String> fitted(SelectionRequest request) {
    return names(builder.build().select(request, TOOLS));
  }
}
