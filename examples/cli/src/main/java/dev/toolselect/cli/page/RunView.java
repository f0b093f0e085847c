package dev.toolselect.cli.page;

import static dev.toolselect.cli.page.Html.fill;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.rank.Run.FirstCalls;
import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The part of the operator page that follows a recorded run, step by step.
 *
 * @param tool one to explain at each step beside those that were called, or ""
 */
record RunView(ToolSelector selector, List<ToolDefinition> tools, String tool) {
  private static final int MAX_LISTED = 1_000;
  private static final int MAX_QUOTED = 300;

  /** Returns the choice among the latest runs, and the steps of the one at a position. */
  Html html(List<RecordedRun> runs, @Nullable String chosen) {
    if (runs.isEmpty()) {
      return Html.NONE;
    }
    int[] listed = IntStream.range(Math.max(0, runs.size() - MAX_LISTED), runs.size()).toArray();
    return fill(
        """
        <h2 id="run">Follow a run</h2>
        <form method="post" action="/#run">
          <select name="run" aria-label="Run">%s</select>
          <input name="tool" aria-label="Tool to explain" placeholder="A tool to explain" value="%s"> <button>Show</button>
        </form>%s""",
        Html.join(
            IntStream.of(listed)
                .mapToObj(
                    i ->
                        fill(
                            "<option value=\"%d\"%s>%s</option>",
                            i,
                            String.valueOf(i).equals(chosen) ? " selected" : "",
                            Excerpt.start(runs.get(i).id(), 40)))),
        tool,
        Html.join(
            IntStream.of(listed)
                .filter(i -> String.valueOf(i).equals(chosen))
                .mapToObj(i -> steps(runs.get(i)))));
  }

  private Html steps(RecordedRun run) {
    List<FirstCalls> steps = FirstCalls.in(run.messages(), name -> true);
    return steps.isEmpty()
        ? fill("<p>%s</p>", "This run calls no tool.")
        : Html.join(IntStream.range(0, steps.size()).mapToObj(i -> step(i + 1, steps.get(i))));
  }

  private Html step(int number, FirstCalls step) {
    SelectionRequest request = SelectionRequest.forRun(step.before()).build();
    Selection<ToolDefinition> selection = selector.select(request, tools);
    return fill(
        """
        <h3>Step %d</h3>
        <p><q>%s</q></p>
        <ul>%s%s</ul>
        <details><summary>%,d of %,d tools were selected</summary><p>%s</p></details>""",
        number,
        Excerpt.start(request.query(), MAX_QUOTED),
        Html.join(
            step.tools().stream()
                .map(name -> fill("<li>Called: %s</li>", explained(selection, name)))),
        tool.isEmpty() || step.tools().contains(tool)
            ? Html.NONE
            : fill("<li>%s</li>", explained(selection, tool)),
        selection.tools().size(),
        selection.offered(),
        selection.tools().stream().map(ToolDefinition::name).collect(Collectors.joining(", ")));
  }

  static Html explained(Selection<ToolDefinition> selection, String name) {
    boolean sent = selection.tools().stream().anyMatch(each -> each.name().equals(name));
    Html why =
        selection
            .explain(name)
            .map(
                its ->
                    fill(
                        ", at rank %d with a probability of %.1f%%<small>%s</small>",
                        its.rank(),
                        100 * its.probability().orElse(0),
                        String.join("; ", its.reasons())))
            .orElseGet(
                () ->
                    fill(
                        "<small>%s</small>",
                        sent ? "all tools were sent" : "no admitted tool has this name"));
    return fill("<code>%s</code> was <strong>%s</strong>%s", name, sent ? "sent" : "not sent", why);
  }
}
