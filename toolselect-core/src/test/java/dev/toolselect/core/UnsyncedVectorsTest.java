package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Vectors that selections saved, and that no sync has put into a catalog. */
class UnsyncedVectorsTest {
  private static final List<ToolDefinition> PASSING = List.of(tool("passing", "Soon gone"));

  private final RecordingStore store = new RecordingStore();

  private ManagedToolSelector start(Duration retention) {
    return ToolSelectors.builder()
        .embeddingProvider(new FakeProvider(16))
        .store(store)
        .retention(retention)
        .build();
  }

  private int stored(List<ToolDefinition> tools) {
    return start(Duration.ZERO).index().status(tools).indexed();
  }

  @Test
  void aSyncDeletesThemAfterTheRetentionTime() {
    start(Duration.ZERO).select("anything", PASSING);
    assertThat(stored(PASSING)).isEqualTo(1);

    start(Duration.ZERO).index().sync(SHOP);

    assertThat(stored(PASSING)).isZero();
  }

  @Test
  void theyExpireWhereNobodyEverSyncs() {
    start(Duration.ZERO).select("anything", PASSING);

    start(Duration.ZERO).select("refund", SHOP);

    assertThat(stored(PASSING)).isZero();
    assertThat(stored(SHOP)).isEqualTo(SHOP.size());
  }

  @Test
  void aSelectionThatLoadsThemKeepsThem() {
    start(Duration.ZERO).select("anything", PASSING);
    start(Duration.ofDays(1)).select("anything", PASSING);

    start(Duration.ZERO).index().sync(SHOP);

    assertThat(stored(PASSING)).isEqualTo(1);
  }

  @Test
  void aSyncMakesThemLast() {
    start(Duration.ZERO).select("anything", PASSING);
    start(Duration.ZERO).index().sync(PASSING);

    start(Duration.ZERO).select("refund", SHOP);

    assertThat(stored(PASSING)).isEqualTo(1);
  }
}
