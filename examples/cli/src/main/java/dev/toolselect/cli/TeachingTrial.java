package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.eval.Bill;
import dev.toolselect.core.eval.Prices;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What teaching would gain on some runs. Each half of their tasks is scored by a selector that was
 * taught the other half.
 *
 * @param cost that of the fixed list as a share of all tools, or NaN if there is no bill
 */
record TeachingTrial(RunEvaluation heldOut, double cost) {
  /** With fewer, half of them teach next to nothing. */
  private static final int LEAST_TASKS = 10;

  /** Leaves the selector untaught, so it must have no store. */
  static Optional<TeachingTrial> of(
      ManagedToolSelector selector,
      List<ToolDefinition> tools,
      List<RecordedRun> runs,
      Optional<Prices> prices,
      PrintWriter err) {
    Map<String, Boolean> halves = new HashMap<>();
    Map<Boolean, List<RecordedRun>> split =
        runs.stream()
            .filter(run -> !run.calls().isEmpty())
            .collect(
                Collectors.partitioningBy(
                    run -> halves.computeIfAbsent(run.task(), task -> halves.size() % 2 == 0)));
    if (halves.size() < LEAST_TASKS) {
      return Optional.empty();
    }
    List<RunEvaluation> results = new ArrayList<>();
    double fixed = 0;
    double all = 0;
    for (boolean half : List.of(true, false)) {
      selector
          .usage()
          .learn(
              tools,
              split.getOrDefault(half, List.of()),
              Progress.start("Teaching one half", err)::update);
      RunEvaluator others = RunEvaluator.of(tools, split.getOrDefault(!half, List.of()));
      results.add(others.evaluate(selector));
      if (prices.isPresent()) {
        fixed += others.bill(selector, prices.get(), Bill.Delivery.FIXED_LIST).cost();
        all += others.bill(selector, prices.get(), Bill.Delivery.ALL_TOOLS).cost();
      }
      selector.usage().reset();
    }
    return Optional.of(new TeachingTrial(results.get(0).and(results.get(1)), fixed / all));
  }

  void addTo(ObjectNode line) {
    line.putObject("taught")
        .put("wholeShare", heldOut.wholeShare())
        .put("wholeShareFrom", heldOut.wholeShareFrom())
        .put("wholeShareTo", heldOut.wholeShareTo())
        .put("meanTools", heldOut.meanTools())
        .put("costShare", Double.isNaN(cost) ? null : cost);
  }

  void addTo(Table table) {
    table.add(
        "After teaching, on held-out runs",
        Figures.format(
            "%s with every tool, %s; %,.1f tools",
            Figures.percent(heldOut.wholeShare()),
            RunReport.interval(heldOut),
            heldOut.meanTools()));
    if (!Double.isNaN(cost)) {
      table.add("Cost of a fixed list after teaching", Figures.percent(cost) + " of all tools");
    }
  }
}
