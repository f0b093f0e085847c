package dev.toolselect.core.guard;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StoreException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls one plug-in, and turns whatever goes wrong into a {@link SelectionException}. */
public final class Guard {
  /** A call that ignores interruption keeps its thread; past this many, no more are made. */
  private static final int MAX_ABANDONED = 128;

  private final String subject;
  private final Fallback.Reason reason;
  private final long patienceNanos;

  /** Counts the plug-in's own failures, and stops every caller. */
  private final @Nullable Breaker failing;

  /**
   * Counts missed deadlines, which are no fault of the plug-in, and stops only callers with one.
   */
  private final @Nullable Breaker slow;

  private final AtomicInteger abandoned = new AtomicInteger();
  private final Semaphore unattended = new Semaphore(MAX_ABANDONED);

  private Guard(String subject, Fallback.Reason reason, long patienceNanos, boolean rests) {
    this.subject = subject;
    this.reason = reason;
    this.patienceNanos = patienceNanos;
    this.failing = rests ? new Breaker(System::nanoTime) : null;
    this.slow = rests ? new Breaker(System::nanoTime) : null;
  }

  /** Guards a service with a timeout for each call, and a circuit breaker. */
  public static Guard ofService(String subject, Fallback.Reason reason, Duration patience) {
    return new Guard(subject, reason, TimeUnit.NANOSECONDS.convert(patience), true);
  }

  /** Guards code whose failures may be those of the services that it calls. */
  public static Guard ofCode(String subject, Fallback.Reason reason) {
    return new Guard(subject, reason, Long.MAX_VALUE, false);
  }

  /** Guards code that a selection can do without, with a circuit breaker but no timeout. */
  public static Guard ofOptionalCode(String subject, Fallback.Reason reason) {
    return new Guard(subject, reason, Long.MAX_VALUE, true);
  }

  /** Makes the call on this thread. */
  public <T> T callHere(Supplier<T> task) {
    enter(failing);
    long start = System.nanoTime();
    try {
      return succeeded(task.get());
    } catch (Throwable e) { // A missing native library, for one, is an Error.
      throw failed(e, start);
    }
  }

  /** Makes the call on another thread, and waits no longer than the deadline or the patience. */
  public <T> T call(Supplier<T> task, Deadline deadline) {
    if (deadline.remainingNanos() <= 0) {
      throw new SelectionException(
          Fallback.Reason.TIMED_OUT, "the deadline passed before " + subject + " was asked");
    }
    enter(deadline.isSet() ? slow : null);
    enter(failing);
    if (abandoned.get() >= MAX_ABANDONED) {
      throw new SelectionException(
          Fallback.Reason.TIMED_OUT, MAX_ABANDONED + " calls to " + subject + " have not returned");
    }
    return new Call<>(task).await(deadline);
  }

  /** Restores the interrupt flag, and returns the failure that says so. */
  public static SelectionException interrupted() {
    Thread.currentThread().interrupt();
    return new SelectionException(Fallback.Reason.INTERRUPTED, "the thread was interrupted");
  }

  /**
   * Wraps what the plug-in threw. The message names only its class, unless it is a {@code
   * SelectionException} or a {@code StoreException}, whose messages are safe to log.
   */
  private SelectionException described(Throwable e) {
    if (e instanceof SelectionException described) {
      return described;
    }
    String message =
        e instanceof StoreException
            ? String.valueOf(e.getMessage())
            : subject + " threw " + e.getClass().getName();
    return new SelectionException(Fallback.of(reason, message).withCause(e));
  }

  private static void enter(@Nullable Breaker breaker) {
    if (breaker != null) {
      breaker.enter();
    }
  }

  private <T> T succeeded(T result) {
    if (failing != null && slow != null) {
      failing.succeeded();
      slow.succeeded();
    }
    return result;
  }

  private SelectionException failed(Throwable e, long start) {
    return Thread.currentThread().isInterrupted() || e instanceof InterruptedException
        ? interrupted()
        : counted(described(e), failing, start);
  }

  private static SelectionException counted(
      SelectionException failure, @Nullable Breaker breaker, long start) {
    if (breaker != null) {
      breaker.failed(failure.asFallback(), System.nanoTime() - start);
    }
    return failure;
  }

  /** One call on a worker thread. */
  private final class Call<T> {
    private final long start = System.nanoTime();
    private final AtomicBoolean oneSideLeft = new AtomicBoolean();
    private final FutureTask<T> future;

    Call(Supplier<T> task) {
      future = new FutureTask<>(task::get);
      Workers.start(this::run);
    }

    private void run() {
      future.run();
      if (oneSideLeft.getAndSet(true)) {
        abandoned.decrementAndGet();
      }
    }

    T await(Deadline deadline) {
      long patience = patienceNanos - (System.nanoTime() - start);
      long wait = Math.min(patience, deadline.remainingNanos());
      try {
        return succeeded(future.get(wait, TimeUnit.NANOSECONDS));
      } catch (ExecutionException e) {
        Throwable cause = e.getCause() == null ? e : e.getCause();
        throw counted(described(cause), failing, start);
      } catch (InterruptedException e) {
        abandon();
        throw interrupted();
      } catch (TimeoutException e) {
        boolean impatient = wait < patience;
        long millis = Math.round((impatient ? wait : patienceNanos) / 1e6);
        SelectionException late =
            new SelectionException(
                Fallback.Reason.TIMED_OUT, subject + " gave no answer in " + millis + " ms");
        counted(late, impatient ? slow : failing, start);
        if (impatient && patienceNanos != Long.MAX_VALUE && unattended.tryAcquire()) {
          Workers.start(this::awaitUnattended);
        } else {
          abandon();
        }
        throw late;
      }
    }

    /** Waits out the full timeout after the caller has left, so the breakers get the outcome. */
    private void awaitUnattended() {
      try {
        await(Deadline.NONE);
      } catch (SelectionException e) {
        // The breaker has counted it, and the caller has long had its fallback.
      } finally {
        unattended.release();
      }
    }

    private void abandon() {
      if (!oneSideLeft.getAndSet(true)) {
        abandoned.incrementAndGet();
      }
      future.cancel(true);
    }
  }
}
