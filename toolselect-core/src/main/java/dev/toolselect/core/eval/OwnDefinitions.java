package dev.toolselect.core.eval;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Shows a selector the caller's definitions, which have more than a request has fields for. It
 * keeps a replay from teaching the selector.
 */
final class OwnDefinitions implements ToolSelector {
  private final ToolSelector selector;
  private final Map<String, ToolDefinition> own;

  OwnDefinitions(ToolSelector selector, List<ToolDefinition> tools) {
    this.selector = selector;
    this.own = byName(tools);
  }

  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> listed) {
    Map<String, T> byName = byName(listed);
    return selector.select(request, among(own, listed)).map(tool -> among(byName, tool));
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> listed) {
    return among(byName(listed), selector.admitted(among(own, listed)));
  }

  @Override
  public void report(Selection<?> unranked) {
    selector.report(unranked);
  }

  private static <T extends ToolDefinition> Map<String, T> byName(Collection<T> tools) {
    Map<String, T> byName = new HashMap<>();
    tools.forEach(tool -> byName.put(tool.name().strip(), tool));
    return byName;
  }

  private static <T> List<T> among(
      Map<String, T> byName, Collection<? extends ToolDefinition> tools) {
    return tools.stream().map(tool -> among(byName, tool)).toList();
  }

  private static <T> T among(Map<String, T> byName, ToolDefinition tool) {
    return Objects.requireNonNull(byName.get(tool.name().strip()));
  }
}
