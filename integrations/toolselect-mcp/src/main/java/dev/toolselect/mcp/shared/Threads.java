package dev.toolselect.mcp.shared;

import dev.toolselect.core.text.Excerpt;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** The module's threads. All are daemons, so a stuck call cannot keep a JVM alive. */
public final class Threads {
  private static final int MAX_WAITING = 1024;

  private Threads() {}

  /** Returns a maker of threads for one job of the gateway. */
  public static ThreadFactory named(String job) {
    return daemons("toolselect-gateway-" + job);
  }

  /** Returns a maker of threads for one job of one server. */
  public static ThreadFactory named(String server, String job) {
    return daemons("toolselect-mcp-" + job + " " + Excerpt.quoted(server));
  }

  public static Thread start(String server, String job, Runnable task) {
    Thread thread = named(server, job).newThread(task);
    thread.start();
    return thread;
  }

  /** Runs the tasks in parallel, and waits up to a minute for each, even if interrupted. */
  public static void runAll(List<Runnable> tasks) {
    List<Thread> threads = tasks.stream().map(task -> start("all", "close", task)).toList();
    threads.forEach(thread -> await(() -> !thread.isAlive(), Duration.ofMinutes(1)));
  }

  /** Waits for a condition. An interrupt stays set and does not end the wait, as this cleans up. */
  public static boolean await(BooleanSupplier condition, Duration limit) {
    long start = System.nanoTime();
    boolean interrupted = false;
    boolean met = condition.getAsBoolean();
    while (!met && System.nanoTime() - start < limit.toNanos()) {
      try {
        Thread.sleep(5);
      } catch (InterruptedException e) {
        interrupted = true;
      }
      met = condition.getAsBoolean();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return met;
  }

  /** Takes no more tasks, and waits a while for those that the pool has. */
  public static void drain(ExecutorService pool, Duration limit) {
    pool.shutdown();
    await(() -> pool.isTerminated() || Thread.currentThread().isInterrupted(), limit);
  }

  private static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Returns a pool that takes an idle thread, else a new one, else queues, and else rejects. */
  public static ExecutorService pool(String job, int most) {
    HandoffQueue queue = new HandoffQueue();
    ThreadPoolExecutor pool = new ThreadPoolExecutor(0, most, 1, TimeUnit.MINUTES, queue);
    pool.setThreadFactory(named(job));
    pool.setRejectedExecutionHandler(
        (task, same) -> {
          if (pool.isShutdown() || queue.size() >= MAX_WAITING) {
            throw new RejectedExecutionException();
          }
          queue.put(task);
        });
    return pool;
  }

  /** Waits on a monitor that the caller holds, until a condition is true or the time is up. */
  public static void awaitOn(Object monitor, BooleanSupplier condition, Duration most)
      throws InterruptedException {
    long end = System.nanoTime() + most.toNanos();
    while (!condition.getAsBoolean() && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(monitor, end - System.nanoTime());
    }
  }

  /** A pool grows only when its queue refuses a task, so this one refuses unless a thread waits. */
  private static final class HandoffQueue extends LinkedTransferQueue<Runnable> {
    private static final long serialVersionUID = 1;

    @Override
    public boolean offer(Runnable task) {
      return tryTransfer(task);
    }
  }
}
