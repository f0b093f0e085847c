package dev.toolselect.api;

/** Thrown when tools cannot be ranked or indexed, and falling back is not wanted or possible. */
public final class SelectionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The kind of failure. */
  private final Fallback.Reason reason;

  /** Creates an exception with the fallback's reason, message and cause. */
  public SelectionException(Fallback fallback) {
    super(fallback.message(), fallback.cause().orElse(null));
    this.reason = fallback.reason();
  }

  /** Creates an exception whose message is safe to log. */
  public SelectionException(Fallback.Reason reason, String message) {
    this(Fallback.of(reason, message));
  }

  /** Returns the failure as a selection reports it. */
  public Fallback asFallback() {
    Fallback fallback = Fallback.of(reason, String.valueOf(getMessage()));
    Throwable cause = getCause();
    return cause == null ? fallback : fallback.withCause(cause);
  }

  /** Returns the kind of failure. */
  public Fallback.Reason reason() {
    return reason;
  }
}
