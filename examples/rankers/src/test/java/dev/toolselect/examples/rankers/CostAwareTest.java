package dev.toolselect.examples.rankers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.examples.rankers.CostAware.MeteredTool;
import java.util.List;
import org.junit.jupiter.api.Test;

class CostAwareTest {
  private final List<MeteredTool> tools =
      List.of(
          new MeteredTool("basic", "Translates a text", 1, 0.8),
          new MeteredTool("flaky", "Translates a text", 1, 0.3),
          new MeteredTool("premium", "Translates a text", 20, 0.99),
          new MeteredTool("free", "Rolls dice", 0, 1));
  private final ToolSelector selector =
      ToolSelectors.builder().ranker(CostAware.of(Rankers.keyword())).build();

  @Test
  void theMostReliableMatchWinsUnlessItIsOverTheBudget() {
    SelectionRequest.Builder request = SelectionRequest.builder("translate this");

    assertThat(selector.select(request.build(), tools).tools())
        .extracting(MeteredTool::name)
        .containsExactly("premium", "basic", "flaky");
    assertThat(selector.select(request.attribute(CostAware.BUDGET, 2).build(), tools).tools())
        .extracting(MeteredTool::name)
        .containsExactly("basic", "flaky", "premium");
  }
}
