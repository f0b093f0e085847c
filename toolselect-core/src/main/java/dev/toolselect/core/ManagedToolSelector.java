package dev.toolselect.core;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The selector that {@link ToolSelectors} builds, with the controls for what it remembers. Code
 * that only selects should hold it as a {@link ToolSelector}.
 *
 * <p>Build one and share it. It needs no closing, and does not close its provider or store.
 */
public final class ManagedToolSelector implements ToolSelector {
  private final Pipeline pipeline;
  private final ToolIndex index;
  private final @Nullable ToolUsage usage;

  ManagedToolSelector(Pipeline pipeline, ToolIndex index, @Nullable ToolUsage usage) {
    this.usage = usage;
    this.pipeline = pipeline;
    this.index = index;
  }

  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> tools) {
    return pipeline.select(request, tools);
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
    return pipeline.admitted(tools);
  }

  @Override
  public void report(Selection<?> unranked) {
    pipeline.reporter.tellListeners(Checks.present(unranked, "unranked"));
  }

  /** Returns the controls for the tools' vectors. */
  public ToolIndex index() {
    return index;
  }

  /**
   * Returns where use is reported, and what was learned is read and reset.
   *
   * @throws IllegalStateException if the selector was not built with {@code learning(true)}
   */
  public ToolUsage usage() {
    if (usage == null) {
      throw new IllegalStateException("learning is off; build the selector with learning(true)");
    }
    return usage;
  }
}
