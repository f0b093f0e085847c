package dev.toolselect.cli;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.cli.page.EvaluationPage;
import dev.toolselect.cli.page.EvaluationPage.Point;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.eval.Evaluator;
import dev.toolselect.core.eval.Prices;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import dev.toolselect.core.format.LabelledQuery;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "eval",
    description = "Measures recall and cost on labelled queries or recorded runs, with the misses.",
    customSynopsis =
        "toolselect eval --tools FILE (--queries FILE | --runs FILE | --held-back) [OPTIONS]",
    footer = {
      "%nThe text shows the first 20 misses, and --json all. A selection that falls back, "
          + "or gets all tools because none matched, scores 0. With --runs, called tools and "
          + "other additions come on top of the --top-k that --target-recall finds.",
      "%nThe status is 1 if the settings miss --target-recall. For queries without --top-k, it is 1 only if no size reaches it. Runs of ten or more tasks are also scored after teaching, unless --store is given.",
      "%nFor queries, --json has queries, scoredQueries (those that need a tool), recall, "
          + "completeShare (of queries with every needed tool), recallAt, ndcgAt, offered, "
          + "meanTools, tokensBefore, meanTokens, latencyMillis, noMatches, fallbacks (by "
          + "reason), target and misses. Each miss has id, tool, rank, outrankedBy, fallback, and"
          + " noMatch if no tool matched.",
      "%nFor runs, --json has runs, scoredRuns (those that call a tool), steps, firstCalls,"
          + " sentShare (of first calls whose tool was selected), wholeShare (of scored runs with"
          + " no miss), its interval wholeShareFrom and wholeShareTo, taught (the same after teaching), offered, meanTools, tokensBefore, meanTokens, noMatches, fallbacks, "
          + "target, bill and misses. Each miss has run, step (from 1), tool, cause "
          + "(NOT_SELECTED, NOT_IN_LIST, FALLBACK or NO_MATCH), sent, fallback and outrankedBy.",
      "%nThe bill has the prices, cheapest (among those with no rejected request) and "
          + "deliveries. Each of those has delivery (ALL_TOOLS, FIXED_LIST, REMOVE, APPEND or DEFER_LOADING), cost (in "
          + "uncached o200k tokens), meanTools, inViewShare, wholeShare, searches, requests and rejected "
          + "(those that the provider would answer with 400)."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class EvalCommand implements Callable<Integer> {
  private static final String FLATTERS =
      "These queries are model-written, like the examples, so the figures flatter.";

  private static final int VECTORS_PER_MESSAGE = 4;

  private interface Work {
    void run(ManagedToolSelector selector) throws IOException;
  }

  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(
      names = "--queries",
      paramLabel = "FILE",
      description =
          "CSV, TSV or JSON Lines with query and relevant, and optionally id, history and called.")
  private @Nullable Path queryFile;

  @Option(names = "--runs", paramLabel = "FILE", description = LearnCommand.RUNS)
  private @Nullable Path runFile;

  @Option(
      names = "--held-back",
      description = "Uses the model-written queries that --examples holds back. They flatter.")
  private boolean heldBack;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Mixin private HtmlOption html;
  @Mixin private PriceOptions pricing;
  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private PresetOption preset;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  private @Nullable Double targetRecall;
  private int status;

  @Override
  public Integer call() throws IOException {
    targetRecall = settings.targetRecall();
    if (runFile == null || settings.hasTopK()) {
      settings.onlyCheckTarget();
    }
    if ((queryFile == null ? 0 : 1) + (runFile == null ? 0 : 1) + (heldBack ? 1 : 0) != 1) {
      throw new ParameterException(
          spec.commandLine(), "give either --queries FILE or --runs FILE, or else --held-back");
    }
    html.check(spec);
    Optional<Prices> prices = pricing.prices();
    ToolSelectors.Builder builder = settings.addTo(preset.builder());
    List<ToolDefinition> tools = files.readTools();
    settings.checkNames(tools);
    examples.addTo(builder, files.charset());
    examples.checkNames(tools, spec.commandLine().getErr());
    // The search for a topK asks everything many times; a service should embed each text once.
    if (runFile == null) {
      List<LabelledQuery> queries =
          queryFile == null ? examples.heldBack(tools) : files.readQueries(queryFile);
      Evaluator evaluator = Evaluator.of(tools, queries);
      builder.cachedQueries(vectorsToKeep(queries));
      withSelector(builder, tools, selector -> evaluate(evaluator, selector, tools, queries));
    } else {
      List<RecordedRun> runs = files.readRuns(runFile, spec.commandLine().getErr());
      RunEvaluator evaluator = RunEvaluator.of(tools, runs);
      builder.cachedQueries(LearnCommand.VECTORS_OF_RUNS).learning(true);
      withSelector(builder, tools, selector -> replay(evaluator, selector, tools, runs, prices));
    }
    return status;
  }

  private void gate(String figure, double measured) {
    if (targetRecall != null && measured < targetRecall) {
      status = Main.TARGET_MISSED;
      spec.commandLine().getOut().flush();
      spec.commandLine()
          .getErr()
          .println(
              "The target of %s is not met: %s is %s"
                  .formatted(Figures.percent(targetRecall), figure, Figures.percent(measured)));
    }
  }

  private void withSelector(ToolSelectors.Builder builder, List<ToolDefinition> tools, Work work)
      throws IOException {
    try (ProviderOptions.Opened model =
        providers.orFolder(files.modelFolder()).open(settings.needsModel())) {
      model.provider().ifPresent(builder::embeddingProvider);
      store.addTo(builder);
      ManagedToolSelector selector = builder.build();
      store.prepare(selector, tools, spec.commandLine().getErr());
      work.run(selector);
    }
  }

  private void evaluate(
      Evaluator evaluator,
      ToolSelector selector,
      List<ToolDefinition> tools,
      List<LabelledQuery> queries)
      throws IOException {
    Evaluation evaluation =
        evaluator.evaluate(
            reporting(
                selector,
                queries.size(),
                (request, done) -> request.equals(queries.get(done).request())));
    Figures.Target target =
        Figures.Target.search(targetRecall, recall -> evaluator.smallestTopK(selector, recall));
    EvaluationReport report = new EvaluationReport(evaluation, tools, settings.topK(), target);
    if (json) {
      spec.commandLine()
          .getOut()
          .println(heldBack ? report.json().put("modelWritten", true) : report.json());
    } else {
      report.print(spec.commandLine().getOut());
    }
    if (heldBack) {
      (json ? spec.commandLine().getErr() : spec.commandLine().getOut()).println(FLATTERS);
    }
    if (html.isSet()) {
      EvaluationPage page = new EvaluationPage();
      if (heldBack) {
        page.note(FLATTERS);
      }
      report.addTo(
          page,
          curve(
              selector,
              tools,
              (name, sized) -> EvaluationReport.point(name, evaluator.evaluate(sized))));
      html.write(page);
    }
    // With no size given, the question is whether any size reaches the target.
    if (settings.hasTopK() || (target != null && target.topK().isEmpty())) {
      gate("the recall", evaluation.recall());
    }
  }

  private void replay(
      RunEvaluator evaluator,
      ManagedToolSelector selector,
      List<ToolDefinition> tools,
      List<RecordedRun> runs,
      Optional<Prices> prices)
      throws IOException {
    RunEvaluation evaluation =
        evaluator.evaluate(reporting(selector, evaluator.steps(), (request, done) -> true));
    Figures.Target target =
        Figures.Target.search(targetRecall, share -> evaluator.smallestTopK(selector, share));
    OptionalInt advised =
        target != null && settings.hasTopK() ? target.topK() : OptionalInt.empty();
    Optional<BillReport> bill =
        prices.map(
            given ->
                new BillReport(
                    evaluator.bills(
                        advised.isEmpty()
                            ? selector
                            : HtmlOption.withTopK(selector, advised.getAsInt()),
                        given),
                    given,
                    advised));
    Optional<TeachingTrial> trial =
        store.isSet()
            ? Optional.empty()
            : TeachingTrial.of(selector, tools, runs, prices, spec.commandLine().getErr());
    long taught = store.isSet() ? selector.usage().taughtAmong(runs) : 0;
    if (taught > 0) {
      spec.commandLine()
          .getErr()
          .println(
              "warning: the store was taught "
                  + taught
                  + " of these runs, so the figures flatter; measure on later runs, or without --store");
    }
    RunReport report = new RunReport(evaluation, tools, target, bill, trial);
    if (json) {
      spec.commandLine().getOut().println(report.json());
    } else {
      report.print(spec.commandLine().getOut());
    }
    if (html.isSet()) {
      EvaluationPage page = new EvaluationPage();
      report.addTo(
          page,
          curve(
              selector, tools, (name, sized) -> RunReport.point(name, evaluator.evaluate(sized))));
      html.write(page);
    }
    gate("the share of runs with every tool", evaluation.wholeShare());
  }

  private List<Point> curve(
      ToolSelector selector,
      List<ToolDefinition> tools,
      BiFunction<String, ToolSelector, Point> measure) {
    spec.commandLine().getOut().flush();
    return HtmlOption.curve(selector, tools.size(), measure, spec.commandLine().getErr());
  }

  /** A message is ranked in parts, so each is allowed a few vectors. */
  private static int vectorsToKeep(List<LabelledQuery> queries) {
    return 1
        + VECTORS_PER_MESSAGE
            * queries.stream().mapToInt(query -> query.request().messages().size()).sum();
  }

  /** Counts the requests that are next in turn, and not an evaluator's further calls. */
  private ToolSelector reporting(
      ToolSelector selector, int total, BiPredicate<SelectionRequest, Integer> isNext) {
    Progress progress = Progress.start("Evaluating", spec.commandLine().getErr());
    return new ToolSelector() {
      private int done;

      @Override
      public <T extends ToolDefinition> Selection<T> select(
          SelectionRequest request, Collection<T> tools) {
        if (done < total && isNext.test(request, done)) {
          progress.update(++done, total);
        }
        return selector.select(request, tools);
      }
    };
  }
}
