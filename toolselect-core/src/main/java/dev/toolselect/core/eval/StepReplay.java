package dev.toolselect.core.eval;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.Unchanged;
import dev.toolselect.core.text.Excerpt;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Sends the steps of recorded runs through a {@link RequestFilter}. A request lists the tools by
 * name alone, and the selector gets the caller's definitions in their place, so that it sees what a
 * request has no field for, such as prerequisites. For one thread.
 */
final class StepReplay {
  /** What the model would have been sent for a step, and the user's latest message before it. */
  record Sent(Selection<ToolDefinition> selection, String query) {
    boolean has(String tool) {
      return selection.details().stream().map(SelectedTool::name).anyMatch(tool::equals);
    }
  }

  /** The most that a filter allows. */
  private static final int MAX_DEPTH = 500;

  /** The selection is measured, also where the run's own model would not allow removing tools. */
  private static final String UNBOUND = "claude-opus-4";

  private final List<ToolDefinition> all;
  private final RequestFilter filter;
  private final String openAiTools;
  private final String anthropicTools;
  private String query = "";

  StepReplay(
      ToolSelector selector, List<ToolDefinition> tools, UnaryOperator<SelectionRequest> adjust) {
    ToolSelector withDefinitions =
        new ToolSelector() {
          @Override
          public <T extends ToolDefinition> Selection<T> select(
              SelectionRequest request, Collection<T> listed) {
            query = request.query();
            Map<String, T> byName = new HashMap<>();
            listed.forEach(tool -> byName.put(tool.name(), tool));
            return selector
                .select(adjust.apply(request), tools)
                .map(tool -> Objects.requireNonNull(byName.get(tool.name().strip())));
          }
        };
    filter =
        RequestFilter.builder(withDefinitions)
            .model(UNBOUND)
            .maxBytes(Integer.MAX_VALUE)
            .maxOffered(Integer.MAX_VALUE)
            .maxDepth(MAX_DEPTH)
            .build();
    all = tools;
    openAiTools = list(tools, "{\"function\":{\"name\":%s}}");
    anthropicTools = list(tools, "{\"name\":%s,\"input_schema\":{}}");
  }

  private static String list(List<ToolDefinition> tools, String shape) {
    return tools.stream()
        .map(tool -> shape.formatted(TextNode.valueOf(tool.name())))
        .collect(Collectors.joining(",", "[", "]"));
  }

  Sent send(RecordedRun run, RecordedRun.Step step) {
    query = "";
    Selection<ToolDefinition> selection = select(run, step);
    return new Sent(selection, query);
  }

  private Selection<ToolDefinition> select(RecordedRun run, RecordedRun.Step step) {
    String tools = run.isAnthropic() ? anthropicTools : openAiTools;
    FilteredRequest<String> result =
        filter.filter("{\"messages\":" + run.messagesBefore(step) + ",\"tools\":" + tools + '}');
    if (result
        .reason()
        .filter(why -> why.reason() == Unchanged.Reason.HISTORY_HIDDEN)
        .isPresent()) {
      return Selection.builder(
              all.stream()
                  .map(tool -> SelectedTool.of(tool, 0, SelectedTool.Reason.FALLBACK))
                  .toList())
          .fallback(Fallback.of(Fallback.Reason.BLANK_QUERY, "a summary has replaced the history"))
          .build();
    }
    return result
        .selection()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "step %d of run %s cannot be replayed: %s"
                        .formatted(
                            step.number(),
                            Excerpt.quoted(run.id()),
                            result.unchanged().map(Unchanged::message).orElse(""))));
  }
}
