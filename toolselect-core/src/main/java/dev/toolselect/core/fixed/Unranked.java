package dev.toolselect.core.fixed;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Describes a list that was not ranked for the present step. */
public final class Unranked {
  private Unranked() {}

  /** Returns the selection of these tools, whose tokens are counted only when asked for. */
  public static <T extends ToolDefinition> Selection<T> selection(
      List<SelectedTool<T>> sent,
      List<T> offered,
      @Nullable Fallback why,
      ToLongFunction<ToolDefinition> tokens) {
    Selection.Builder<T> selection =
        Selection.builder(sent)
            .offered(offered.size())
            .tokens(
                () -> offered.stream().mapToLong(tokens).sum(),
                () -> sent.stream().map(SelectedTool::tool).mapToLong(tokens).sum());
    return (why == null ? selection : selection.fallback(why)).build();
  }
}
