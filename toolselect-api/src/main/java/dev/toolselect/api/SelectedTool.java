package dev.toolselect.api;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One tool of a {@link Selection}, and why it is there. Immutable.
 *
 * @param <T> the caller's tool type
 */
public final class SelectedTool<T> {

  /** Why a tool was selected. Later releases may add constants. */
  public enum Reason {
    /** It scored well enough. */
    RANKED,
    /** The selector or the request pins it. */
    PINNED,
    /** The tool named by {@link SelectedTool#addedBy()} declares it as a prerequisite. */
    PREREQUISITE,
    /** It was called earlier in the conversation. */
    CALLED,
    /** An earlier turn of a conversation selected it. */
    KEPT,
    /** A category rule links it to the strong match named by {@link SelectedTool#addedBy()}. */
    RELATED_CATEGORY,
    /** It has no vector yet, so it could not be ruled out. */
    NOT_INDEXED,
    /**
     * The list is too small for leaving tools out to pay, or small enough to pass through whole.
     */
    PASSED_THROUGH,
    /** No tool matched the query, so none was ruled out. */
    NO_MATCH,
    /** The selection fell back; {@link Selection#fallback()} says why. */
    FALLBACK,
    /** The system prompt or a recent tool result names it. */
    NAMED,
    /** It is of use in any task, as reading a file or the clock is. */
    GENERAL_PURPOSE,
    /** The model called it although it had not been sent. */
    MISSED
  }

  private final T tool;
  private final String name;
  private final double score;
  private final Reason reason;
  private final @Nullable String addedBy;

  private SelectedTool(T tool, String name, double score, Reason reason, @Nullable String addedBy) {
    this.tool = Arguments.present(tool, "tool");
    this.name = name;
    this.score = score;
    this.reason = Arguments.present(reason, "reason");
    this.addedBy = addedBy;
  }

  /** Returns an entry that no other tool added, for selectors and stubs. */
  public static <T extends ToolDefinition> SelectedTool<T> of(T tool, double score, Reason reason) {
    return new SelectedTool<>(tool, Arguments.present(tool, "tool").name(), score, reason, null);
  }

  /** Returns a copy with {@link #addedBy()} set. */
  public SelectedTool<T> withAddedBy(String toolName) {
    return new SelectedTool<>(tool, name, score, reason, Arguments.present(toolName, "toolName"));
  }

  <R> SelectedTool<R> withTool(R other) {
    return new SelectedTool<>(other, name, score, reason, addedBy);
  }

  /** Returns the instance that the caller passed. */
  public T tool() {
    return tool;
  }

  /** Returns the tool's name. */
  public String name() {
    return name;
  }

  /**
   * Returns the score, or 0 if the tool was not scored. It is finite, and higher is better. The
   * scale is the ranker's, so compare scores only within one selection.
   */
  public double score() {
    return score;
  }

  /** Returns why the tool was selected. */
  public Reason reason() {
    return reason;
  }

  /** Returns the name of the tool that brought this one, if another did. */
  public Optional<String> addedBy() {
    return Optional.ofNullable(addedBy);
  }

  @Override
  public String toString() {
    return name + " (" + reason + (addedBy == null ? "" : " of " + addedBy) + ")";
  }
}
