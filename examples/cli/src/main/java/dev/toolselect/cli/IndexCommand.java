package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.IndexReport;
import dev.toolselect.core.ToolIndex;
import dev.toolselect.core.ToolSelectors;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "index",
    description = "Brings a store in line with a tool list, embedding only what is new or changed.",
    customSynopsis = "toolselect index --tools FILE --store PATH_OR_JDBC_URL [OPTIONS]",
    footer = {
      "%n--json has embedded, reused, removed, model, and previousModel after a switch.",
      "%nA store that fails stops this command. The others warn and go on."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class IndexCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;
  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;

  @Option(names = "--regenerate", description = "Embeds every tool again.")
  private boolean regenerate;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException {
    if (!store.isSet()) {
      throw new ParameterException(spec.commandLine(), "index needs --store PATH_OR_JDBC_URL");
    }
    List<ToolDefinition> tools = files.readTools();
    ToolSelectors.Builder builder = ToolSelectors.builder();
    examples.addTo(builder, files.charset());
    examples.checkNames(tools, spec.commandLine().getErr());
    try (ProviderOptions.Opened model = providers.orFolder(files.modelFolder()).open(true)) {
      EmbeddingProvider provider = model.required("index");
      ToolIndex index = store.addTo(builder.embeddingProvider(provider)).build().index();
      ToolIndex.Progress progress =
          Progress.start("Indexing tools", spec.commandLine().getErr())::update;
      print(
          regenerate ? index.regenerate(tools, progress) : index.sync(tools, progress),
          provider.modelId());
    }
    return 0;
  }

  private void print(IndexReport report, String modelId) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          JsonNodeFactory.instance
              .objectNode()
              .put("embedded", report.embedded())
              .put("reused", report.reused())
              .put("removed", report.removed())
              .put("model", modelId)
              .put("previousModel", report.previousModelId().orElse(null)));
    } else {
      out.println(
          "%s embedded, %s reused, %s removed, with %s"
              .formatted(
                  report.embedded(), report.reused(), report.removed(), Table.printable(modelId)));
      report
          .previousModelId()
          .ifPresent(old -> out.println("The earlier model was " + Table.printable(old)));
    }
  }
}
