package dev.toolselect.mcp.gateway;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** The gateway's threads. All are daemons, so a stuck call cannot keep a JVM alive. */
final class Threads {
  private static final int MAX_WAITING = 1024;

  private Threads() {}

  static ThreadFactory named(String job) {
    return task -> {
      Thread thread = new Thread(task, "toolselect-gateway-" + job);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Returns a pool that takes an idle thread, else a new one, else queues, and else rejects. */
  static ExecutorService pool(String job, int most) {
    HandOver queue = new HandOver();
    return new ThreadPoolExecutor(
        0,
        most,
        1,
        TimeUnit.MINUTES,
        queue,
        named(job),
        (task, pool) -> {
          if (pool.isShutdown() || queue.size() >= MAX_WAITING) {
            throw new RejectedExecutionException();
          }
          queue.put(task);
        });
  }

  /** Waits on a monitor that the caller holds, until a condition is true or the time is up. */
  static void await(Object monitor, BooleanSupplier condition, Duration most)
      throws InterruptedException {
    long end = System.nanoTime() + most.toNanos();
    while (!condition.getAsBoolean() && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(monitor, end - System.nanoTime());
    }
  }

  /** A pool grows only when its queue refuses a task, so this one refuses unless a thread waits. */
  private static final class HandOver extends LinkedTransferQueue<Runnable> {
    private static final long serialVersionUID = 1;

    @Override
    public boolean offer(Runnable task) {
      return tryTransfer(task);
    }
  }
}
