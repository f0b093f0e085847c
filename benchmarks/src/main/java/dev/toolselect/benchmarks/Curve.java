package dev.toolselect.benchmarks;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.rank.Estimate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** One replay of the ten sets of runs, from which the share of whole runs follows at any size. */
final class Curve {
  static final int DEPTH = 64;

  /**
   * What a selector made of a step.
   *
   * @param values what each ranked tool is cut by, best first
   * @param most how many ranked tools that were not called can be sent
   * @param added the tools that are sent whatever the cut
   */
  record Ranked(
      Step step,
      List<String> names,
      List<Double> values,
      Set<String> called,
      Set<String> added,
      int most) {
    Set<String> sent(double least) {
      Set<String> sent = new HashSet<>(added);
      int room = most;
      for (int i = 0;
          i < names.size() && room > 0 && (i < Estimate.FEWEST || values.get(i) >= least);
          i++) {
        sent.add(names.get(i));
        room -= called.contains(names.get(i)) ? 0 : 1;
      }
      return sent;
    }
  }

  /** Each set's share of whole runs, and the mean over the sets of their mean number of tools. */
  record Point(double least, List<Double> whole, double tools) {
    double mean() {
      return whole.stream().mapToDouble(share -> share).average().orElseThrow();
    }
  }

  final List<List<List<Ranked>>> sets;

  private Curve(List<List<List<Ranked>>> sets) {
    this.sets = sets;
  }

  /** Replays selectors that cut by probability, given one for each set's name. */
  static Curve byProbability(Data data, Function<String, ToolSelector> selectors) {
    return of(data, selectors, true);
  }

  /** Replays selectors that send the same number of ranked tools at each step. */
  static Curve byRank(Data data, Function<String, ToolSelector> selectors) {
    return of(data, selectors, false);
  }

  private static Curve of(
      Data data, Function<String, ToolSelector> selectors, boolean byProbability) {
    return new Curve(
        Data.RUNS.parallelStream()
            .map(
                set -> {
                  ToolSelector selector = selectors.apply(set);
                  List<ToolDefinition> tools = data.toolsOfRuns(set);
                  return data.steps(set).stream()
                      .map(
                          run ->
                              run.stream()
                                  .map(step -> rank(step, selector, tools, byProbability))
                                  .toList())
                      .toList();
                })
            .toList());
  }

  private static Ranked rank(
      Step step, ToolSelector selector, List<ToolDefinition> tools, boolean byProbability) {
    SelectionRequest.Builder request = step.request().toBuilder();
    Set<String> called = Set.copyOf(step.request().called());
    int most = byProbability ? Estimate.most(!called.isEmpty()) : DEPTH;
    Ranked ranked =
        new Ranked(step, new ArrayList<>(), new ArrayList<>(), called, new HashSet<>(called), most);
    selector
        .select(request.topK(1).build(), tools)
        .tools()
        .forEach(tool -> ranked.added.add(tool.name()));
    for (SelectedTool<ToolDefinition> tool :
        selector.select(request.topK(DEPTH).build(), tools).details()) {
      if (tool.reason() == SelectedTool.Reason.RANKED) {
        ranked.values.add(byProbability ? Math.pow(tool.score(), 4) : -ranked.names.size());
        ranked.names.add(tool.tool().name());
      }
    }
    return ranked;
  }

  Point at(double least) {
    List<Double> whole = new ArrayList<>();
    double tools = 0;
    for (List<List<Ranked>> runs : sets) {
      IntSummaryStatistics sizes = new IntSummaryStatistics();
      int kept = 0;
      for (List<Ranked> run : runs) {
        boolean all = true;
        for (Ranked step : run) {
          Set<String> sent = step.sent(least);
          sizes.accept(sent.size());
          all &= sent.containsAll(step.step().now());
        }
        kept += all ? 1 : 0;
      }
      whole.add((double) kept / runs.size());
      tools += sizes.getAverage() / sets.size();
    }
    return new Point(least, whole, tools);
  }

  /** Returns the point with the most tools that does not pass a mean number. */
  Point within(double tools) {
    double[] cuts =
        steps()
            .flatMap(step -> step.values().stream())
            .mapToDouble(v -> v)
            .sorted()
            .distinct()
            .toArray();
    int low = 0;
    int high = cuts.length - 1;
    while (low < high) {
      int middle = (low + high) / 2;
      if (at(cuts[middle]).tools() <= tools) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return at(cuts[low]);
  }

  Stream<Ranked> steps() {
    return sets.stream().flatMap(List::stream).flatMap(List::stream);
  }
}
