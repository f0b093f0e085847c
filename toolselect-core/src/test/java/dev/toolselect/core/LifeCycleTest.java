package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.store.MemoryVectorStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LifeCycleTest {
  private static final List<ToolDefinition> REWORDED = reworded();

  private final FakeProvider provider = new FakeProvider(64);
  private final VectorStore store = MemoryVectorStore.create();

  private static List<ToolDefinition> reworded() {
    List<ToolDefinition> tools = new ArrayList<>(SHOP);
    tools.set(0, tool("process_refund", "Pay a buyer back", "refunds"));
    return tools;
  }

  private ToolSelectors.Builder instance() {
    return ToolSelectors.builder().embeddingProvider(provider).store(store);
  }

  private static String counts(IndexReport report) {
    return report.embedded() + " " + report.reused() + " " + report.removed();
  }

  @Test
  void aSyncEmbedsOnlyWhatIsNewOrChangedWithAStoreOrWithout() {
    ToolIndex alone = ToolSelectors.builder().embeddingProvider(provider).build().index();
    List<List<ToolDefinition>> lists = List.of(SHOP, SHOP, REWORDED, REWORDED.subList(0, 3));
    List<String> expected = List.of("5 0 0", "0 5 0", "1 4 1", "0 3 2");

    assertThat(lists.stream().map(tools -> counts(alone.sync(tools)))).isEqualTo(expected);
    assertThat(lists.stream().map(tools -> counts(instance().build().index().sync(tools))))
        .isEqualTo(expected);
  }

  @Test
  void theStatusComparesTheStoreWithAList() {
    ToolIndex index = instance().build().index();
    assertThat(index.status(SHOP))
        .hasToString("IndexStatus[first, 0 dimensions, indexed=0, stale=5, retired=0]");
    assertThat(index.status(SHOP).updated()).isEmpty();
    Instant start = Instant.now().minusMillis(1);
    index.sync(SHOP);

    IndexStatus status = instance().build().index().status(REWORDED);
    assertThat(status)
        .hasToString("IndexStatus[first, 64 dimensions, indexed=4, stale=1, retired=0]");
    assertThat(status.updated().orElseThrow()).isBetween(start, Instant.now());
  }

  @Test
  void duringARollingDeployTheOldInstancesKeepTheirVectors() {
    instance().build().index().sync(SHOP);
    instance().build().index().sync(REWORDED);

    ToolIndex old = instance().build().index();
    assertThat(old.status(SHOP).stale()).isZero();
    assertThat(old.status(SHOP).retired()).isEqualTo(1);
    assertThat(counts(old.sync(SHOP))).isEqualTo("0 5 1");
  }

  @Test
  void afterTheRetentionAVectorIsDeletedUnlessAnotherCatalogUsesIt() {
    ToolIndex shop = instance().catalogName("shop").retention(Duration.ZERO).build().index();
    ToolIndex desk = instance().catalogName("desk").build().index();
    shop.sync(SHOP);
    assertThat(counts(desk.sync(SHOP.subList(0, 2)))).isEqualTo("0 2 0");

    assertThat(counts(shop.sync(List.of()))).isEqualTo("0 0 5");
    assertThat(desk.status(SHOP))
        .hasToString("IndexStatus[first, 64 dimensions, indexed=2, stale=3, retired=0]");
  }

  @Test
  void aModelSwitchIsReportedAndLeavesTheOldModelsVectorsUntilTheyAreDropped() {
    instance().build().index().sync(SHOP);
    provider.model = "second";
    ManagedToolSelector manual = instance().indexing(Indexing.MANUAL).build();
    assertThat(reasonOf(select(manual, "refund", SHOP))).isEqualTo(Fallback.Reason.MODEL_MISMATCH);
    assertThat(manual.index().status(SHOP).previousModelId()).contains("first");

    IndexReport report = manual.index().sync(SHOP);
    assertThat(counts(report)).isEqualTo("5 0 0");
    assertThat(report.previousModelId()).contains("first");
    assertThat(manual.index().sync(SHOP).previousModelId()).isEmpty();

    provider.model = "first";
    assertThat(instance().build().index().status(SHOP).stale()).isZero();
    assertThat(manual.index().dropModel("first")).isEqualTo(5);
    assertThat(instance().build().index().status(SHOP).stale()).isEqualTo(5);
  }

  @Test
  void selectionsGoOnDuringARegenerationAndThenUseItsVectors() {
    ManagedToolSelector selector = instance().build();
    selector.index().sync(SHOP);
    List<Object> before = outcome(select(selector, "refund", SHOP));
    provider.dimensions = 32;
    CountDownLatch gate = provider.holdDocuments();

    var running = CompletableFuture.supplyAsync(() -> selector.index().regenerate(SHOP));
    for (int i = 0; i < 20; i++) {
      assertThat(outcome(select(selector, "refund", SHOP))).isEqualTo(before);
    }
    gate.countDown();

    assertThat(counts(running.join())).isEqualTo("5 0 0");
    assertThat(outcome(select(selector, "refund", SHOP)))
        .isNotEqualTo(before)
        .isEqualTo(outcome(select(instance().indexing(Indexing.MANUAL).build(), "refund", SHOP)));
  }

  @Test
  void aRegenerationThatFailsHalfwayChangesNothing() {
    List<ToolDefinition> tools = Tools.numbered("job", 30);
    ManagedToolSelector selector = instance().build();
    List<Object> before = outcome(select(selector, "job3", tools));
    AtomicInteger batches = new AtomicInteger();
    provider.onDocuments =
        vectors ->
            batches.incrementAndGet() > 1
                ? vectors.subList(0, 1)
                : vectors.stream().map(unused -> provider.embed("other")).toList();

    assertThatThrownBy(() -> selector.index().regenerate(tools))
        .isInstanceOf(SelectionException.class);
    assertThat(batches).hasValue(2);
    assertThat(outcome(select(selector, "job3", tools))).isEqualTo(before);
    assertThat(outcome(select(instance().build(), "job3", tools))).isEqualTo(before);
  }

  @Test
  void aRecordOfANewerVersionIsRefusedByNameAndLeftAlone() {
    byte[] newer = "{\"version\": 2}".getBytes(UTF_8);
    store.state().orElseThrow().update("catalogs", old -> newer);
    ManagedToolSelector selector = instance().topK(1).build();

    assertThatThrownBy(() -> selector.index().sync(SHOP))
        .hasMessageContainingAll("catalogs", "version 2", "upgrade");
    assertThat(names(selector.select("refund", SHOP))).containsExactly("process_refund");
    assertThat(store.state().orElseThrow().read("catalogs")).contains(newer);
  }
}
