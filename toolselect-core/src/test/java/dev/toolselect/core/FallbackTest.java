package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.scoring;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class FallbackTest {
  private static final Duration SHORT = Duration.ofMillis(30);
  private static final EmbeddingProvider HANGING =
      StubProviders.slow(StubProviders.deterministic(), Duration.ofHours(1));

  private final FakeProvider provider = new FakeProvider(64);
  private final ToolSelectors.Builder builder =
      ToolSelectors.builder().embeddingProvider(StubProviders.failing()).topK(1);

  @Test
  void aFailedProviderGivesAllAdmittedToolsInTheCallersOrder() {
    Selection<ToolDefinition> selection = select(builder.exclude("send_*").build(), "refund", SHOP);
    assertThat(selection.tools()).isEqualTo(SHOP.subList(0, 4));
    assertThat(selection.details()).allMatch(d -> d.reason() == SelectedTool.Reason.FALLBACK);
    assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.PROVIDER_FAILED);
    assertThat(selection.fallback().flatMap(Fallback::cause))
        .containsInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " \t\n", "\u00a0\u200b"})
  void aBlankQueryGivesAllToolsWithoutThrowingOrWarning(String query) {
    try (CapturedLog log = new CapturedLog()) {
      Selection<ToolDefinition> selection =
          select(builder.onFailure(OnFailure.THROW).build(), query, SHOP);
      assertThat(selection.tools()).isEqualTo(SHOP);
      assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.BLANK_QUERY);
      assertThat(log.warnings()).isEmpty();
    }
    assertThat(builder.fallbackLimit(2).build().select(query, SHOP)).isEqualTo(SHOP.subList(0, 2));
  }

  @Test
  void keywordsCanStandInAndGiveAllIfNoWordMatches() {
    ToolSelector selector =
        builder.onFailure(OnFailure.KEYWORDS).expandCategory("refunds", "orders").build();
    Selection<?> selection = select(selector, "refund", SHOP);
    assertThat(names(selection)).containsExactly("process_refund", "get_order");
    assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.PROVIDER_FAILED);
    assertThat(selector.select("hello", SHOP)).isEqualTo(SHOP);
  }

  @Test
  void aFailureCanBeThrown() {
    ToolSelector selector = builder.onFailure(OnFailure.THROW).build();
    assertThatExceptionOfType(SelectionException.class)
        .isThrownBy(() -> selector.select("refund", SHOP))
        .withCauseInstanceOf(IllegalStateException.class)
        .matches(e -> e.reason() == Fallback.Reason.PROVIDER_FAILED);
  }

  @Test
  void aCappedFallbackKeepsPinsTheBestByKeywordsAndCalledTools() {
    SelectionRequest request =
        SelectionRequest.builder("newsletter").called(List.of("delete_customer")).build();
    builder.pin("list_events").fallbackLimit(3);
    assertThat(names(builder.build().select(request, SHOP)))
        .startsWith("send_campaign")
        .containsOnly("send_campaign", "delete_customer", "list_events");
    assertThat(names(builder.maxTools(2).build().select(request, SHOP)))
        .containsExactly("send_campaign", "list_events");
  }

  @Test
  void aCappedFallbackPrefersPrerequisitesToUnrelatedTools() {
    List<ToolDefinition> tools = new ArrayList<>(SHOP);
    tools.add(
        ToolDefinition.builder("unsubscribe").prerequisites(List.of("send_campaign")).build());
    assertThat(reasons(select(builder.fallbackLimit(2).build(), "unsubscribe me", tools)))
        .containsExactly("unsubscribe FALLBACK", "send_campaign FALLBACK");
  }

  @Test
  void theFallbackLimitLeavesAWorkingSelectorAlone() {
    builder.embeddingProvider(provider).topK(4).fallbackLimit(1);
    assertThat(builder.build().select("refund", SHOP)).hasSize(4);
  }

  @Test
  void anOutageIsLoggedOnceWithoutTheQueryAndEndsByItself() {
    provider.onQuery =
        vector -> {
          throw new IllegalStateException("cannot embed 'my secret'");
        };
    CountingProvider counting = StubProviders.counting(provider);
    ToolSelector selector = builder.embeddingProvider(counting).build();
    try (CapturedLog log = new CapturedLog()) {
      for (int i = 0; i < 100; i++) {
        Selection<?> selection = select(selector, "my secret " + i, SHOP);
        assertThat(selection.toString()).contains("PROVIDER_FAILED").doesNotContain("secret");
      }
      assertThat(log.warnings()).singleElement().asString().contains("IllegalStateException");
      assertThat(log.text()).doesNotContain("secret");
    }
    assertThat(counting.queryTexts()).as("a failing provider is rested").hasSizeLessThan(50);
    provider.onQuery = vector -> vector;
    eventually(() -> selector.select("refund", SHOP).size() == 1);
  }

  @Test
  void aMissingNativeLibraryIsAFailureLikeAnyOther() {
    provider.onDocuments =
        vectors -> {
          throw new UnsatisfiedLinkError();
        };
    assertThat(reason(builder.embeddingProvider(provider)))
        .isEqualTo(Fallback.Reason.PROVIDER_FAILED);
  }

  @Test
  void aProviderThatHangsTimesOut() {
    assertThat(reason(builder.embeddingProvider(HANGING).providerTimeout(SHORT)))
        .isEqualTo(Fallback.Reason.TIMED_OUT);
  }

  @Test
  void indexingGoesOnPastADeadlineWithOneWarning() {
    CountDownLatch gate = provider.holdDocuments();
    CountingProvider counting = StubProviders.counting(provider);
    ToolSelector selector = builder.embeddingProvider(counting).deadline(SHORT).build();
    try (CapturedLog log = new CapturedLog()) {
      assertThat(reasonOf(select(selector, "refund", SHOP))).isEqualTo(Fallback.Reason.TIMED_OUT);
      assertThat(reasonOf(select(selector, "refund", SHOP)))
          .isEqualTo(Fallback.Reason.INDEX_NOT_READY);
      assertThat(log.warnings()).hasSize(1);
    }
    gate.countDown();
    eventually(() -> selector.select("refund", SHOP).size() == 1);
    assertThat(counting.documentTexts()).doesNotHaveDuplicates();
  }

  @Test
  void theDeadlineCoversAQueryAndARanker() {
    provider.onQuery = vector -> HANGING.embed("wait");
    ManagedToolSelector selector = builder.embeddingProvider(provider).deadline(SHORT).build();
    selector.index().sync(SHOP);
    assertThat(reasonOf(select(selector, "refund", SHOP))).isEqualTo(Fallback.Reason.TIMED_OUT);
    assertThat(reason(builder.ranker(context -> HANGING.embed("wait"))))
        .isEqualTo(Fallback.Reason.TIMED_OUT);
  }

  @Test
  void anInterruptEndsTheWaitAndStaysSet() {
    CountDownLatch gate = provider.holdDocuments();
    ToolSelector selector =
        builder.embeddingProvider(provider).onFailure(OnFailure.KEYWORDS).build();
    Thread.currentThread().interrupt();
    Selection<?> selection = select(selector, "refund", SHOP);
    assertThat(Thread.interrupted()).isTrue();
    gate.countDown();
    assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.INTERRUPTED);
    assertThat(names(selection)).containsExactly("process_refund");
  }

  static Stream<Ranker> brokenRankers() {
    return Stream.of(
        context -> null,
        context -> new float[1],
        scoring(Map.of("get_order", Float.NaN)),
        scoring(Map.of("get_order", Float.POSITIVE_INFINITY)),
        context -> context.similarities("there is no provider"),
        context -> {
          throw new IllegalArgumentException(context.query());
        });
  }

  @ParameterizedTest
  @MethodSource("brokenRankers")
  void aBrokenRankerFallsBack(Ranker broken) {
    assertThat(reason(ToolSelectors.builder().ranker(broken)))
        .isEqualTo(Fallback.Reason.RANKER_FAILED);
  }

  @ParameterizedTest
  @MethodSource("brokenRankers")
  void aBrokenRerankerLeavesTheFirstOrder(Ranker broken) {
    ToolSelectors.Builder first = ToolSelectors.builder().topK(2);
    List<ToolDefinition> order = first.build().select("refund order", SHOP);

    Selection<?> selection = select(first.reranker(broken, 5).build(), "refund order", SHOP);

    assertThat(selection.tools()).hasSize(2).isEqualTo(order);
    assertThat(reasonOf(selection)).isEqualTo(Fallback.Reason.RANKER_FAILED);
    assertThatExceptionOfType(SelectionException.class)
        .isThrownBy(() -> first.onFailure(OnFailure.THROW).build().select("refund order", SHOP));
  }

  @Test
  void aRerankerThatKeepsFailingIsRestedAndComesBack() {
    AtomicInteger calls = new AtomicInteger();
    AtomicBoolean mended = new AtomicBoolean();
    Ranker flaky =
        context -> {
          calls.incrementAndGet();
          return mended.get() ? new float[context.tools().size()] : null;
        };
    ToolSelector selector = ToolSelectors.builder().reranker(flaky, 5).build();

    for (int i = 0; i < 100; i++) {
      assertThat(select(selector, "refund", SHOP).fallback()).isPresent();
    }

    assertThat(calls).hasValueLessThan(50);
    mended.set(true);
    eventually(() -> select(selector, "refund", SHOP).fallback().isEmpty());
  }

  @Test
  void newDimensionsUnderAnOldModelIdAreAMismatch() {
    ToolSelector selector = builder.embeddingProvider(provider).build();
    selector.select("refund", SHOP);
    provider.dimensions = 32;
    assertThat(reasonOf(select(selector, "order", SHOP))).isEqualTo(Fallback.Reason.MODEL_MISMATCH);
  }

  @Test
  void aStoreThatIsDownCostsNoAnswerAndIsLoggedOnceForReadsAndOnceForWrites() {
    RecordingStore store = new RecordingStore();
    store.down = true;
    builder.embeddingProvider(provider).store(store);
    try (CapturedLog log = new CapturedLog()) {
      ToolSelector selector = builder.build();
      selector.select("refund", SHOP.subList(0, 1));
      assertThat(names(selector.select("refund", SHOP))).containsExactly("process_refund");
      assertThat(log.warnings())
          .satisfiesExactly(
              reading -> assertThat(reading).contains("store cannot be read"),
              writing -> assertThat(writing).contains("store cannot be written"))
          .noneMatch(warning -> warning.contains("hunter2"));
    }
    assertThat(reason(builder.indexing(Indexing.MANUAL))).isEqualTo(Fallback.Reason.STORE_FAILED);
  }

  private static Fallback.Reason reason(ToolSelectors.Builder builder) {
    Selection<ToolDefinition> selection = select(builder.build(), "refund order", SHOP);
    assertThat(selection.tools()).isEqualTo(SHOP);
    assertThat(selection.fallback().orElseThrow().message()).doesNotContain("refund order");
    return reasonOf(selection);
  }
}
