package dev.toolselect.openai;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;

/**
 * Runs blocking calls so that a deadline, an interrupt or closing frees the caller at once.
 *
 * <p>The SDK's blocking client ignores an interrupt while it reads, and its asynchronous one goes
 * on retrying after it is cancelled. So the blocking one runs on a thread of ours, where an
 * interrupt ends its retries.
 */
final class DeadlineExecutor {
  private final Duration deadline;
  private final Set<FutureTask<?>> running = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "toolselect-openai");
            thread.setDaemon(true);
            return thread;
          });

  DeadlineExecutor(Duration deadline) {
    this.deadline = deadline;
  }

  <T> T run(Callable<T> call) throws CallFailure {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
    long end = System.nanoTime() + deadline.toNanos();
    FutureTask<T> task = new FutureTask<>(call);
    running.add(task);
    try {
      threads.execute(task);
      return task.get(end - System.nanoTime(), NANOSECONDS);
    } catch (ExecutionException e) {
      Throwable thrown = e.getCause() != null ? e.getCause() : e;
      if (thrown instanceof Error error) {
        throw error;
      }
      // The request's own timeout falls due together with the deadline.
      throw System.nanoTime() - end >= 0 ? late() : CallFailure.of(thrown);
    } catch (TimeoutException e) {
      throw late();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw interrupted();
    } catch (RejectedExecutionException | CancellationException e) {
      throw new CallFailure("the provider is closed");
    } finally {
      task.cancel(true);
      running.remove(task);
    }
  }

  void close() {
    threads.shutdown();
    running.forEach(task -> task.cancel(true));
  }

  private CallFailure late() {
    return new CallFailure(
        "the deadline of %s ms passed while waiting for an answer or a retry"
            .formatted(deadline.toMillis()));
  }

  private static CallFailure interrupted() {
    return new CallFailure("the thread was interrupted");
  }
}
