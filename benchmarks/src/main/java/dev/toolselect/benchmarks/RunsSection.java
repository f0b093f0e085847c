package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;

import dev.toolselect.api.RankingContext;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import dev.toolselect.core.rank.Training;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Whether the tools that recorded runs went on to call were sent. */
final class RunsSection {

  /** Mean numbers of tools. */
  static final List<Integer> SIZES = List.of(16, 20, 24, 28, 32);

  private RunsSection() {}

  static List<MarkdownTable> run(Data data, Recorder model) throws IOException {
    MarkdownTable sets =
        new MarkdownTable(
            "Agent runs",
            "forAgents(), with weights that were trained without the set. First calls and whole runs are in percent.",
            "Set",
            "First calls",
            "Whole runs",
            "Mean tools");
    List<RunEvaluation> results = replay(data, model);
    for (int set = 0; set < results.size(); set++) {
      row(sets, Data.RUNS.get(set), results.subList(set, set + 1));
    }
    row(sets, "Mean", results);

    MarkdownTable sizes =
        new MarkdownTable(
            "Whole runs by size",
            "Percent, with at most this mean number of tools.",
            "Selector",
            SIZES);
    sizes.row("toolselect", bySize(heldOut(data, model)));
    sizes.row(
        "The plain sum",
        bySize(Curve.byRank(data, set -> model.selector().ranker(RunsSection::plainSum).build())));
    sizes.row("Peer", bySize(Curve.byRank(data, set -> Peer.withModel(Curve.DEPTH))));
    return List.of(sets, sizes);
  }

  private static float[] plainSum(RankingContext context) {
    return Training.plainSums(context);
  }

  static ToolSelector preset(Data data, Recorder model, String set) {
    return ToolSelectors.forAgents().embeddingProvider(model).ranker(data.ranker(set)).build();
  }

  static Curve heldOut(Data data, Recorder model) {
    return Curve.byProbability(data, set -> preset(data, model, set));
  }

  static List<String> bySize(Curve curve) {
    return SIZES.stream().map(size -> percent(curve.within(size).mean())).toList();
  }

  /** Returns each set's result. */
  static List<RunEvaluation> replay(Data data, Recorder model) throws IOException {
    List<RunEvaluation> results = new ArrayList<>();
    for (String set : Data.RUNS) {
      results.add(
          RunEvaluator.of(data.toolsOfRuns(set), data.runs(set))
              .evaluate(preset(data, model, set)));
    }
    return results;
  }

  static double mean(List<RunEvaluation> results, ToDoubleFunction<RunEvaluation> figure) {
    return results.stream().mapToDouble(figure).average().orElseThrow();
  }

  private static void row(MarkdownTable table, String name, List<RunEvaluation> results) {
    table.row(
        name,
        percent(mean(results, RunEvaluation::sentShare)),
        percent(mean(results, RunEvaluation::wholeShare)),
        number(mean(results, RunEvaluation::meanTools), 1));
  }
}
