package dev.toolselect.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.Selection;
import dev.toolselect.api.StoreException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.Conversation;
import dev.toolselect.core.ToolIndex;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.store.FileVectorStore;
import dev.toolselect.core.store.MemoryVectorStore;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class SelectionMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final SelectionMetrics metrics = SelectionMetrics.of(registry, "selector", "shop");
  private final List<ToolDefinition> tools = TicketingCatalog.tools();

  @Test
  void recordsSizesAndMissesWithNoNameInATag() {
    metrics.accept(
        Selection.builder(Selection.of(tools.subList(0, 2)).details())
            .offered(9)
            .missed(List.of("secret_tool"))
            .elapsed(Duration.ofMillis(3))
            .build());
    assertThat(
            registry
                .get("toolselect.selections")
                .tag("selector", "shop")
                .timer()
                .totalTime(TimeUnit.MILLISECONDS))
        .isEqualTo(3);
    assertThat(total("tools", "before")).isEqualTo(9);
    assertThat(total("tools", "after")).isEqualTo(2);
    assertThat(registry.get("toolselect.missed").counter().count()).isEqualTo(1);
    assertThat(registry.getMeters())
        .allSatisfy(meter -> assertThat(meter.getId().toString()).doesNotContain("secret"));
  }

  @Test
  void countsTokensOffTheSelectingThread() throws InterruptedException {
    AtomicReference<Thread> counter = new AtomicReference<>();
    CountDownLatch done = new CountDownLatch(1);
    metrics.accept(Selection.builder(List.of()).tokens(() -> 900, () -> 70).build());
    metrics.accept(
        Selection.builder(List.of())
            .tokens(
                () -> {
                  counter.set(Thread.currentThread());
                  done.countDown();
                  return 0;
                },
                () -> 0)
            .build());
    assertThat(done.await(1, TimeUnit.MINUTES)).isTrue();
    assertThat(counter.get()).isNotSameAs(Thread.currentThread());
    assertThat(total("tokens", "before")).isEqualTo(900);
    assertThat(total("tokens", "after")).isEqualTo(70);
  }

  @Test
  void countsAProvidersFailureAndItsFallback() {
    ToolSelectors.builder()
        .embeddingProvider(metrics.monitor(StubProviders.failing()))
        .listener(metrics)
        .build()
        .select("refund", tools);
    assertThat(registry.get("toolselect.failures").tag("part", "provider").counter().count())
        .isPositive();
    assertThat(
            registry.get("toolselect.fallbacks").tag("reason", "provider_failed").counter().count())
        .isEqualTo(1);
  }

  @Test
  void countsAStoresFailures() {
    VectorStore store = metrics.monitor(FileVectorStore.fromClasspath("absent.index"));
    assertThatThrownBy(() -> store.load("model", List.of("key")))
        .isInstanceOf(StoreException.class);
    assertThatThrownBy(() -> store.state().orElseThrow().read("name"))
        .isInstanceOf(StoreException.class);
    assertThat(registry.get("toolselect.failures").tag("part", "store").counter().count())
        .isEqualTo(2);
  }

  @Test
  void followsTheIndex() {
    ToolIndex index =
        ToolSelectors.builder()
            .embeddingProvider(metrics.monitor(StubProviders.deterministic()))
            .store(metrics.monitor(MemoryVectorStore.create()))
            .build()
            .index();
    metrics.monitorIndex(() -> Optional.of(index.status(tools)));
    assertThat(registry.get("toolselect.index").tag("state", "stale").gauge().value())
        .isEqualTo(tools.size());
    index.sync(tools);
    assertThat(registry.get("toolselect.index").tag("state", "indexed").gauge().value())
        .isEqualTo(tools.size());
    assertThat(registry.get("toolselect.failures").counters())
        .allMatch(counter -> counter.count() == 0);
  }

  @Test
  void theViewsPassOnEveryMethodThatHasADefault() throws NoSuchMethodException {
    for (Class<?> view : List.of(MonitoredProvider.class, MonitoredStore.class)) {
      for (var method : view.getInterfaces()[0].getMethods()) {
        if (Modifier.isStatic(method.getModifiers())) {
          continue;
        }
        assertThat(view.getMethod(method.getName(), method.getParameterTypes()).getDeclaringClass())
            .as(method.getName())
            .isEqualTo(view);
      }
    }
  }

  private double total(String of, String stage) {
    return registry.get("toolselect." + of).tag("stage", stage).summary().totalAmount();
  }

  @Test
  void countsSearchesAndWhyAllToolsWereSent() {
    MeterRegistry own = new SimpleMeterRegistry();
    Conversation<ToolDefinition> chat =
        Conversation.of(ToolSelectors.forAgents().listener(SelectionMetrics.of(own)).build());
    chat.select("refund my order", TicketingCatalog.tools());
    chat.definitions();
    chat.nextStep();
    ToolSearch.answer(chat, "{\"query\": \"parking\"}");

    assertThat(own.counter("toolselect.unfiltered", "reason", "passed_through").count())
        .isEqualTo(2);
    assertThat(own.counter("toolselect.searches").count()).isEqualTo(1);
    assertThat(own.timer("toolselect.selections").count()).isEqualTo(2);
  }
}
