package dev.toolselect.core;

import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static java.lang.Float.NEGATIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RankersTest {
  private static final List<ToolDefinition> TOOLS =
      List.of(tool("a", "apples"), tool("b", "pears"), tool("c", "plums"), tool("d", "figs"));

  private static Ranker giving(float... scores) {
    return context -> scores.clone();
  }

  private static Selection<ToolDefinition> rank(Ranker ranker) {
    return select(ToolSelectors.builder().ranker(ranker).build(), "pears", TOOLS);
  }

  @ParameterizedTest
  @ValueSource(floats = {1e-20f, 1, 3e38f})
  void aWeightedSumIgnoresScalesAndSurvivesNoMatch(float scale) {
    Ranker first = giving(scale, -scale, 0, -scale);
    Ranker second = giving(NEGATIVE_INFINITY, 8, 6, NEGATIVE_INFINITY);

    Selection<?> selection = rank(Rankers.weightedSum(List.of(first, second), 1, 2));

    assertThat(names(selection)).containsExactly("b", "c", "a", "d");
    assertThat(selection.details()).extracting(SelectedTool::score).containsExactly(2., 2., 1., 0.);
  }

  @Test
  void aToolThatNoPartMatchesDoesNotMatch() {
    Ranker unweighted = giving(1, 1, 1, 1);
    assertThat(names(rank(Rankers.weightedSum(List.of(Rankers.keyword(), unweighted), 1, 0))))
        .containsExactly("b");
  }

  @Test
  void badWeightsAndAMissingProviderAreRefused() {
    for (double[] weights : new double[][] {{}, {0}, {-1}, {Double.NaN}, {1, 1}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Rankers.weightedSum(List.of(Rankers.keyword()), weights))
          .withMessageContaining("weights");
    }
    assertThatIllegalStateException()
        .isThrownBy(() -> rank(Rankers.boost(Rankers.semantic(), tool -> 1)))
        .withMessageContaining("needs an embeddingProvider");
  }

  @Test
  void aBoostHelpsANegativeScoreTooAndRevivesNoTool() {
    Ranker ranker = giving(-1, -2, -3, NEGATIVE_INFINITY);

    assertThat(names(rank(Rankers.boost(ranker, tool -> tool.name().equals("a") ? 1 : 3))))
        .containsExactly("b", "a", "c");
    assertThat(rank(Rankers.boost(ranker, tool -> -1)).fallback().orElseThrow().message())
        .isEqualTo("a boost must be 0 or more, but is -1.0 for \"a\"");
  }

  @Test
  void theSecondChoiceRanksOnlyWhenTheFirstFails() {
    assertThat(names(rank(Rankers.orElse(giving(1, 2, 3, 4), Rankers.keyword())))).startsWith("d");
    assertThat(names(rank(Rankers.orElse(giving(1), Rankers.keyword())))).containsExactly("b");
    ToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(StubProviders.failing())
            .ranker(Rankers.orElse(Rankers.hybrid(), Rankers.keyword()))
            .build();
    assertThat(names(selector.select("pears", TOOLS))).containsExactly("b");
  }

  @Test
  void rankersSeeTheCallsTheAttributesAndTheFirstStage() {
    List<Object> seen = new ArrayList<>();
    Ranker watching =
        context -> {
          seen.add(List.of(context.called(), context.attributes()));
          seen.add(context.firstStageScores().map(Arrays::toString).orElse("none"));
          return Arrays.copyOf(new float[] {1, 4, 2, 3}, context.tools().size());
        };
    SelectionRequest request =
        SelectionRequest.builder("q").called(List.of("c")).attribute("tenant", 7).build();

    ToolSelectors.builder()
        .ranker(watching)
        .reranker(watching, 2)
        .build()
        .select(request.toBuilder().build(), TOOLS);

    Object run = List.of(List.of("c"), Map.of("tenant", 7));
    assertThat(seen).containsExactly(run, "none", run, "[4.0, 3.0]");
  }
}
