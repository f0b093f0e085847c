package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import dev.toolselect.core.rank.Signals;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Whether the tools that recorded runs went on to call were sent. */
final class RunsSection {
  /** With the tools already called, this gives the peer as many as the preset. */
  private static final int PEER_RESULTS = 18;

  private static final String NOTE = "First calls sent and whole runs in percent, and mean tools.";

  private final List<List<ToolDefinition>> tools = new ArrayList<>();
  private final List<List<RecordedRun>> runs = new ArrayList<>();

  RunsSection(Data data) throws IOException {
    for (String name : Data.RUNS) {
      tools.add(data.toolsOfRuns(name));
      runs.add(data.runs(name));
    }
  }

  static List<MarkdownTable> run(Data data, Recorder model) throws IOException {
    RunsSection section = new RunsSection(data);
    MarkdownTable sets = new MarkdownTable("Agent runs", NOTE, "Selector", Data.RUNS, "Mean");
    ToolSelector preset = preset(model).build();
    row(sets, "forAgents()", section.replay(preset, run -> true));
    row(sets, "on the half that it was tuned on", section.replay(preset, run -> run % 2 == 0));
    row(sets, "on the other half", section.replay(preset, run -> run % 2 == 1));
    row(sets, "builder()", section.replay(model.selector().build(), run -> true));
    row(sets, "builder().topK(20)", section.replay(model.selector().topK(20).build(), run -> true));
    row(
        sets,
        "Peer, " + PEER_RESULTS + " results",
        section.replay(Peer.withModel(PEER_RESULTS), run -> true));

    MarkdownTable signals =
        new MarkdownTable("What each signal adds", NOTE, "Without", Data.RUNS, "Mean");
    for (String signal :
        List.of("History", "Goal", "ModelWords", "Instructions", "Companions", "Results")) {
      ToolSelector selector = preset(model).ranker(Signals.HYBRID.without(signal)).build();
      row(signals, signal, section.replay(selector, run -> true));
    }
    for (Reason reason : List.of(Reason.GENERAL_PURPOSE, Reason.NAMED)) {
      row(signals, reason + " tools", section.replay(without(reason, preset), run -> true));
    }
    return List.of(sets, signals);
  }

  static ToolSelectors.Builder preset(EmbeddingProvider model) {
    return ToolSelectors.forAgents().embeddingProvider(model);
  }

  /** Returns each set's result on the runs at some positions. */
  List<RunEvaluation> replay(ToolSelector selector, IntPredicate positions) {
    List<RunEvaluation> results = new ArrayList<>();
    for (int set = 0; set < runs.size(); set++) {
      List<RecordedRun> all = runs.get(set);
      List<RecordedRun> some =
          IntStream.range(0, all.size()).filter(positions).mapToObj(all::get).toList();
      results.add(RunEvaluator.of(tools.get(set), some).evaluate(selector));
    }
    return results;
  }

  static double mean(List<RunEvaluation> results, ToDoubleFunction<RunEvaluation> figure) {
    return results.stream().mapToDouble(figure).average().orElseThrow();
  }

  private static void row(MarkdownTable table, String name, List<RunEvaluation> results) {
    table.row(name, results.stream().map(result -> cell(List.of(result))).toList(), cell(results));
  }

  private static String cell(List<RunEvaluation> results) {
    return String.join(
        ", ",
        percent(mean(results, RunEvaluation::sentShare)),
        percent(mean(results, RunEvaluation::wholeShare)),
        number(mean(results, RunEvaluation::meanTools), 1));
  }

  private static ToolSelector without(Reason reason, ToolSelector selector) {
    return new ToolSelector() {
      @Override
      public <T extends ToolDefinition> Selection<T> select(
          SelectionRequest request, Collection<T> tools) {
        List<SelectedTool<T>> all = selector.select(request, tools).details();
        return Selection.builder(all.stream().filter(tool -> tool.reason() != reason).toList())
            .build();
      }
    };
  }
}
