package dev.toolselect.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Waits for other threads. The limit only ends a test that would hang. */
public final class Waiting {
  private static final Duration LIMIT = Duration.ofSeconds(30);

  private Waiting() {}

  public static void eventually(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).as("waited").isLessThan(LIMIT);
      LockSupport.parkNanos(2_000_000);
    }
  }

  public static void on(CountDownLatch latch) {
    try {
      assertThat(latch.await(LIMIT.toSeconds(), TimeUnit.SECONDS)).as("released").isTrue();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Starts a task on several threads together, each with its number, and returns the results. */
  public static <T> List<T> together(int threads, IntFunction<T> task) {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    CountDownLatch start = new CountDownLatch(threads);
    try {
      List<CompletableFuture<T>> results = new ArrayList<>();
      for (int i = 0; i < threads; i++) {
        int number = i;
        Supplier<T> run =
            () -> {
              start.countDown();
              on(start);
              return task.apply(number);
            };
        results.add(
            CompletableFuture.supplyAsync(run, pool)
                .orTimeout(LIMIT.toSeconds(), TimeUnit.SECONDS));
      }
      return results.stream().map(CompletableFuture::join).toList();
    } finally {
      pool.shutdownNow();
    }
  }
}
