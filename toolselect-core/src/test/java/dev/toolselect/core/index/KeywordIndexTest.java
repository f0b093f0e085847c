package dev.toolselect.core.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.toolselect.api.ToolDefinition;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeywordIndexTest {
  // With a name's word weighing 2 and a parameter's 0.4, the lengths are 5, 3 and 2.4: 3.467 on
  // average.
  private final AnalyzedList list =
      new ToolListCache(10, List.of())
          .resolve(
              new ToolDefinition[] {
                ToolDefinition.builder("refund").description("Refunds the order, quick").build(),
                ToolDefinition.builder("order").description("Buy").build(),
                ToolDefinition.builder("mail")
                    .inputSchema("{\"properties\": {\"order\": {}}}")
                    .build()
              });

  /**
   * A term gives ln(1 + (N - n + 0.5) / (n + 0.5)) * 2.2 f / (f + 1.2 (0.5 + 0.5 length / mean)).
   *
   * <pre>
   * "refund", n = 1: 0.98083 * 6.6 / (3 + 1.46538)    = 1.44970
   * "order",  n = 3: 0.13353 * 2.2 / (1 + 1.46538)    = 0.11916
   *                  0.13353 * 4.4 / (2 + 1.11923)    = 0.18836
   *                  0.13353 * 0.88 / (0.4 + 1.01538) = 0.08302
   * </pre>
   */
  @Test
  void scoresAreBm25BeforeAndAfterTheListIsInverted() {
    ListKeywords index = list.keywords();
    for (int use = 0; use < 300; use++) {
      assertThat(index.scores("refund an order, orders"))
          .containsExactly(new float[] {1.44970f + 0.11916f, 0.18836f, 0.08302f}, within(2e-5f));
      assertThat(index.scores("refund")).endsWith(0, 0);
      assertThat(index.scores("the unknown" + use)).containsOnly(0);
    }
  }
}
