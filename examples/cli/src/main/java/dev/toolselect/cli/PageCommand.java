package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.cli.page.OperatorPage;
import dev.toolselect.core.ToolSelectors;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "page",
    description = "Serves a page on this machine, to see the index, regenerate it and try queries.",
    customSynopsis = "toolselect page --tools FILE [OPTIONS]")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class PageCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(names = "--port", paramLabel = "N", description = "The port (default: any free one).")
  private int port;

  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException, InterruptedException {
    ToolSelectors.Builder builder = settings.builder();
    List<ToolDefinition> tools = files.readTools();
    settings.checkNames(tools);
    examples.addTo(builder, files.charset());
    examples.checkNames(tools, spec.commandLine().getErr());
    try (ProviderOptions.Opened model = providers.orFolder(files.modelFolder()).open(true)) {
      store.addTo(builder.embeddingProvider(model.required("page")));
      try (OperatorPage page = OperatorPage.start(builder.build(), files::readTools, port)) {
        PrintWriter out = spec.commandLine().getOut();
        out.println("Serving " + page.address() + " until Ctrl-C");
        out.flush();
        Thread.currentThread().join();
      }
    }
    return 0;
  }
}
