package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.SelectionException;
import org.junit.jupiter.api.Test;

class StoredLearningTest {
  private final RecordingStore store = new RecordingStore();

  private ToolSelectors.Builder instance() {
    return ToolSelectors.builder()
        .embeddingProvider(new FakeProvider(64))
        .store(store)
        .learning(true);
  }

  @Test
  void aRestartRanksAsBeforeAndTheStoreHoldsNoQuery() {
    ManagedToolSelector first = instance().build();
    var untaught = outcome(select(first, "chargeback", SHOP));
    first.usage().succeeded("get_order", "chargeback zebra");
    first.usage().succeeded("send_campaign", "chargeback zebra");
    first.usage().flush();

    assertThat(outcome(select(instance().build(), "chargeback", SHOP)))
        .isEqualTo(outcome(select(first, "chargeback", SHOP)))
        .isNotEqualTo(untaught);
    assertThat(outcome(select(instance().catalogName("other").build(), "chargeback", SHOP)))
        .isEqualTo(untaught);
    assertThat(new String(store.state().orElseThrow().read("usage/default").orElseThrow(), UTF_8))
        .contains("get_order")
        .doesNotContain("zebra");
  }

  @Test
  void instancesAddToEachOthersReportsAndAResetReachesAll() {
    ToolUsage one = instance().build().usage();
    ToolUsage two = instance().build().usage();
    one.failed("a");
    two.succeeded("a", "x");
    one.flush();
    two.flush();
    one.flush();
    assertThat(one.counts()).hasToString("{a=2 calls, 1 failed}");

    two.reset();
    two.flush();
    one.flush();
    assertThat(one.counts()).isEmpty();
  }

  @Test
  void reportsAreWrittenWithoutAFlush() {
    instance().build().usage().failed("a");
    Waiting.eventually(() -> !instance().build().usage().counts().isEmpty());
  }

  @Test
  void reportsOutlastAStoreThatIsDown() {
    store.down = true;
    ManagedToolSelector selector = instance().build();
    selector.usage().failed("a");
    assertThat(select(selector, "refund", SHOP).fallback()).isEmpty();
    assertThatThrownBy(selector.usage()::flush).isInstanceOf(SelectionException.class);

    store.down = false;
    selector.usage().flush();
    assertThat(instance().build().usage().counts()).hasToString("{a=1 calls, 1 failed}");
  }
}
