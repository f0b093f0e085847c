package dev.toolselect.core.index;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Lets threads that want the same thing at the same time share one call. */
final class SingleFlight<K, V> {
  private final Map<K, CompletableFuture<V>> running = new ConcurrentHashMap<>();

  /** Makes the call on this thread, or waits for the thread that is making it. */
  V call(K key, Supplier<V> task, Deadline deadline) {
    while (true) {
      CompletableFuture<V> own = new CompletableFuture<>();
      CompletableFuture<V> other = running.putIfAbsent(key, own);
      if (other == null) {
        return lead(key, task, own);
      }
      try {
        return other.get(deadline.remainingNanos(), TimeUnit.NANOSECONDS);
      } catch (InterruptedException e) {
        throw Guard.interrupted();
      } catch (TimeoutException e) {
        throw new SelectionException(
            Fallback.Reason.TIMED_OUT,
            "the deadline passed while another thread made the same call");
      } catch (ExecutionException e) {
        // Another thread's interruption is not this one's failure: it makes the call anew.
        if (e.getCause() instanceof SelectionException failure
            && failure.reason() != Fallback.Reason.INTERRUPTED) {
          throw new SelectionException(failure.asFallback());
        }
      }
    }
  }

  private V lead(K key, Supplier<V> task, CompletableFuture<V> answer) {
    try {
      V value = task.get();
      running.remove(key);
      answer.complete(value);
      return value;
    } catch (RuntimeException | Error e) {
      running.remove(key);
      answer.completeExceptionally(e);
      throw e;
    }
  }
}
