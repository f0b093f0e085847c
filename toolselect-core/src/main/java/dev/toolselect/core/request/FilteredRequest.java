package dev.toolselect.core.request;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.Optional;

/**
 * What a {@link RequestFilter} made of a body.
 *
 * @param <B> the body's type, {@code String} or {@code byte[]}
 */
public final class FilteredRequest<B> {
  private final B body;
  private final Optional<Selection<ToolDefinition>> selection;
  private final Optional<Unchanged> unchanged;
  private final Optional<Unchanged> unranked;
  private final List<String> betas;

  FilteredRequest(
      B body,
      Optional<Selection<ToolDefinition>> selection,
      Optional<Unchanged> unchanged,
      Optional<Unchanged> unranked,
      List<String> betas) {
    this.unranked = unranked;
    this.betas = betas;
    this.body = body;
    this.selection = selection;
    this.unchanged = unchanged;
  }

  /** Returns the body to send: the instance that was passed if nothing changed. */
  public B body() {
    return body;
  }

  /**
   * Returns the function tools that were kept, in the request's order, if any were selected for. A
   * batch of several requests has none.
   */
  public Optional<Selection<ToolDefinition>> selection() {
    return selection;
  }

  /** Returns why the body is as it came, if it is. */
  public Optional<Unchanged> unchanged() {
    return unchanged;
  }

  /**
   * Returns why the tools were not delivered as the mode asks, if they were not. Unlike {@link
   * #unchanged()}, it is also present when the body changed only by losing excluded tools.
   *
   * <p>For a batch, it counts the requests that were not filtered and gives the first one's cause.
   */
  public Optional<Unchanged> reason() {
    return unranked;
  }

  /** Returns the values to add to the {@code anthropic-beta} header; none for most requests. */
  public List<String> betas() {
    return betas;
  }

  /** Leaves out the body, so that it is safe to log. */
  @Override
  public String toString() {
    return "FilteredRequest["
        + unchanged.map(Unchanged::toString).orElse("changed")
        + selection.map(chosen -> ", " + chosen).orElse("")
        + ']';
  }
}
