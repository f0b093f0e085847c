package dev.toolselect.openai;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import java.util.Optional;

/**
 * A request that {@link OpenAiTools} has filtered, and the selection behind it. Immutable.
 *
 * @param <P> the SDK's type of request
 */
public final class FilteredParams<P> {
  private final P params;
  private final Optional<Selection<ToolDefinition>> selection;

  FilteredParams(P params, Optional<Selection<ToolDefinition>> selection) {
    this.params = params;
    this.selection = selection;
  }

  /** Returns the request to send: the instance that was passed if nothing changed. */
  public P params() {
    return params;
  }

  /**
   * Returns the tools that were selected, in the request's order. There is none if the request has
   * no functions, cannot be read, hides its history, or is for a model whose list must not change.
   */
  public Optional<Selection<ToolDefinition>> selection() {
    return selection;
  }

  /** Leaves out the request, so that it is safe to log. */
  @Override
  public String toString() {
    return "FilteredParams[" + selection.map(Selection::toString).orElse("no selection") + ']';
  }
}
