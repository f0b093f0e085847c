package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.eval.Bill;
import dev.toolselect.core.eval.Prices;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunEvaluator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the recorded runs cost with each way of delivering tools, at a provider with a cache. */
final class BillSection {

  private static final List<Integer> SIZES = List.of(40, 120, 400);
  private static final Prices PRICES = Prices.create();

  /** Of a set, this many runs are billed. */
  private static final int RUNS = 60;

  private BillSection() {}

  static List<MarkdownTable> run(Data data, Recorder model) {
    List<MarkdownTable> tables = new ArrayList<>();
    List<Bill.Delivery> ways =
        List.of(
            Bill.Delivery.FIXED_LIST,
            Bill.Delivery.REMOVE,
            Bill.Delivery.APPEND,
            Bill.Delivery.DEFER_LOADING);
    for (int size : SIZES) {
      MarkdownTable table =
          new MarkdownTable(
              "The bill at " + size + " tools",
              "Input cost as a share of sending all tools, with forAgents(), a warm cache, reads at 0.1 and writes at 1.25. Searches and tools are those of the fixed list.",
              "Set",
              ways,
              "Searches for 3 tools",
              "Tools in view");
      List<double[]> rows =
          Data.RUNS.parallelStream().map(set -> figures(data, model, set, size, ways)).toList();
      for (int set = 0; set < rows.size(); set++) {
        table.row(
            Data.RUNS.get(set),
            Arrays.stream(rows.get(set)).mapToObj(value -> number(value, 2)).toList());
      }
      table.row(
          "Mean",
          IntStream.range(0, rows.get(0).length)
              .mapToObj(
                  c -> number(rows.stream().mapToDouble(row -> row[c]).average().orElseThrow(), 2))
              .toList());
      tables.add(table);
    }
    return tables;
  }

  /**
   * Returns each way's share of the cost of all tools, and then the searches and tools of the first
   * way.
   */
  static double[] figures(
      Data data, Recorder model, String set, int size, List<Bill.Delivery> ways) {
    RunEvaluator runs = sized(data, set, size);
    ToolSelector selector = RunsSection.preset(data, model, set);
    double all = runs.bill(selector, PRICES, Bill.Delivery.ALL_TOOLS).cost();
    List<Bill> bills = ways.stream().map(way -> runs.bill(selector, PRICES, way)).toList();
    if (bills.stream().anyMatch(bill -> bill.rejected() > 0)) {
      throw new IllegalStateException("requests of " + set + " were rejected: " + bills);
    }
    Bill first = bills.get(0);
    return DoubleStream.concat(
            bills.stream().mapToDouble(bill -> bill.cost() / all),
            DoubleStream.of(3.0 * first.searches() / first.firstCalls(), first.meanTools()))
        .toArray();
  }

  /**
   * Takes runs at random while their tools fit the size, and fills up with the set's other tools
   * and then with padding.
   */
  private static RunEvaluator sized(Data data, String set, int size) {
    List<RecordedRun> all = new ArrayList<>(data.runs(set));
    Collections.shuffle(all, new Random(1));
    Set<String> names = new HashSet<>();
    List<RecordedRun> runs = new ArrayList<>();
    for (RecordedRun run : all) {
      Set<String> with = new HashSet<>(names);
      with.addAll(run.calls());
      if (with.size() <= size && runs.size() < RUNS) {
        names = with;
        runs.add(run);
      }
    }
    List<ToolDefinition> pool =
        data.bare(
            Stream.of(set, "github-mcp", "azure-mcp", "m365")
                .flatMap(name -> data.tools(name).stream()));
    for (int i = 0; names.size() < size; i++) {
      names.add(pool.get(i).name());
    }
    Set<String> left = names;
    return RunEvaluator.of(pool.stream().filter(tool -> left.remove(tool.name())).toList(), runs);
  }
}
