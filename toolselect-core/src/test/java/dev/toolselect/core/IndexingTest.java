package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static dev.toolselect.core.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.store.MemoryVectorStore;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class IndexingTest {
  private final FakeProvider model = new FakeProvider(64);
  private final CountingProvider provider = StubProviders.counting(model);
  private final ToolSelectors.Builder builder =
      ToolSelectors.builder().embeddingProvider(provider).topK(1);

  @Test
  void onDemandTheFirstCallWorks() {
    ToolSelector selector = builder.build();
    assertThat(provider.calls()).isZero();
    assertThat(reasons(select(selector, "refund", SHOP))).containsExactly("process_refund RANKED");
  }

  @Test
  void threadsThatMeetTheSameNewToolsEmbedThemOnce() {
    ToolSelector selector =
        builder.embeddingProvider(StubProviders.slow(provider, Duration.ofMillis(20))).build();
    assertThat(Waiting.together(8, i -> names(selector.select("refund", SHOP))))
        .containsOnly(List.of("process_refund"));
    assertThat(provider.documentTexts()).doesNotHaveDuplicates();
  }

  @Test
  void inTheBackgroundAllToolsComeUntilTheIndexIsReady() {
    CountDownLatch gate = model.holdDocuments();
    ToolSelector selector = builder.indexing(Indexing.BACKGROUND).build();
    for (int i = 0; i < 3; i++) {
      Selection<ToolDefinition> selection = select(selector, "refund", SHOP);
      assertThat(selection.tools()).isEqualTo(SHOP);
      assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.INDEX_NOT_READY);
    }
    gate.countDown();
    eventually(() -> names(selector.select("refund", SHOP)).equals(List.of("process_refund")));
    assertThat(provider.documentTexts()).doesNotHaveDuplicates();
  }

  @Test
  void aFailureInTheBackgroundShowsInSelectionsAndInTheLog() {
    model.onDocuments =
        vectors -> {
          throw new SecurityException();
        };
    ToolSelector selector = builder.indexing(Indexing.BACKGROUND).build();
    try (CapturedLog log = new CapturedLog()) {
      eventually(
          () -> reasonOf(select(selector, "refund", SHOP)) == Fallback.Reason.PROVIDER_FAILED);
      selector.select("refund", SHOP);
      assertThat(log.warnings()).filteredOn(line -> line.contains("SecurityException")).hasSize(1);
    }
    model.onDocuments = vectors -> vectors;
    eventually(() -> selector.select("refund", SHOP).size() == 1);
  }

  @Test
  void manuallyNothingIsEmbeddedUntilASync() {
    ManagedToolSelector selector = builder.indexing(Indexing.MANUAL).build();
    Selection<ToolDefinition> before = select(selector, "refund", SHOP);
    assertThat(before.tools()).isEqualTo(SHOP);
    assertThat(reasonOf(before)).isEqualTo(Fallback.Reason.EMPTY_INDEX);
    assertThat(provider.calls()).isZero();

    selector.index().sync(SHOP.subList(0, 4));
    assertThat(reasons(select(selector, "refund", SHOP)))
        .containsExactly("process_refund RANKED", "send_campaign NOT_INDEXED");

    IndexReport report = selector.index().sync(SHOP);
    assertThat(List.of(report.embedded(), report.reused())).containsExactly(1, 4);
    assertThat(reasons(select(selector, "refund", SHOP))).containsExactly("process_refund RANKED");

    model.model = "second";
    assertThat(reasonOf(select(selector, "refund", SHOP)))
        .isEqualTo(Fallback.Reason.MODEL_MISMATCH);
  }

  @Test
  void aManualSelectionDoesNotWaitForASync() {
    CountDownLatch gate = model.holdDocuments();
    ManagedToolSelector selector =
        builder.indexing(Indexing.MANUAL).store(MemoryVectorStore.create()).build();
    CompletableFuture<IndexReport> sync =
        CompletableFuture.supplyAsync(() -> selector.index().sync(SHOP));
    eventually(() -> provider.calls() > 0);
    Fallback.Reason meanwhile = reasonOf(select(selector, "refund", SHOP));
    gate.countDown();
    assertThat(meanwhile).isEqualTo(Fallback.Reason.EMPTY_INDEX);
    assertThat(sync.join().embedded()).isEqualTo(5);
  }

  @Test
  void aStoreServesASecondSelector() {
    builder.store(MemoryVectorStore.create()).topK(5);
    Selection<?> first = select(builder.build(), "refund", SHOP);
    provider.reset();
    for (Indexing mode : List.of(Indexing.ON_DEMAND, Indexing.MANUAL)) {
      assertThat(outcome(select(builder.indexing(mode).build(), "refund", SHOP)))
          .isEqualTo(outcome(first));
    }
    assertThat(provider.documentTexts()).isEmpty();
  }

  @Test
  void progressRisesToTheTotalAlsoWhenToolsShareAVector() {
    List<ToolDefinition> tools = new ArrayList<>(numbered("t", 98));
    tools.addAll(List.of(tool("add_person", ""), tool("addPerson", "")));
    List<Integer> steps = new ArrayList<>();
    builder
        .build()
        .index()
        .sync(
            tools,
            (done, total) -> {
              assertThat(total).isEqualTo(100);
              steps.add(done);
            });
    assertThat(steps)
        .isSorted()
        .doesNotHaveDuplicates()
        .startsWith(0)
        .endsWith(100)
        .hasSizeGreaterThan(2);
  }

  @Test
  void aSyncThatFailsThrowsAndKeepsWhatItDid() {
    List<ToolDefinition> tools = numbered("t", 1_000);
    ManagedToolSelector selector = builder.build();
    model.onDocuments = vectors -> provider.calls() == 1 ? vectors : vectors.subList(0, 1);
    assertThatExceptionOfType(SelectionException.class)
        .isThrownBy(() -> selector.index().sync(tools));
    model.onDocuments = vectors -> vectors;
    assertThat(selector.index().sync(tools).reused()).isBetween(1, 999);
  }

  @Test
  void withNoProviderThereIsNothingToSync() {
    assertThat(ToolSelectors.builder().build().index().sync(SHOP).embedded()).isZero();
  }
}
