package dev.toolselect.core;

import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.scoring;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExpansionTest {
  private static final List<ToolDefinition> TOOLS =
      List.of(
          tool("refund", "", "refunds"),
          tool("policy", "", "refunds"),
          tool("order", "", "orders"),
          tool("cart", "", "orders"),
          tool("buyer", "", "customers"),
          tool("event", "", "events"),
          needing("a", "b"),
          needing("b", "c", "unknown"),
          needing("c", "a"));

  private final ToolSelectors.Builder builder = ToolSelectors.builder().topK(1);

  @Test
  void prerequisitesAreTransitiveAndMayBeCyclicOrUnknown() {
    assertThat(expanded(Map.of("a", 1)))
        .containsExactly("a RANKED", "b PREREQUISITE a", "c PREREQUISITE b");
  }

  @Test
  void anExcludedPrerequisiteEndsTheChain() {
    builder.exclude("b");
    assertThat(expanded(Map.of("a", 1))).containsExactly("a RANKED");
  }

  @Test
  void pinsThenCalledToolsFollowTheRankedOnes() {
    builder.ranker(scoring(Map.of("event", 1))).pin("buyer", "gone").pin("event");
    SelectionRequest request =
        SelectionRequest.builder("query")
            .pinned(List.of("cart"))
            .called(List.of("order", "gone", "c"))
            .build();
    assertThat(reasons(builder.build().select(request, TOOLS)))
        .containsExactly(
            "event RANKED",
            "buyer PINNED",
            "cart PINNED",
            "c CALLED",
            "order CALLED",
            "a PREREQUISITE c",
            "b PREREQUISITE a");
  }

  @Test
  void relatedCategoriesComeBestFirstAndGoOneHop() {
    builder.expandCategory("refunds", "orders").expandCategory("orders", "customers");
    assertThat(expanded(Map.of("refund", 9, "order", 2, "cart", 1)))
        .containsExactly(
            "refund RANKED", "order RELATED_CATEGORY refund", "cart RELATED_CATEGORY refund");
  }

  @Test
  void relatedToolsThatTieGoByName() {
    builder.expandCategory("refunds", "orders");
    assertThat(expanded(Map.of("refund", 9, "order", 0.0, "cart", -0.0)))
        .endsWith("cart RELATED_CATEGORY refund", "order RELATED_CATEGORY refund");
  }

  @Test
  void rulesAddUpAndACategoryMayBringTheRestOfItself() {
    builder
        .expandCategory("refunds", "refunds")
        .expandCategory("refunds", "events")
        .maxPerCategory(1);
    assertThat(expanded(Map.of("refund", 1)))
        .containsExactly(
            "refund RANKED", "event RELATED_CATEGORY refund", "policy RELATED_CATEGORY refund");
  }

  @Test
  void onlyAStrongMatchExpands() {
    builder.topK(2).expandCategory("orders", "customers");
    assertThat(expanded(Map.of("event", 10, "order", 2, "a", 1)))
        .containsExactly("event RANKED", "order RANKED");
    assertThat(expanded(Map.of("event", 10, "order", 9.9, "a", 1)))
        .contains("buyer RELATED_CATEGORY order");
  }

  @Test
  void neitherAPinNorTheBestOfNoMatchExpands() {
    builder.expandCategory("orders", "customers").pin("cart");
    assertThat(expanded(Map.of("event", 1))).containsExactly("event RANKED", "cart PINNED");
    builder.embeddingProvider(new FakeProvider(64)).minSimilarity(0.99);
    assertThat(expanded(Map.of("order", 1))).containsExactly("order RANKED", "cart PINNED");
  }

  private List<String> expanded(Map<String, ? extends Number> scores) {
    return reasons(select(builder.ranker(scoring(scores)).build(), "query", TOOLS));
  }

  private static ToolDefinition needing(String name, String... prerequisites) {
    return ToolDefinition.builder(name).prerequisites(List.of(prerequisites)).build();
  }
}
