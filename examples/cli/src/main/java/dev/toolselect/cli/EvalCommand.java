package dev.toolselect.cli;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.eval.Evaluator;
import dev.toolselect.core.format.LabelledQuery;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "eval",
    description = "Measures recall and cost on labelled queries, and shows the misses.",
    customSynopsis = "toolselect eval --tools FILE --queries FILE [OPTIONS]")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class EvalCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(
      names = "--queries",
      required = true,
      paramLabel = "FILE",
      description = "JSON Lines with query and relevant, and optionally id, history and called.")
  private Path queryFile;

  @Option(
      names = "--target-recall",
      paramLabel = "R",
      description = "Also finds the smallest --top-k that reaches this recall, from 0 to 1.")
  private @Nullable Double targetRecall;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Mixin private StoreOptions store;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException {
    if (targetRecall != null && !(targetRecall >= 0 && targetRecall <= 1)) {
      throw new ParameterException(
          spec.commandLine(),
          "--target-recall must be from 0 to 1, such as 0.95, but is " + targetRecall);
    }
    ToolSelectors.Builder builder = settings.builder();
    List<ToolDefinition> tools = files.readTools();
    settings.checkNames(tools);
    List<LabelledQuery> queries = files.readQueries(queryFile);
    Evaluator evaluator = Evaluator.of(tools, queries);

    PrintWriter err = spec.commandLine().getErr();
    try (ProviderOptions.Opened model = providers.open(settings.needsModel())) {
      if (model.provider().isPresent()) {
        store.addTo(builder.embeddingProvider(model.provider().get()));
      }
      // The search for a topK asks every query many times; a service should embed each once.
      ManagedToolSelector selector = builder.cachedQueries(vectorsToKeep(queries)).build();
      store.prepare(selector, tools, err);
      Evaluation evaluation = evaluator.evaluate(reporting(selector, queries, err));
      EvaluationReport report =
          new EvaluationReport(evaluation, tools, settings.topK(), search(evaluator, selector));
      if (json) {
        spec.commandLine().getOut().println(report.json());
      } else {
        report.print(spec.commandLine().getOut());
      }
    }
    return 0;
  }

  private static int vectorsToKeep(List<LabelledQuery> queries) {
    return 1
        + queries.stream()
            .mapToInt(
                query ->
                    1
                        + query.request().history().size()
                        + query.request().assistantHistory().size())
            .sum();
  }

  private EvaluationReport.@Nullable Target search(Evaluator evaluator, ToolSelector selector) {
    if (targetRecall == null) {
      return null;
    }
    try {
      return new EvaluationReport.Target(
          targetRecall, evaluator.smallestTopK(selector, targetRecall), null);
    } catch (SelectionException e) {
      return new EvaluationReport.Target(targetRecall, OptionalInt.empty(), e.reason());
    }
  }

  /** Counts the queries' own requests, and not the evaluator's further calls. */
  private static ToolSelector reporting(
      ToolSelector selector, List<LabelledQuery> queries, PrintWriter err) {
    Progress progress = Progress.start("Evaluating", err);
    return new ToolSelector() {
      private int done;

      @Override
      public <T extends ToolDefinition> Selection<T> select(
          SelectionRequest request, Collection<T> tools) {
        if (done < queries.size() && request.equals(queries.get(done).request())) {
          progress.update(++done, queries.size());
        }
        return selector.select(request, tools);
      }
    };
  }
}
