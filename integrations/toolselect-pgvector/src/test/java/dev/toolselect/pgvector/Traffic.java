package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Sixteen threads that keep selecting, and check that the needed tool is always there. */
final class Traffic implements AutoCloseable {
  private static final int THREADS = 16;
  private static final Duration PAUSE = Duration.ofMillis(40);
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private record Outcome(long started, boolean ranked) {}

  final Queue<Throwable> faults = new ConcurrentLinkedQueue<>();
  final AtomicLong slowestNanos = new AtomicLong();
  final AtomicInteger calls = new AtomicInteger();

  private final AtomicReferenceArray<Outcome> latest = new AtomicReferenceArray<>(THREADS);
  private final List<Thread> threads = new ArrayList<>();
  private volatile List<ToolDefinition> tools;
  private volatile boolean stopped;

  Traffic(ToolSelector selector, List<ToolDefinition> first) {
    tools = first;
    for (int i = 0; i < THREADS; i++) {
      int number = i;
      threads.add(new Thread(() -> keepSelecting(selector, number)));
    }
    threads.forEach(Thread::start);
  }

  void offer(List<ToolDefinition> changed) {
    tools = changed;
  }

  /** Waits until the latest call of every thread began after now, and was ranked or fell back. */
  void awaitAll(boolean ranked) {
    long since = System.nanoTime();
    eventually(
        ranked ? "ranking" : "falling back",
        () ->
            IntStream.range(0, THREADS)
                .mapToObj(latest::get)
                .allMatch(last -> last != null && last.started > since && last.ranked == ranked));
  }

  void eventually(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(faults).isEmpty();
      assertThat(Duration.ofNanos(System.nanoTime() - start)).as(what).isLessThan(PATIENCE);
      LockSupport.parkNanos(PAUSE.toNanos());
    }
  }

  private void keepSelecting(ToolSelector selector, int thread) {
    try {
      while (!stopped) {
        long start = System.nanoTime();
        List<ToolDefinition> offered = tools;
        ToolDefinition needed = offered.get(calls.incrementAndGet() % offered.size());
        Selection<ToolDefinition> selection =
            selector.select(SelectionRequest.of(needed.description()), offered);
        slowestNanos.accumulateAndGet(System.nanoTime() - start, Math::max);
        boolean ranked = selection.fallback().isEmpty();
        assertThat(selection.tools()).contains(needed);
        assertThat(selection.tools().size() < offered.size()).isEqualTo(ranked);
        latest.set(thread, new Outcome(start, ranked));
        LockSupport.parkNanos(PAUSE.toNanos());
      }
    } catch (RuntimeException | AssertionError e) {
      faults.add(e);
    }
  }

  @Override
  public void close() throws InterruptedException {
    stopped = true;
    for (Thread thread : threads) {
      thread.join(PATIENCE.toMillis());
      assertThat(thread.isAlive()).as("a call that never returns").isFalse();
    }
  }
}
