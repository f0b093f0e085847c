package dev.toolselect.api;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The tools to send, why each is there, and what was saved. Immutable.
 *
 * @param <T> the caller's tool type
 */
public final class Selection<T> {
  private final List<SelectedTool<T>> details;
  private final List<T> tools;
  private final @Nullable Fallback fallback;
  private final int offered;
  private final List<String> dropped;
  private final List<String> missed;
  private final List<String> warnings;
  private final LongSupplier tokensBefore;
  private final LongSupplier tokensAfter;
  private final Duration elapsed;
  private final SelectionRequest.Purpose purpose;
  private final String conversation;
  private final Function<String, Optional<Explanation>> explainer;

  private Selection(List<SelectedTool<T>> details, Builder<?> rest) {
    List<T> tools = new ArrayList<>(details.size());
    for (SelectedTool<T> detail : details) {
      tools.add(detail.tool());
    }
    this.details = details;
    this.tools = List.copyOf(tools);
    fallback = rest.fallback;
    offered = rest.offered;
    dropped = rest.dropped;
    missed = rest.missed;
    warnings = rest.warnings;
    tokensBefore = rest.tokensBefore;
    tokensAfter = rest.tokensAfter;
    elapsed = rest.elapsed;
    purpose = rest.purpose;
    conversation = rest.conversation;
    explainer = rest.explainer;
  }

  /** Returns a selection of these tools, all ranked with a score of 1, for stubs. */
  public static <T extends ToolDefinition> Selection<T> of(List<T> tools) {
    List<SelectedTool<T>> details = new ArrayList<>();
    for (T tool : Arguments.<T>copy(tools, "tools")) {
      details.add(SelectedTool.of(tool, 1, SelectedTool.Reason.RANKED));
    }
    return builder(details).build();
  }

  /** Starts a selection of these entries, for selectors and stubs. */
  public static <T> Builder<T> builder(List<SelectedTool<T>> details) {
    return new Builder<>(details);
  }

  /** Returns the tools to send: the ranked ones best first, then the additions. */
  public List<T> tools() {
    return tools;
  }

  /** Returns the score and reason of each tool, in the order of {@link #tools()}. */
  public List<SelectedTool<T>> details() {
    return details;
  }

  /** Returns why the selection fell back, if it did. */
  public Optional<Fallback> fallback() {
    return Optional.ofNullable(fallback);
  }

  /**
   * Returns the names of the tools that would have been selected but for a cap on their number or
   * tokens, in the order that they would have had.
   */
  public List<String> dropped() {
    return dropped;
  }

  /**
   * Returns the request's {@linkplain SelectionRequest#missed() missed tools}. One that is not
   * among {@link #tools()} is excluded or unknown, and its name is the model's own text.
   */
  public List<String> missed() {
    return missed;
  }

  /**
   * Returns what deserves a look, though nothing failed: names in the selector's settings or in
   * prerequisites that no tool has, and why a query got all tools for want of a match. Each is one
   * line that never holds the query.
   */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns how many tools the caller passed. */
  public int offered() {
    return offered;
  }

  /**
   * Returns the tokens of all the tools that the caller passed. Tokens are counted only when asked
   * for, and the first count in a JVM loads the tokenizer.
   */
  public long tokensBefore() {
    return tokensBefore.getAsLong();
  }

  /** Returns the tokens of the selected tools. */
  public long tokensAfter() {
    return tokensAfter.getAsLong();
  }

  /** Returns what the tools were selected for: a step, a whole run or a model's search. */
  public SelectionRequest.Purpose purpose() {
    return purpose;
  }

  /** Returns the {@linkplain SelectionRequest#conversation() conversation's id}, or "". */
  public String conversation() {
    return conversation;
  }

  /** Returns how long selecting took. */
  public Duration elapsed() {
    return elapsed;
  }

  /**
   * Returns a tool's rank, its probability and the reasons for them, whether or not it was
   * selected. It is empty if the tool is unknown or excluded, or if nothing was ranked.
   *
   * @param toolName the tool's exact name
   */
  public Optional<Explanation> explain(String toolName) {
    return explainer.apply(Arguments.present(toolName, "toolName"));
  }

  /** Returns this selection with each tool replaced by the function's result. */
  public <R> Selection<R> map(Function<? super T, ? extends R> function) {
    Arguments.present(function, "function");
    List<SelectedTool<R>> mapped = new ArrayList<>(details.size());
    for (SelectedTool<T> detail : details) {
      mapped.add(detail.withTool(function.apply(detail.tool())));
    }
    return copy(mapped).build();
  }

  /** Returns a copy with another {@link #conversation()}. */
  public Selection<T> inConversation(String id) {
    return copy(details).conversation(id).build();
  }

