package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import dev.toolselect.core.rank.Run.FirstCalls;
import dev.toolselect.core.store.MemoryVectorStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What teaching runs gains on other tasks, and whether a target is kept. */
final class TeachingSection {
  /** Sets with fewer tasks cannot be halved and still calibrate. */
  private static final int LEAST_TASKS = 60;

  private static final int SPLITS = 3;
  private static final List<Double> TARGETS = List.of(0.8, 0.9, 0.95, 0.99);

  private final Data data;
  private final Recorder model;
  private final List<String> sets;

  /** A mean share of whole runs or of first calls, and a mean number of tools. */
  private record Result(double share, double tools) {
    static Result mean(List<Result> all) {
      return new Result(
          all.stream().mapToDouble(Result::share).average().orElseThrow(),
          all.stream().mapToDouble(Result::tools).average().orElseThrow());
    }

    List<String> cells() {
      return List.of(percent(share), number(tools, 1));
    }
  }

  TeachingSection(Data data, Recorder model) {
    this.data = data;
    this.model = model;
    sets = Data.RUNS.stream().filter(set -> Split.of(data, set, 0).tasks() >= LEAST_TASKS).toList();
  }

  static List<MarkdownTable> run(Data data, Recorder model, EmbeddingProvider real) {
    TeachingSection section = new TeachingSection(data, model);
    return List.of(
        section.promise(),
        section.targets(),
        section.amounts(),
        section.newDomain(),
        section.cost(real));
  }

  private final Map<String, VectorStore> stores = new ConcurrentHashMap<>();

  /** Returns a builder with a store that was taught some runs. */
  private ToolSelectors.Builder taught(String set, String name, List<RecordedRun> runs) {
    Function<VectorStore, ToolSelectors.Builder> builder =
        store ->
            ToolSelectors.forAgents()
                .embeddingProvider(model)
                .ranker(data.ranker(set))
                .store(store)
                .learning(true);
    VectorStore store = stores.get(set + name);
    if (store == null) {
      store = MemoryVectorStore.create();
      builder.apply(store).build().usage().learn(data.toolsOfRuns(set), runs);
      stores.put(set + name, store);
    }
    return builder.apply(store);
  }

  private Result scored(String set, int most, UnaryOperator<ToolSelectors.Builder> settings) {
    List<Result> results = new ArrayList<>();
    for (int seed = 0; seed < SPLITS; seed++) {
      Split split = Split.of(data, set, seed);
      List<RecordedRun> runs = split.taught().subList(0, Math.min(most, split.taught().size()));
      RunEvaluation result =
          RunEvaluator.of(data.toolsOfRuns(set), split.scored())
              .evaluate(settings.apply(taught(set, seed + " " + runs.size(), runs)).build());
      results.add(new Result(result.wholeShare(), result.meanTools()));
    }
    return Result.mean(results);
  }

  private List<Result> scored(int most, UnaryOperator<ToolSelectors.Builder> settings) {
    return sets.parallelStream().map(set -> scored(set, most, settings)).toList();
  }

  MarkdownTable promise() {
    MarkdownTable table =
        new MarkdownTable(
            "targetRecall(0.95)",
            "Taught with half of the tasks and scored on the others, in the mean of "
                + SPLITS
                + " splits. The ranker was trained without the set.",
            "Set",
            "Whole runs",
            "Tools",
            "Untaught whole runs",
            "Untaught tools");
    List<Result> taught = scored(Integer.MAX_VALUE, builder -> builder.targetRecall(0.95));
    List<Result> untaught = scored(0, builder -> builder.targetRecall(0.95));
    for (int set = 0; set < sets.size(); set++) {
      table.row(sets.get(set), taught.get(set).cells(), untaught.get(set).cells());
    }
    table.row("Mean", Result.mean(taught).cells(), Result.mean(untaught).cells());
    Result same = Result.mean(untaught);
    for (int asked = 94; asked > 0; asked--) {
      double target = asked / 100.0;
      Result lower = Result.mean(scored(0, builder -> builder.targetRecall(target)));
      if (lower.share() < Result.mean(taught).share()) {
        table.row("Untaught, just below that share", "", "", lower.cells());
        break;
      }
      same = lower;
    }
    table.row("Untaught, just above it", "", "", same.cells());
    return table;
  }

