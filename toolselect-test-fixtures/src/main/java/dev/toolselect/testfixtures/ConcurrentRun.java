package dev.toolselect.testfixtures;

import static org.junit.jupiter.api.Assertions.fail;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;

/** Runs a task on several threads that start together, and fails if any of them does. */
final class ConcurrentRun {
  static final int THREADS = 8;

  private ConcurrentRun() {}

  /** Calls the task once on each thread, with that thread's number. */
  static void run(IntConsumer task) throws InterruptedException {
    CyclicBarrier start = new CyclicBarrier(THREADS);
    List<Callable<Integer>> runners = new ArrayList<>();
    for (int i = 0; i < THREADS; i++) {
      int number = i;
      runners.add(
          () -> {
            start.await();
            task.accept(number);
            return number;
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try {
      for (Future<Integer> runner : pool.invokeAll(runners)) {
        runner.get();
      }
    } catch (ExecutionException e) {
      fail("with " + THREADS + " threads at once: " + e.getCause(), e.getCause());
    } finally {
      pool.shutdownNow();
    }
  }
}
