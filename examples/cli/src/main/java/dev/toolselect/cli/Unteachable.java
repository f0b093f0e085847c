package dev.toolselect.cli;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.List;

/**
 * A selector that uses what it has learned, and learns nothing from the requests that a command
 * shows it.
 */
record Unteachable(ToolSelector selector) implements ToolSelector {
  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> tools) {
    return selector.select(request, tools);
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
    return selector.admitted(tools);
  }
}
