package dev.toolselect.core.request;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.request.json.UnfilterableException;

/** Why a {@link RequestFilter} returned a body as it came. Immutable. */
public final class Unchanged {

  /** The kinds of cause. Later releases may add constants. */
  public enum Reason {
    /** Every tool is to stay, or the request has already narrowed them in a way of its own. */
    NOTHING_TO_CHANGE,
    /** The request has no tools, or only built-in ones. */
    NO_TOOLS,
    /** The body is not strict JSON in UTF-8. A byte-order mark is fine. */
    NOT_JSON,
    /**
     * The layout is unknown or ambiguous, a path leads nowhere, a tool is malformed, or a key that
     * the filter reads occurs twice.
     */
    NOT_UNDERSTOOD,
    /**
     * The body is too large or too deep, has too many tools, or has a key or a number of more than
     * 50,000 characters.
     */
    PAST_LIMIT,
    /** The request's format or tools do not allow the filter's mode. */
    MODE_NOT_SUPPORTED,
    /** The provider would reject the request without a tool, and the selector admits none. */
    NO_TOOL_ADMITTED,
    /** The selector refused the tools, as it does with more than its own limit. */
    REFUSED_BY_SELECTOR,
    /**
     * The model binds its thinking to the tool list, or is not known and may do so.
     *
     * <p>Claude is taken to bind after version 5.0, in any format, and GPT from 6.2, in Responses;
     * both also if the name has no version that can be read. GPT loses its earlier reasoning
     * without an error. Another name or none binds in Anthropic Messages if the request has signed
     * or redacted thinking, a {@code thinking} setting or {@code anthropic_version}. In Bedrock
     * Converse, another name binds with signed or redacted {@code reasoningContent} or a {@code
     * thinking} setting, and no name always does. The ARN of an application profile or a
     * provisioned model counts as no name.
     *
     * <p>A request is filtered as usual if {@code thinking.block_binding.prefix_mismatch_behavior}
     * is {@code drop_block}, which needs the beta {@code thinking-binding-controls-2026-08-01}. The
     * model then loses the thinking that no longer fits.
     */
    THINKING_BOUND,
    /**
     * The provider stores the tool list for later requests: the request has an Anthropic {@code
     * thread}, or creates Gemini {@code cachedContents}.
     */
    LIST_STORED,
    /**
     * The request only fills the prompt cache, so it must have the tools of later requests. It has
     * Anthropic's {@code "max_tokens": 0}, or OpenAI's {@code prewarm} or {@code "generate":
     * false}.
     */
    CACHE_WARMING,
    /**
     * The provider holds the earlier messages, or a summary has replaced them, so a reply such as
     * "London" would lose the tool in use. The request has {@code previous_response_id}, {@code
     * conversation}, item references, {@code previous_interaction_id} or a compaction.
     */
    HISTORY_HIDDEN,
    /**
     * Tools were appended, but those of earlier steps had to be worked out again, or one is no
     * longer admitted. The request is valid, and may lose the prompt cache and earlier thinking.
     */
    HISTORY_REBUILT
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

  /** Returns the cause as a selector's listeners hear it. */
  Fallback asFallback() {
    return Fallback.of(
        reason == Reason.THINKING_BOUND
            ? Fallback.Reason.BOUND_THINKING
            : Fallback.Reason.NOT_FILTERABLE,
        toString());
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
