package dev.toolselect.core;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.guard.Checks;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The selector that {@link ToolSelectors} builds, with the controls for what it remembers. Code
 * that only selects should hold it as a {@link ToolSelector}.
 *
 * <p>Build one and share it. It needs no closing, and does not close its provider or store.
 */
public final class ManagedToolSelector implements ToolSelector {
  private final Pipeline pipeline;
  private final Function<Supplier<Selection<?>>, Selection<?>> tracer;
  private final LiveRuns live;
  private final ToolIndex index;
  private final @Nullable ToolUsage usage;

  ManagedToolSelector(
      Pipeline pipeline,
      Function<Supplier<Selection<?>>, Selection<?>> tracer,
      LiveRuns live,
      ToolIndex index,
      @Nullable ToolUsage usage) {
    this.tracer = tracer;
    this.live = live;
    this.usage = usage;
    this.pipeline = pipeline;
    this.index = index;
  }

  @Override
  @SuppressWarnings("unchecked") // A tracer returns what it was given.
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> tools) {
    return (Selection<T>) tracer.apply(() -> pipeline.select(request, tools));
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
    return admitted(tools, Map.of());
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(
      Collection<T> tools, Map<String, Object> attributes) {
    return pipeline.admitted(tools, Checks.present(attributes, "attributes"));
  }

  @Override
  public void observe(
      SelectionRequest step,
      Collection<? extends ToolDefinition> offered,
      Collection<String> sent) {
    if (observes()) {
      live.observe(step, offered, sent);
    }
  }

  @Override
  public boolean observes() {
    return live.hasAudience();
  }

  /** Returns whether the selector was built with {@code learning(true)}. */
  public boolean learns() {
    return usage != null;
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
