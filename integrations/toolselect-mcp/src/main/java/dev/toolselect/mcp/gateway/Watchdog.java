package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Threads;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Drops connections that stall, by interrupting their threads. The JDK's server has such limits
 * only as JVM-wide properties, and its limit on a response would also end a long call.
 */
final class Watchdog {
  private final Map<Thread, Long> transfers = new ConcurrentHashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Threads.named("watchdog"));
  private final long limitNanos;

  /** Starts watching, and also runs a chore every second, on the same thread. */
  @SuppressWarnings("FutureReturnValueIgnored") // They run until close.
  Watchdog(Duration limit, Runnable chore) {
    timer.scheduleWithFixedDelay(chore, 1, 1, TimeUnit.SECONDS);
    limitNanos = TimeUnit.NANOSECONDS.convert(limit);
    long period = Math.max(limitNanos / 4, TimeUnit.MILLISECONDS.toNanos(10));
    timer.scheduleWithFixedDelay(this::sweep, period, period, TimeUnit.NANOSECONDS);
  }

  /** Runs an exchange, which begins by reading its request. */
  void run(Runnable exchange) {
    resume();
    try {
      exchange.run();
    } finally {
      pause();
    }
  }

  /** Starts the clock for this thread's next transfer. */
  void resume() {
    transfers.put(Thread.currentThread(), System.nanoTime());
  }

  /** Stops the clock while this thread waits for something other than its client. */
  void pause() {
    transfers.remove(Thread.currentThread());
  }

  private void sweep() {
    for (Thread waiting : transfers.keySet()) {
      transfers.computeIfPresent( // Atomic, so that no interrupt comes after a pause.
          waiting,
          (thread, start) -> {
            if (System.nanoTime() - start > limitNanos) {
              thread.interrupt();
            }
            return start;
          });
    }
  }

  void close() {
    timer.shutdownNow();
  }
}
