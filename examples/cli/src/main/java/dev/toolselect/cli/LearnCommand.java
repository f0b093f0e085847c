package dev.toolselect.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.ToolUsage;
import dev.toolselect.core.eval.RecordedRun;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "learn",
    description = "Teaches a store from recorded runs, and calibrates a target recall on them.",
    customSynopsis = "toolselect learn --tools FILE --runs FILE --store PATH_OR_JDBC_URL [OPTIONS]",
    footer = {
      "%nGive the model, the examples and the pins that the application has. One calibration serves every target.",
      "%n--json has taught, known (runs that had been taught before), withoutCalls, unknownTools and calibratedTasks."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class LearnCommand implements Callable<Integer> {
  static final String RUNS =
      "A recorder's folder, OpenTelemetry's traces, or JSON Lines with OpenAI's or Anthropic's messages.";

  /** With the bundled model, these take about 30 MB. */
  static final int VECTORS_OF_RUNS = 20_000;

  private static final double USUAL_TARGET = 0.95;

  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(names = "--runs", paramLabel = "FILE", required = true, description = RUNS)
  private Path runFile;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private PresetOption preset;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException {
    if (!store.isSet()) {
      throw new ParameterException(spec.commandLine(), "learn needs --store PATH_OR_JDBC_URL");
    }
    PrintWriter err = spec.commandLine().getErr();
    ToolSelectors.Builder builder = settings.addTo(preset.builder()).cachedQueries(VECTORS_OF_RUNS);
    List<ToolDefinition> tools = files.readTools();
    settings.checkNames(tools);
    examples.addTo(builder, files.charset());
    examples.checkNames(tools, err);
    List<RecordedRun> runs = files.readRuns(runFile, err);
    try (ProviderOptions.Opened model =
        providers.orFolder(files.modelFolder()).open(settings.needsModel())) {
      model.provider().ifPresent(builder::embeddingProvider);
      ManagedToolSelector selector = store.addTo(builder).build();
      store.prepare(selector, tools, err);
      ToolUsage.Report report =
          selector.usage().learn(tools, runs, Progress.start("Learning", err)::update);
      if (report.taught() + report.known() == 0) {
        throw new IllegalArgumentException(
            "none of the "
                + runs.size()
                + " runs in "
                + runFile
                + " calls a tool of the list, so there is nothing to learn");
      }
      print(report, err);
    }
    return 0;
  }

  private void print(ToolUsage.Report report, PrintWriter err) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(new ObjectMapper().valueToTree(report).toString());
    } else {
      out.println(
          Figures.format(
              "Taught %,d runs; %,d had been taught before, and %,d call no tool. The calibration rests on %,d tasks.",
              report.taught(), report.known(), report.withoutCalls(), report.calibratedTasks()));
    }
    if (!report.unknownTools().isEmpty()) {
      err.println(
          "warning: the runs call tools that are not in the list: "
              + Table.excerpt(String.join(", ", report.unknownTools()), 300));
    }
    double target = Objects.requireNonNullElse(settings.targetRecall(), USUAL_TARGET);
    if (target < 1 && report.calibratedTasks() < ToolUsage.Report.tasksFor(target)) {
      err.println(
          Figures.format(
              "warning: a target of %s needs runs of %,d tasks or more. Until then it is an estimate that errs towards more tools.",
              target, ToolUsage.Report.tasksFor(target)));
    }
  }
}
