package dev.toolselect.mcp.connection;

import dev.toolselect.core.text.Excerpt;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.function.BooleanSupplier;

/** Threads that never keep the JVM alive. */
public final class Daemons {
  private Daemons() {}

  /** Returns a maker of threads for one job of one server. */
  public static ThreadFactory named(String server, String job) {
    return task -> {
      Thread thread = new Thread(task, "toolselect-mcp-" + job + " " + Excerpt.quoted(server));
      thread.setDaemon(true);
      return thread;
    };
  }

  static Thread start(String server, String job, Runnable task) {
    Thread thread = named(server, job).newThread(task);
    thread.start();
    return thread;
  }

  /** Runs the tasks at once, and waits for them all, through interrupts too. */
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
}
