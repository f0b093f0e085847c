package dev.toolselect.core.request;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.Collection;
import java.util.List;

/** Selects the same names whatever it is asked, even ignoring pins, and notes the last call. */
final class Picks implements ToolSelector {
  private final List<String> names;
  SelectionRequest asked;
  List<ToolDefinition> offered;

  /** Whether the other tools are only ranked lower, and not excluded. */
  boolean admitsAll;

  Picks(String... names) {
    this.names = List.of(names);
  }

  @Override
  public <T extends ToolDefinition> Selection<T> select(
      SelectionRequest request, Collection<T> tools) {
    asked = request;
    offered = List.copyOf(tools);
    return Selection.of(tools.stream().filter(tool -> names.contains(tool.name())).toList());
  }

  @Override
  public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
    return admitsAll ? List.copyOf(tools) : select("", tools);
  }
}
