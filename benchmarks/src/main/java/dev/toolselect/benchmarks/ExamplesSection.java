package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;
import static dev.toolselect.benchmarks.MarkdownTable.percent;
import static dev.toolselect.benchmarks.MarkdownTable.points;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.Evaluator;
import dev.toolselect.core.eval.RunEvaluator;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.ToolExamples;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the data's model-written examples add to recall, and what they cost. */
final class ExamplesSection {

  static final List<String> SETS = List.of("restbench", "livemcpbench");
  static final List<String> LANGUAGES = List.of("de", "es", "ru", "zh-CN");

  private static final List<String> RUNS = List.of("api-bank", "tau-airline", "livemcpbench");
  private static final String HOME = "home-assistant";
  private static final int SHUFFLES = 3;

  private final Data data;
  private final Recorder model;

  ExamplesSection(Data data, Recorder model) {
    this.data = data;
    this.model = model;
  }

  List<MarkdownTable> run(ScanOptions options) throws IOException {
    MarkdownTable recall =
        new MarkdownTable("Examples", "Percent.", "Set and figure", "Without", "With");
    for (String set : SETS) {
      recall.row(set + ", recall@10", percent(recall(set, false)), percent(recall(set, true)));
    }
    for (String set : RUNS) {
      recall.row(
          set + ", whole runs", percent(wholeRuns(set, false)), percent(wholeRuns(set, true)));
    }
    for (String language : Stream.concat(Stream.of("en"), LANGUAGES.stream()).toList()) {
      recall.row(
          HOME + " in " + language + ", recall@5",
          percent(inLanguage(language, false)),
          percent(inLanguage(language, true)));
    }

    MarkdownTable half =
        new MarkdownTable(
            "Examples for half of the tools",
            "Change of recall@10 in points, over both halves of three random splits.",
            "Set, split by",
            "Tools without",
            "Tools with");
    for (String set : SETS) {
      double[] byTool = halves(set, ToolDefinition::name);
      double[] byServer = halves(set, ToolDefinition::category);
      half.row(set + ", tool", points(byTool[0]), points(byTool[1]));
      half.row(set + ", server", points(byServer[0]), points(byServer[1]));
    }
    return List.of(recall, half, speed(options));
  }

  double recall(String set, boolean enriched) throws IOException {
    return data.set(set).evaluate(with(model.selector(), set, enriched)).recallAt(10);
  }

  double wholeRuns(String set, boolean enriched) throws IOException {
    return RunEvaluator.of(data.toolsOfRuns(set), data.runs(set))
        .evaluate(with(ToolSelectors.forAgents().embeddingProvider(model), set, enriched))
        .wholeShare();
  }

  /** A query that the model cannot read gets all tools, of which the first five count. */
  double inLanguage(String language, boolean enriched) throws IOException {
    DataSet set = data.read(HOME, HOME, "queries-" + language + ".jsonl");
    return Evaluator.of(set.tools(), set.queries())
        .evaluate(with(model.selector(), HOME, enriched))
        .recallAt(5);
  }

  /** Returns the change of recall for the tools without examples, and for those with them. */
  double[] halves(String name, Function<ToolDefinition, String> group) throws IOException {
    DataSet set = data.set(name);
    ToolExamples examples = data.examples(name);
    ToolSelector selector = model.selector(data, name).build();
    double[] change = new double[2];
    double[] weight = new double[2];
    for (int split = 0; split < 2 * SHUFFLES; split++) {
      List<String> groups = new ArrayList<>(set.tools().stream().map(group).distinct().toList());
      Collections.shuffle(groups, new Random(split / 2));
      int middle = groups.size() / 2;
      List<String> chosen =
          split % 2 == 0 ? groups.subList(0, middle) : groups.subList(middle, groups.size());
      List<ToolDefinition> tools =
          set.tools().stream()
              .map(tool -> chosen.contains(group.apply(tool)) ? enriched(tool, examples) : tool)
              .toList();
      List<String> having =
          tools.stream()
              .filter(tool -> !tool.exampleQueries().isEmpty())
              .map(ToolDefinition::name)
              .toList();
      for (LabelledQuery query : set.queries()) {
        List<String> before = firstTen(selector, query, set.tools());
        List<String> after = firstTen(selector, query, tools);
        double share = 1.0 / query.relevant().size();
        for (String tool : query.relevant()) {
          int side = having.contains(tool) ? 1 : 0;
          weight[side] += share;
          change[side] += (after.contains(tool) ? share : 0) - (before.contains(tool) ? share : 0);
        }
      }
    }
    return new double[] {change[0] / weight[0], change[1] / weight[1]};
  }

  private MarkdownTable speed(ScanOptions options) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Speed with examples",
            "Median microseconds a warm call without the model's time, on livemcpbench repeated to size, taking turns.",
            "Tools",
            "Without",
            "With",
            "Ratio",
            "Every other tool",
            "Ratio");
    DataSet set = data.set("livemcpbench");
    ToolExamples examples = data.examples(set.name());
    List<ToolDefinition> all = set.tools().stream().map(tool -> enriched(tool, examples)).toList();
    List<ToolDefinition> half =
        IntStream.range(0, all.size())
            .mapToObj(i -> (i % 2 == 0 ? all : set.tools()).get(i))
            .toList();
    Replay vectors = model.replayOf(new DataSet(set.name(), set.source(), all, set.queries()));
    for (int size : options.sizesOr(1_000, 10_000)) {
      double[] times =
          InTurn.medians(
              options.seconds,
              Stream.of(set.tools(), all, half)
                  .map(
                      tools ->
                          side(vectors.selector(size), Copies.resized(tools, size), set.queries()))
                  .toArray(InTurn.Side[]::new));
      table.row(
          number(size, 0),
          number(times[0], 0),
          number(times[1], 0),
          number(times[1] / times[0], 2),
          number(times[2], 0),
          number(times[2] / times[0], 2));
    }
    return table;
  }

  private static InTurn.Side side(
      ToolSelector selector, List<ToolDefinition> tools, List<LabelledQuery> queries) {
    return turn -> () -> selector.select(queries.get(turn % queries.size()).request(), tools);
  }

  private ToolSelector with(ToolSelectors.Builder builder, String set, boolean enriched)
      throws IOException {
    return (enriched ? builder.examples(data.examples(set)) : builder)
        .ranker(data.ranker(set))
        .build();
  }

  private static ToolDefinition enriched(ToolDefinition tool, ToolExamples examples) {
    return ToolDefinition.builder(tool.name())
        .from(tool)
        .exampleQueries(examples.queries(tool.name()))
        .build();
  }

  private static List<String> firstTen(
      ToolSelector selector, LabelledQuery query, List<ToolDefinition> tools) {
    return selector.select(query.request(), tools).tools().stream()
        .limit(10)
        .map(ToolDefinition::name)
        .toList();
  }
}
