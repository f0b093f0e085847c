package dev.toolselect.core.guard;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StoreException;

/**
 * Carries a {@link Fallback} up through the steps, and through a user's ranker, as an exception.
 */
public final class Failures {
  private Failures() {}

  public static SelectionException of(Fallback.Reason reason, String message) {
    return new SelectionException(Fallback.of(reason, message));
  }

  public static SelectionException timedOut(String message) {
    return of(Fallback.Reason.TIMED_OUT, message);
  }

  /** Restores the interrupt flag, and returns the failure that says so. */
  public static SelectionException interrupted() {
    Thread.currentThread().interrupt();
    return of(Fallback.Reason.INTERRUPTED, "the thread was interrupted");
  }

  /**
   * Describes what a plug-in threw by its class, unless it promises a message with no query or key.
   */
  public static SelectionException thrownBy(String subject, Fallback.Reason reason, Throwable e) {
    if (e instanceof SelectionException described) {
      return described;
    }
    String message =
        e instanceof StoreException
            ? String.valueOf(e.getMessage())
            : subject + " threw " + e.getClass().getName();
    return new SelectionException(Fallback.of(reason, message).withCause(e));
  }

  public static Fallback asValue(SelectionException failure) {
    Fallback fallback = Fallback.of(failure.reason(), String.valueOf(failure.getMessage()));
    Throwable cause = failure.getCause();
    return cause == null ? fallback : fallback.withCause(cause);
  }
}
