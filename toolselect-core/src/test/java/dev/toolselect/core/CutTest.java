package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.scoring;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CutTest {
  /** Their cosines to "north" are 1, 0.8, 0.6 and 0. */
  private static final List<ToolDefinition> COMPASS =
      List.of(tool("far", ""), tool("mid", ""), tool("near", ""), tool("same", ""));

  private final ToolSelectors.Builder builder =
      ToolSelectors.builder()
          .embeddingProvider(
              StubProviders.scripted("north", 1, 0)
                  .and("same", 1, 0)
                  .and("near", 4, 3)
                  .and("mid", 3, 4)
                  .and("far", 0, 1)
                  .and("south", -3, -1));

  @Test
  void tenToolsAreTakenUnlessTheSelectorOrTheRequestSaysOtherwise() {
    List<ToolDefinition> tools = numbered("t", 30);
    assertThat(builder.build().select("north", tools)).hasSize(10);
    ToolSelector three = builder.topK(3).build();
    assertThat(three.select("north", tools)).hasSize(3);
    assertThat(three.select(SelectionRequest.builder("north").topK(12).build(), tools).tools())
        .hasSize(12);
  }

  @Test
  void cutsByThresholdOrByBoth() {
    builder.minSimilarity(0.5).topK(Integer.MAX_VALUE);
    assertThat(names(builder.build().select("north", COMPASS)))
        .containsExactly("same", "near", "mid");
    builder.topK(2);
    assertThat(names(builder.build().select("north", COMPASS))).containsExactly("same", "near");
    builder.minSimilarity(1);
    assertThat(names(builder.build().select("north", COMPASS))).containsExactly("same");
  }

  @Test
  void theFloorHoldsUnderAnyRankerButNotAgainstAnExactName() {
    ToolSelector selector =
        builder.ranker(scoring(Map.of("far", 3, "near", 2, "same", 1))).minSimilarity(0.7).build();
    assertThat(names(selector.select("north", COMPASS))).containsExactly("near", "same");
    assertThat(names(selector.select("north `far`", COMPASS)))
        .containsExactly("far", "near", "same");
  }

  @Test
  void aSuggestedFloorSparesASharedWordAndAChosenOneOverridesIt() {
    FakeProvider provider = new FakeProvider(256);
    provider.floor = OptionalDouble.of(0.99);
    builder.embeddingProvider(provider).onNoMatch(OnNoMatch.NO_TOOLS);
    assertThat(names(builder.build().select("newsletter", SHOP))).containsExactly("send_campaign");
    assertThat(builder.minSimilarity(0.99).build().select("newsletter", SHOP)).isEmpty();
    assertThat(builder.minSimilarity(-1).build().select("newsletter", SHOP)).hasSize(5);
  }

  @Test
  void aFullCategoryMakesRoomForOthersHoweverFarDown() {
    List<ToolDefinition> tools = new ArrayList<>();
    IntStream.range(10, 90).forEach(i -> tools.add(tool("a" + i, "", "crowd")));
    tools.addAll(List.of(tool("b", "", "other"), tool("c", ""), tool("d", ""), tool("e", "")));
    builder.embeddingProvider(StubProviders.constant()).maxPerCategory(2).topK(7);
    assertThat(names(builder.build().select("query", tools)))
        .containsExactly("a10", "a11", "b", "c", "d", "e");
  }

  @Test
  void noMatchGivesTheBestFewByDefault() {
    Selection<?> selection = select(builder.minSimilarity(0.5).topK(2).build(), "south", COMPASS);
    assertThat(names(selection)).containsExactly("far", "mid");
    assertThat(selection.fallback()).isEmpty();
  }

  @Test
  void noMatchGivesAllByDefaultIfNoToolWasScored() {
    Selection<ToolDefinition> selection =
        select(ToolSelectors.builder().topK(1).build(), "hello", SHOP);
    assertThat(selection.tools()).isEqualTo(SHOP);
    assertThat(selection.fallback()).isEmpty();
  }

  @Test
  void noMatchCanGiveAllWhichIsNoFallback() {
    builder.minSimilarity(0.5).topK(1).onNoMatch(OnNoMatch.ALL_TOOLS).fallbackLimit(1);
    Selection<?> selection = select(builder.build(), "south", COMPASS);
    assertThat(reasons(selection))
        .containsExactly("far NO_MATCH", "mid NO_MATCH", "near NO_MATCH", "same NO_MATCH");
    assertThat(selection.fallback()).isEmpty();
    assertThat(names(builder.maxTools(2).build().select("south", COMPASS)))
        .containsExactly("far", "mid");
  }

  @Test
  void noMatchCanGiveOnlyPinnedAndCalledTools() {
    builder.minSimilarity(0.5).onNoMatch(OnNoMatch.NO_TOOLS).pin("mid");
    SelectionRequest request = SelectionRequest.builder("south").called(List.of("near")).build();
    assertThat(reasons(builder.build().select(request, COMPASS)))
        .containsExactly("mid PINNED", "near CALLED");
  }
}
