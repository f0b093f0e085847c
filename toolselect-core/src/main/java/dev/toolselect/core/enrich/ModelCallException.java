package dev.toolselect.core.enrich;

import dev.toolselect.core.guard.Checks;
import java.time.Duration;

/** Tells an enricher that a model's service answered with an HTTP error. */
public final class ModelCallException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The HTTP status. */
  private final int statusCode;

  /** The wait that the service asked for. */
  private final Duration retryAfter;

  /**
   * Creates an exception.
   *
   * @param statusCode 429 pauses all requests; 401 to 404 end the run; 408, 409 and those from 500
   *     are retried; any other fails the one tool
   * @param retryAfter the wait that the service asked for, or zero if it named none
   */
  public ModelCallException(int statusCode, Duration retryAfter) {
    super("HTTP " + statusCode);
    this.statusCode = statusCode;
    this.retryAfter = Checks.present(retryAfter, "retryAfter");
  }

  /** Returns the HTTP status. */
  public int statusCode() {
    return statusCode;
  }

  /** Returns the wait that the service asked for, or zero. */
  public Duration retryAfter() {
    return retryAfter;
  }
}
