package dev.toolselect.core.guard;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Does work that no caller should wait for, one task at a time and in order. When too much is
 * waiting, new work is dropped.
 */
public final class Backlog {
  private final int capacity;

  private final String subject;
  private final Deque<Runnable> waiting = new ArrayDeque<>();
  private final Warning behind = new Warning();
  private final Warning failed = new Warning();
  private long done;

  /** Creates one whose warnings start with its subject, and in which so many tasks can wait. */
  public Backlog(String subject, int capacity) {
    this.capacity = capacity;
    this.subject = subject;
  }

  /** Returns one for the selections of a shadow. Each that waits holds a whole request. */
  public static Backlog ofShadow() {
    return new Backlog("Selecting in shadow", 200);
  }

  public synchronized void add(Runnable task) {
    if (waiting.size() >= capacity) {
      behind.raise(subject + " cannot keep up with the requests, so some are left out");
      return;
    }
    waiting.add(task);
    if (waiting.size() == 1) {
      behind.clear();
      Workers.start(this::work);
    }
  }

  private void work() {
    for (Runnable task = next(false); task != null; task = next(true)) {
      try {
        task.run();
      } catch (RuntimeException | Error e) { // Whatever a plug-in throws, the rest must be done.
        failed.raise(subject + " failed with " + e.getClass().getName());
      }
    }
  }

  /** A task stays in the queue while it runs, so an empty queue means that no thread is at work. */
  private synchronized @Nullable Runnable next(boolean afterOne) {
    if (afterOne) {
      waiting.remove();
      done++;
      notifyAll();
    }
    return waiting.peek();
  }

  /** Waits for the work that has been added so far. An interrupt ends the wait, and stays set. */
  public synchronized void await() {
    try {
      for (long end = done + waiting.size(); done < end; ) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
