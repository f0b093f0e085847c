package dev.toolselect.api;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Why a selection could not rank as it was configured to. Immutable. */
public final class Fallback {

  /** The kinds of fallback. Later releases may add constants. */
  public enum Reason {
    /** There was nothing to rank by. */
    BLANK_QUERY,
    /** Indexing is manual, and none of the tools is indexed. */
    EMPTY_INDEX,
    /** Indexing is running in the background. */
    INDEX_NOT_READY,
    /** The vectors at hand are not of the provider's present model. */
    MODEL_MISMATCH,
    /** The provider threw, or returned vectors that cannot be used. */
    PROVIDER_FAILED,
    /** The store failed, and the selector is not allowed to embed in its place. */
    STORE_FAILED,
    /** A ranker threw, or returned scores that cannot be used. */
    RANKER_FAILED,
    /** The deadline passed, or the provider stopped answering. */
    TIMED_OUT,
    /** The calling thread was interrupted. Its interrupt flag is still set. */
    INTERRUPTED,
    /** The model cannot read the query's language, and no tool shares a word with it. */
    UNREADABLE_QUERY,
    /** The chat model binds its thinking to the tool list, so the list must not change. */
    BOUND_THINKING,
    /** The request could not be read, or does not allow a shorter list. The message says why. */
    NOT_FILTERABLE
  }

  private final Reason reason;
  private final String message;
  private final @Nullable Throwable cause;

  private Fallback(Reason reason, String message, @Nullable Throwable cause) {
    this.reason = Arguments.present(reason, "reason");
    this.message = Arguments.present(message, "message");
    this.cause = cause;
  }

  /** Returns a fallback with no cause, for selectors and stubs. */
  public static Fallback of(Reason reason, String message) {
    return new Fallback(reason, message, null);
  }

  /** Returns a copy with {@link #cause()} set. */
  public Fallback withCause(Throwable cause) {
    return new Fallback(reason, message, Arguments.present(cause, "cause"));
  }

  /** Returns the kind of fallback. */
  public Reason reason() {
    return reason;
  }

  /** Returns what happened, in one line that is safe to log: it never holds the query. */
  public String message() {
    return message;
  }

  /** Returns what a plug-in threw. Its message is the plug-in's own, and may quote the query. */
  public Optional<Throwable> cause() {
    return Optional.ofNullable(cause);
  }

  @Override
  public String toString() {
    return reason + ": " + message;
  }
}
