package dev.toolselect.core.request.json;

/** Ends the work on a body, which then stays as it is. The message quotes none of its text. */
public final class UnfilterableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Each has the name of the {@code Unchanged.Reason} that the caller is given. */
  public enum Kind {
    NO_TOOLS,
    NOT_JSON,
    NOT_UNDERSTOOD,
    PAST_LIMIT,
    MODE_NOT_SUPPORTED,
    NO_TOOL_ADMITTED,
    REFUSED_BY_SELECTOR
  }

  public final Kind kind;

  public UnfilterableException(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  public static UnfilterableException notUnderstood(String message) {
    return new UnfilterableException(Kind.NOT_UNDERSTOOD, message);
  }

  public static UnfilterableException unsupported(String message) {
    return new UnfilterableException(Kind.MODE_NOT_SUPPORTED, message);
  }
}