  private <R> Builder<R> copy(List<SelectedTool<R>> mapped) {
    Builder<R> builder =
        builder(mapped).offered(offered).tokens(tokensBefore, tokensAfter).elapsed(elapsed);
    builder.fallback = fallback;
    builder.dropped = dropped;
    builder.missed = missed;
    builder.warnings = warnings;
    builder.purpose = purpose;
    builder.conversation = conversation;
    builder.explainer = explainer;
    return builder;
  }

  @Override
  public String toString() {
    return "Selection["
        + details.size()
        + " of "
        + offered
        + (dropped.isEmpty() ? "" : ", " + dropped.size() + " dropped by caps")
        + (warnings.isEmpty() ? "" : ", " + warnings)
        + (fallback == null ? ": " + details : ", " + fallback)
        + "]";
  }

  /**
   * Builds selections. Not thread-safe.
   *
   * @param <T> the caller's tool type
   */
  public static final class Builder<T> {
    private final List<SelectedTool<T>> details;
    private @Nullable Fallback fallback;
    private int offered;
    private List<String> dropped = List.of();
    private List<String> missed = List.of();
    private List<String> warnings = List.of();
    private LongSupplier tokensBefore = () -> 0;
    private LongSupplier tokensAfter = () -> 0;
    private Duration elapsed = Duration.ZERO;
    private SelectionRequest.Purpose purpose = SelectionRequest.Purpose.STEP;
    private String conversation = "";
    private Function<String, Optional<Explanation>> explainer = name -> Optional.empty();

    private Builder(List<SelectedTool<T>> details) {
      this.details = Arguments.copy(details, "details");
      this.offered = details.size();
    }

    /**
     * Sets {@link Selection#fallback()}.
     *
     * @param fallback why it fell back
     * @throws NullPointerException if it is null
     */
    public Builder<T> fallback(Fallback fallback) {
      this.fallback = Arguments.present(fallback, "fallback");
      return this;
    }

    /**
     * Sets {@link Selection#offered()}; the number of entries by default.
     *
     * @param count the caller's tools
     * @throws IllegalArgumentException if it is less than the number of entries
     */
    public Builder<T> offered(int count) {
      if (count < details.size()) {
        throw new IllegalArgumentException(
            "offered must be at least the " + details.size() + " selected, but is " + count);
      }
      this.offered = count;
      return this;
    }

    /**
     * Sets {@link Selection#dropped()}; none by default.
     *
     * @param toolNames in order
     * @throws NullPointerException if it is or holds null
     */
    public Builder<T> dropped(List<String> toolNames) {
      this.dropped = Arguments.copy(toolNames, "dropped");
      return this;
    }

    /**
     * Sets {@link Selection#missed()}; none by default.
     *
     * @param toolNames as the model called them
     * @throws NullPointerException if it is or holds null
     */
    public Builder<T> missed(List<String> toolNames) {
      this.missed = Arguments.copy(toolNames, "missed");
      return this;
    }

    /**
     * Sets {@link Selection#warnings()}; none by default.
     *
     * @param warnings one line each
     * @throws NullPointerException if it is or holds null
     */
    public Builder<T> warnings(List<String> warnings) {
      this.warnings = Arguments.copy(warnings, "warnings");
      return this;
    }

    /**
     * Sets how tokens are counted; 0 by default. Both are called on each read, on any thread.
     *
     * @param before counts the offered tools
     * @param after counts the selected tools
     * @throws NullPointerException if either is null
     */
    public Builder<T> tokens(LongSupplier before, LongSupplier after) {
      this.tokensBefore = Arguments.present(before, "before");
      this.tokensAfter = Arguments.present(after, "after");
      return this;
    }

    /**
     * Sets {@link Selection#elapsed()}; zero by default.
     *
     * @param elapsed the time taken
     * @throws NullPointerException if it is null
     */
    public Builder<T> elapsed(Duration elapsed) {
      this.elapsed = Arguments.present(elapsed, "elapsed");
      return this;
    }

    /**
     * Sets what answers {@link Selection#explain}; by default nothing is explained.
     *
     * @param explainer is called on any thread
     * @throws NullPointerException if it is null
     */
    public Builder<T> explainer(Function<String, Optional<Explanation>> explainer) {
      this.explainer = Arguments.present(explainer, "explainer");
      return this;
    }

    /**
     * Sets {@link Selection#purpose()}.
     *
     * @param purpose that of a step by default
     * @throws NullPointerException if it is null
     */
    public Builder<T> purpose(SelectionRequest.Purpose purpose) {
      this.purpose = Arguments.present(purpose, "purpose");
      return this;
    }

    /**
     * Sets {@link Selection#conversation()}.
     *
     * @param id "" by default
     * @throws NullPointerException if it is null
     */
    public Builder<T> conversation(String id) {
      conversation = Arguments.present(id, "conversation");
      return this;
    }

    /** Returns the selection. */
    public Selection<T> build() {
      return new Selection<>(details, this);
    }
  }
}