  MarkdownTable targets() {
    MarkdownTable table =
        new MarkdownTable(
            "Asked and got",
            "The mean of the same sets and splits.",
            "Asked",
            "Got",
            "Tools",
            "Got untaught",
            "Tools untaught");
    for (double target : TARGETS) {
      table.row(
          percent(target),
          Result.mean(scored(Integer.MAX_VALUE, builder -> builder.targetRecall(target))).cells(),
          Result.mean(scored(0, builder -> builder.targetRecall(target))).cells());
    }
    return table;
  }

  MarkdownTable amounts() {
    MarkdownTable table =
        new MarkdownTable(
            "Runs taught",
            "Whole runs in percent, of the same sets and splits.",
            "At most",
            "With no target",
            "Tools",
            "With topK(16)",
            "Tools");
    for (int most : List.of(0, 20, 100)) {
      table.row(
          most,
          Result.mean(scored(most, builder -> builder)).cells(),
          Result.mean(scored(most, builder -> builder.topK(16))).cells());
    }
    return table;
  }

  MarkdownTable newDomain() {
    MarkdownTable table =
        new MarkdownTable(
            "A new domain",
            "First calls in percent in one of eva's domains, after teaching the other two.",
            "Domain",
            "Untaught",
            "Taught",
            "Untaught, for 0.95",
            "Taught, for 0.95");
    Function<RecordedRun, String> domain = run -> run.id().replaceFirst("-.*", "");
    for (String fresh : data.runs("eva").stream().map(domain).distinct().toList()) {
      Map<Boolean, List<RecordedRun>> runs =
          data.runs("eva").stream()
              .collect(Collectors.partitioningBy(run -> domain.apply(run).equals(fresh)));
      RunEvaluator evaluator =
          RunEvaluator.of(data.toolsOfRuns("eva"), runs.getOrDefault(true, List.of()));
      List<RecordedRun> others = runs.getOrDefault(false, List.of());
      table.row(
          fresh,
          Stream.of(
                  taught("eva", "", List.of()),
                  taught("eva", fresh, others),
                  taught("eva", "", List.of()).targetRecall(0.95),
                  taught("eva", fresh, others).targetRecall(0.95))
              .map(builder -> percent(evaluator.evaluate(builder.build()).sentShare()))
              .toList());
    }
    return table;
  }

  /** Each selector has its own cache, so with the real model both embed each step's new texts. */
  MarkdownTable cost(EmbeddingProvider real) {
    MarkdownTable table =
        new MarkdownTable(
            "A taught step",
            "Its time as a share of an untaught step's, with the two taking turns.",
            "Set",
            "With the model",
            "With its vectors at hand");
    for (String set : List.of("api-bank", "eva", "bfcl-multiturn")) {
      Split split = Split.of(data, set, 0);
      List<ToolDefinition> tools = data.toolsOfRuns(set);
      List<FirstCalls> steps =
          split.scored().stream()
              .flatMap(run -> FirstCalls.in(run.messages(), name -> true).stream())
              .toList();
      List<String> ratios = new ArrayList<>();
      for (EmbeddingProvider provider : List.of(real, model)) {
        List<ToolSelector> both =
            List.of(
                ToolSelectors.forAgents().embeddingProvider(provider).build(),
                taught(set, "0 " + split.taught().size(), split.taught())
                    .embeddingProvider(provider)
                    .build());
        long[] nanos = new long[2];
        int rounds = provider.equals(real) ? 1 : 6;
        both.forEach(selector -> selector.select("warm up", tools));
        for (int i = 0; i < rounds * steps.size(); i++) {
          for (int turn = 0; turn < 2; turn++) {
            SelectionRequest request =
                SelectionRequest.forRun(steps.get(i % steps.size()).before()).build();
            long start = System.nanoTime();
            both.get((i + turn) % 2).select(request, tools);
            nanos[(i + turn) % 2] +=
                2 * i >= (rounds - 1) * steps.size() ? System.nanoTime() - start : 0;
          }
        }
        ratios.add(number((double) nanos[1] / nanos[0], 2));
      }
      table.row(set, ratios);
    }
    return table;
  }
}
