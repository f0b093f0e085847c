package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static dev.toolselect.core.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.store.MemoryVectorStore;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A provider or a store that works, but later than someone would like. */
@Timeout(60)
class SlowServicesTest {
  private final FakeProvider provider = new FakeProvider(64);
  private final CountDownLatch gate = new CountDownLatch(1);
  private final AtomicInteger calls = new AtomicInteger();

  private void holdQueries() {
    provider.onQuery =
        vector -> {
          calls.incrementAndGet();
          Waiting.on(gate);
          return vector;
        };
  }

  @Test
  void missedDeadlinesStopOnlyTheImpatient() {
    holdQueries();
    ManagedToolSelector selector =
        ToolSelectors.builder().embeddingProvider(provider).deadline(Duration.ofMillis(50)).build();
    selector.index().sync(SHOP);

    for (int i = 0; i < 30; i++) {
      assertThat(select(selector, "refund " + i, SHOP).fallback()).isPresent();
    }

    assertThat(calls).as("selections stop waiting").hasValueLessThan(15);
    assertThat(selector.index().sync(List.of(tool("new", "A new tool"))).embedded()).isEqualTo(1);
    gate.countDown();
    eventually(() -> select(selector, "refund", SHOP).fallback().isEmpty());
  }

  @Test
  void threadsWithTheSameNewQueryShareOneCall() throws InterruptedException {
    holdQueries();
    ManagedToolSelector selector =
        ToolSelectors.builder().embeddingProvider(provider).topK(1).build();
    selector.index().sync(SHOP);
    List<List<ToolDefinition>> results = new CopyOnWriteArrayList<>();
    List<Thread> threads =
        Stream.generate(() -> new Thread(() -> results.add(selector.select("refund", SHOP))))
            .limit(16)
            .toList();

    threads.forEach(Thread::start);
    eventually(() -> threads.stream().allMatch(t -> t.getState() == Thread.State.TIMED_WAITING));
    gate.countDown();
    for (Thread thread : threads) {
      thread.join();
    }

    assertThat(calls).hasValue(1);
    assertThat(results).hasSize(16).containsOnly(selector.select("refund", SHOP));
  }

  @Test
  void aThreadThatIsInterruptedDoesNotFailThoseThatWaitWithIt() throws Exception {
    holdQueries();
    ManagedToolSelector selector = ToolSelectors.builder().embeddingProvider(provider).build();
    selector.index().sync(SHOP);
    Thread first = new Thread(() -> selector.select("refund", SHOP));
    FutureTask<Selection<?>> result = new FutureTask<>(() -> select(selector, "refund", SHOP));
    Thread second = new Thread(result);
    first.start();
    eventually(() -> calls.get() == 1);
    second.start();
    eventually(() -> second.getState() == Thread.State.TIMED_WAITING);

    first.interrupt();
    first.join();
    gate.countDown();

    assertThat(result.get().fallback()).isEmpty();
  }

  @ParameterizedTest(name = "it lands before the retry: {0}")
  @ValueSource(booleans = {true, false})
  void aCommitAfterItsTimeoutCountsAReportOnce(boolean early) {
    StateStore records = MemoryVectorStore.create().state().orElseThrow();
    Semaphore release = new Semaphore(0);
    CountDownLatch landed = new CountDownLatch(1);
    RecordingStore store = new RecordingStore();
    store.state =
        new StateStore() {
          @Override
          public Optional<byte[]> read(String name) {
            return records.read(name);
          }

          @Override
          public void update(String name, Function<Optional<byte[]>, byte[]> change) {
            boolean late = calls.incrementAndGet() == 1;
            release.acquireUninterruptibly(late ? 1 : 0);
            records.update(name, change);
            if (late) {
              landed.countDown();
            }
          }
        };
    ToolSelectors.Builder builder = ToolSelectors.builder().store(store).learning(true);
    ManagedToolSelector reader = builder.build();
    ToolUsage usage = builder.storeTimeout(Duration.ofMillis(400)).build().usage();
    usage.succeeded("get_order", "where is it?");
    assertThatExceptionOfType(SelectionException.class).isThrownBy(usage::flush);
    usage.failed("get_order");

    if (!early) {
      usage.flush();
    }
    release.release();
    Waiting.on(landed);
    usage.flush();

    assertThat(usage.counts().get("get_order")).hasToString("2 calls, 1 failed");
    assertThat(reader.usage().counts().get("get_order")).hasToString("2 calls, 1 failed");
  }
}
