package dev.toolselect.api;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * Picks the tools that a model needs for a query.
 *
 * <p>A result holds only instances that the caller passed, each once, best first. A selector is
 * safe from any number of threads. Bad arguments throw; a fault in a provider, ranker or store does
 * not, unless the selector was configured to, and shows in {@link Selection#fallback()}.
 *
 * <p>Selecting is not authorising. A tool that was left out is hidden from the model, not forbidden
 * to it.
 */
public interface ToolSelector {

  /**
   * Selects for a query in its conversation, and explains the result.
   *
   * @param request the query, its conversation and per-call limits
   * @param tools every tool on offer; the collection is neither changed nor kept
   * @throws IllegalArgumentException if a name is blank or occurs twice
   * @throws SelectionException if ranking fails and the selector is set not to fall back
   */
  <T extends ToolDefinition> Selection<T> select(SelectionRequest request, Collection<T> tools);

  /**
   * Selects for a query alone.
   *
   * @param query the user's message; a blank one gives all tools
   * @param tools every tool on offer
   * @return an unmodifiable list of the tools to send, best first
   */
  default <T extends ToolDefinition> List<T> select(String query, Collection<T> tools) {
    return select(SelectionRequest.of(query), tools).tools();
  }

  /**
   * Returns the tools that some query could select, in the order given. It ranks nothing, and no
   * cap applies. A selector that does not override this is asked with a blank query.
   *
   * @param tools every tool on offer
   */
  default <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
    return select("", tools);
  }

  /**
   * As {@link #admitted(Collection)}, for one caller.
   *
   * @param attributes the caller's {@link SelectionRequest#attributes()}
   */
  default <T extends ToolDefinition> List<T> admitted(
      Collection<T> tools, Map<String, Object> attributes) {
    return admitted(tools);
  }

  /**
   * As {@link #select(SelectionRequest, Collection)}, for a type that cannot implement {@link
   * ToolDefinition}.
   *
   * @param describe gives a tool's definition; called once for each tool
   */
  default <T> Selection<T> select(
      SelectionRequest request,
      Collection<T> tools,
      Function<? super T, ? extends ToolDefinition> describe) {
    Arguments.present(describe, "describe");
    List<ToolDefinition> definitions = new ArrayList<>();
    Map<String, T> byName = new HashMap<>();
    for (T tool : Arguments.<T>copy(tools, "tools")) {
      ToolDefinition definition = Arguments.present(describe.apply(tool), "describe's result");
      definitions.add(definition);
      byName.put(definition.name(), tool);
    }
    return select(request, definitions)
        .map(definition -> Objects.requireNonNull(byName.get(definition.name())));
  }

  /**
   * As {@link #select(String, Collection)}, for a type that cannot implement {@link
   * ToolDefinition}.
   *
   * @param describe gives a tool's definition; called once for each tool
   */
  default <T> List<T> select(
      String query, Collection<T> tools, Function<? super T, ? extends ToolDefinition> describe) {
    return select(SelectionRequest.of(query), tools, describe).tools();
  }

  /**
   * Tells this selector's listeners of tools that were sent without asking it, as when a model's
   * list must not change. The integrations call it. By default it does nothing.
   */
  default void report(Selection<?> unranked) {}

  /** Returns whether {@link #observe} does anything, so that its arguments are worth making. */
  default boolean observes() {
    return false;
  }

  /**
   * Tells this selector of a request that goes to the model, so that it can learn from the run's
   * calls, record them, and count the misses. The integrations call it. It never throws, and by
   * default it does nothing.
   *
   * @param step has the run so far, with the results of the model's latest calls
   * @param offered all tools
   * @param sent the names of those that the model is sent without having searched for them
   */
  default void observe(
      SelectionRequest step,
      Collection<? extends ToolDefinition> offered,
      Collection<String> sent) {}
}
