package dev.toolselect.core.request;

import dev.toolselect.core.request.json.UnfilterableException;

/** Why a {@link RequestFilter} returned a body as it came. Immutable. */
public final class Unchanged {

  /** The kinds of cause. Later releases may add constants. */
  public enum Reason {
    /** Every tool is to stay, or the request has already narrowed them in a way of its own. */
    NOTHING_TO_CHANGE,
    /** The request has no tools, or only built-in ones. */
    NO_TOOLS,
    /** The body is not JSON in UTF-8. */
    NOT_JSON,
    /** The layout is unknown or ambiguous, a path leads nowhere, or a tool is malformed. */
    NOT_UNDERSTOOD,
    /** The body is too large or too deep, or has too many tools. */
    PAST_LIMIT,
    /** The request's format or tools do not allow the filter's mode. */
    MODE_NOT_SUPPORTED,
    /** The provider would reject the request without a tool, and the selector admits none. */
    NO_TOOL_ADMITTED,
    /** The selector refused the tools, as it does with more than its own limit. */
    REFUSED_BY_SELECTOR,
    /** The model binds its thinking to the tool list, or is not known and may do so. */
    THINKING_BOUND,
    /** The provider stores the tool list for later requests. */
    LIST_STORED,
    /** The request only fills the prompt cache, so it must have the tools of later requests. */
    CACHE_WARMING,
    /** The provider holds the earlier messages, or a summary has replaced them. */
    HISTORY_HIDDEN
  }

  private final Reason reason;
  private final String message;

  Unchanged(Reason reason, String message) {
    this.reason = reason;
    this.message = message;
  }

  static Unchanged of(UnfilterableException e) {
    return new Unchanged(Reason.valueOf(e.kind.name()), String.valueOf(e.getMessage()));
  }

  /** Returns the kind of cause. */
  public Reason reason() {
    return reason;
  }

  /** Returns the cause in one line. It may quote keys and tool names, but no message's text. */
  public String message() {
    return message;
  }

  @Override
  public String toString() {
    return reason + ": " + message;
  }
}
