package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.cli.page.OperatorPage;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.RecordedRun;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "page",
    description = "Serves a page on this machine, to see the index, try queries and follow runs.",
    customSynopsis = "toolselect page --tools FILE [OPTIONS]")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class PageCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(names = "--port", paramLabel = "N", description = "The port (default: any free one).")
  private int port;

  @Option(
      names = "--runs",
      paramLabel = "FILE",
      description = "Recorded runs to show step by step.")
  private @Nullable Path runFile;

  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private PresetOption preset;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException, InterruptedException {
    ToolSelectors.Builder builder = settings.addTo(preset.builder());
    List<ToolDefinition> tools = files.readTools();
    settings.checkNames(tools);
    examples.addTo(builder, files.charset());
    examples.checkNames(tools, spec.commandLine().getErr());
    List<RecordedRun> runs =
        runFile == null ? List.of() : files.readRuns(runFile, spec.commandLine().getErr());
    try (ProviderOptions.Opened model = providers.orFolder(files.modelFolder()).open(true)) {
      store.addTo(builder.embeddingProvider(model.required("page")));
      try (OperatorPage page = OperatorPage.start(builder.build(), files::readTools, runs, port)) {
        PrintWriter out = spec.commandLine().getOut();
        out.println("Serving " + page.address() + " until Ctrl-C");
        out.flush();
        Thread.currentThread().join();
      }
    }
    return 0;
  }
}
