package dev.toolselect.core.adapter;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * Shows a selector the caller's definitions in place of those that were read from a request, which
 * has no field for prerequisites, examples or hints.
 *
 * @param own the caller's definitions by their stripped names; any other tool is shown as it is
 * @param observed whether the selector hears of the requests. A replay must not teach it
 */
public record OwnDefinitions(
    ToolSelector selector, Map<String, ToolDefinition> own, boolean observed)
    implements ToolSelector {
  public static ToolSelector of(
      ToolSelector selector, Collection<ToolDefinition> tools, boolean observed) {
    return new OwnDefinitions(selector, byName(tools), observed);
  }

  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> listed) {
    return selector.select(request, shown(listed)).map(backTo(listed));
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> listed) {
    return selector.admitted(shown(listed)).stream().map(backTo(listed)).toList();
  }

  @Override
  public void report(Selection<?> unranked) {
    selector.report(unranked);
  }

  @Override
  public boolean observes() {
    return observed && selector.observes();
  }

  @Override
  public void observe(
      SelectionRequest step,
      Collection<? extends ToolDefinition> offered,
      Collection<String> sent) {
    if (observed) {
      selector.observe(step, shown(offered), sent);
    }
  }

  private List<ToolDefinition> shown(Collection<? extends ToolDefinition> listed) {
    return listed.stream().map(tool -> own.getOrDefault(tool.name().strip(), tool)).toList();
  }

  private static <T extends ToolDefinition> Function<ToolDefinition, T> backTo(
      Collection<T> listed) {
    Map<String, T> byName = byName(listed);
    return tool -> Objects.requireNonNull(byName.get(tool.name().strip()));
  }

  private static <T extends ToolDefinition> Map<String, T> byName(Collection<T> tools) {
    Map<String, T> byName = new HashMap<>();
    tools.forEach(tool -> byName.put(tool.name().strip(), tool));
    return byName;
  }
}
