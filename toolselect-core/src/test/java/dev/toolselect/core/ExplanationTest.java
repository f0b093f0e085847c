package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Explanation;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

class ExplanationTest {

  private final ToolSelectors.Builder builder =
      ToolSelectors.builder().embeddingProvider(new FakeProvider(256)).topK(1).exclude("delete_*");

  private Selection<ToolDefinition> select(String query) {
    return Tools.select(builder.build(), query, SHOP);
  }

  @Test
  void everyAdmittedToolHasItsOwnRankSentOrNot() {
    Selection<ToolDefinition> selection = select("refund the money of a purchase");

    assertThat(
            SHOP.stream()
                .flatMap(tool -> selection.explain(tool.name()).stream())
                .map(Explanation::rank))
        .containsExactlyInAnyOrder(1, 2, 3, 4);
    assertThat(selection.explain("delete_customer")).isEmpty();
    assertThat(selection.explain("unknown")).isEmpty();
  }

  @Test
  void aScoreIsTheFourthRootOfTheProbabilityAndTheReasonsSayWhichWay() {
    Selection<String> selection =
        select("refund the money of a purchase").map(ToolDefinition::name);
    Explanation best = selection.explain("process_refund").orElseThrow();
    Explanation other = selection.explain("list_events").orElseThrow();

    assertThat(best.rank()).isOne();
    assertThat(best.probability().orElseThrow())
        .isCloseTo(Math.pow(selection.details().get(0).score(), 4), Offset.offset(1e-6))
        .isGreaterThan(10 * other.probability().orElseThrow());
    assertThat(best.reasons().get(0)).contains("its match with", "raises the odds");
    assertThat(other.reasons().get(0)).contains("lowers the odds");
  }

  @Test
  void aNamedToolSaysThatARuleRaisedIt() {
    Explanation named =
        select("refund the money of a purchase, with `list_events`")
            .explain("list_events")
            .orElseThrow();

    assertThat(named.rank()).isOne();
    assertThat(named.reasons().get(0)).startsWith("raised after ranking");
  }

  @Test
  void aUsersRankerGivesARankAndNoProbability() {
    builder.ranker(Tools.scoring(Map.of("get_order", 7, "list_events", 3)));

    assertThat(select("anything").explain("list_events"))
        .contains(new Explanation(2, OptionalDouble.empty(), List.of()));
  }
}
