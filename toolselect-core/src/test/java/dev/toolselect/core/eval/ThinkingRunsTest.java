package dev.toolselect.core.eval;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.Tools;
import org.junit.jupiter.api.Test;

class ThinkingRunsTest {
  private static RunEvaluation replay(String block) {
    String run =
        """
        {"messages": [{"role": "user", "content": "refund"}, {"role": "assistant", "content": [%s]},
          {"role": "user", "content": "refund"},
          {"role": "assistant", "content": [{"type": "tool_use", "name": "process_refund"}]}]}"""
            .formatted(block);
    return RunEvaluator.of(Tools.SHOP, RunReader.create().parse(run))
        .evaluate(ToolSelectors.builder().build());
  }

  @Test
  void signedThinkingIsReplayedAndACompactedStepIsAFallback() {
    assertThat(
            replay("{\"type\": \"thinking\", \"thinking\": \"t\", \"signature\": \"s\"}")
                .meanTools())
        .isEqualTo(1);
    assertThat(replay("{\"type\": \"compaction\", \"content\": \"so far\"}").fallbacks())
        .isNotEmpty();
  }
}
