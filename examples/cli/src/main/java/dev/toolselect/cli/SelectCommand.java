package dev.toolselect.cli;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.text.Excerpt;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "select",
    description = "Shows the tools that a query needs, and the tokens saved.",
    customSynopsis = "toolselect select --tools FILE [OPTIONS] (QUERY | --queries FILE)",
    footer = {
      "%nA query is text even if it starts with @ or -. Put -- before one that starts with "
          + "an option's name.",
      "%nEach line of --json has id (with --queries: as in the file, or else the position),"
          + " tools (the names, best first), fallback (null, or a reason such as "
          + "PROVIDER_FAILED), offered, tokensBefore, tokensAfter, details, and warnings if there"
          + " are any. Each of details has name, score, probability, a reason such as RANKED or "
          + "GENERAL_PURPOSE, and as addedBy any tool that brought it. With --explain, explained has name, rank, probability and reasons."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SelectCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  /** A list, so that a mistyped option, which also lands here, gets a message of its own. */
  @Parameters(paramLabel = "QUERY", arity = "0..*", description = "The user's message, in quotes.")
  private List<String> words = new ArrayList<>();

  @Option(
      names = "--queries",
      paramLabel = "FILE",
      description =
          "One query a line, or CSV, TSV or JSON Lines with query, and optionally id, history and called.")
  private @Nullable Path queryFile;

  @Option(names = "--json", description = "Prints one line of JSON for each query.")
  private boolean json;

  @Option(
      names = "--explain",
      paramLabel = "NAME",
      description =
          "Shows a tool's rank, its probability and what moved it, whether or not it is selected. Repeatable.")
  private List<String> explained = new ArrayList<>();

  @Mixin private ExamplesOption examples;
  @Mixin private StoreOptions store;
  @Mixin private PresetOption preset;
  @Mixin private SelectorOptions settings;
  @Mixin private ProviderOptions providers;

  private boolean explainedNoMatch;

  @Override
  public Integer call() throws IOException {
    checkOneSourceOfQueries();
    ToolSelectors.Builder builder = settings.addTo(preset.builder());
    List<ToolDefinition> tools = files.readTools();
    settings.checkNames(tools);
    List<String> names = tools.stream().map(ToolDefinition::name).toList();
    for (String name : explained) {
      if (!names.contains(name)) {
        throw new ParameterException(
            spec.commandLine(),
            "--explain: no tool has the name "
                + Excerpt.quoted(name)
                + Suggestions.forName(name, names));
      }
    }
    examples.addTo(builder, files.charset());
    examples.checkNames(tools, spec.commandLine().getErr());
    List<LabelledQuery> queries = queryFile == null ? List.of() : files.readQueries(queryFile);

    try (ProviderOptions.Opened model =
        providers.orFolder(files.modelFolder()).open(settings.needsModel())) {
      model.provider().ifPresent(builder::embeddingProvider);
      store.addTo(builder);
      ManagedToolSelector selector = builder.build();
      store.prepare(selector, tools, spec.commandLine().getErr());
      if (queryFile == null) {
        print(null, selector.select(SelectionRequest.of(words.get(0)), tools));
      } else {
        selectAll(selector, queries, tools);
      }
    }
    return 0;
  }

  private void checkOneSourceOfQueries() {
    int sources = words.size() + (queryFile == null ? 0 : 1);
    if (sources != 1) {
      String problem =
          words.stream()
              .filter(word -> word.matches("--?\\p{Alpha}\\S*"))
              .findFirst()
              .map(
                  word ->
                      "unknown option "
                          + word
                          + Suggestions.forArgument(List.of(word), spec.commandLine()))
              .orElse("give either one query, in quotes, or --queries FILE");
      throw new ParameterException(spec.commandLine(), problem);
    }
  }

  private void selectAll(
      ToolSelector selector, List<LabelledQuery> queries, List<ToolDefinition> tools) {
    Progress progress = Progress.start("Selecting", spec.commandLine().getErr());
    int done = 0;
    for (LabelledQuery query : queries) {
      print(query, selector.select(query.request(), tools));
      // Flushes, and ends the work once the reader of a pipe has gone.
      if (spec.commandLine().getOut().checkError()) {
        return;
      }
      progress.update(++done, queries.size());
    }
  }

  /** The library logs its other warnings, once each, and the log is stderr. */
  private void explainNoMatch(Selection<ToolDefinition> selection) {
    List<String> warnings = selection.warnings();
    if (!explainedNoMatch
        && !warnings.isEmpty()
        && selection.details().stream().anyMatch(t -> t.reason() == SelectedTool.Reason.NO_MATCH)) {
      explainedNoMatch = true;
      String why =
          warnings.get(warnings.size() - 1).replace("an embeddingProvider", "a --provider");
      spec.commandLine().getErr().println("warning: " + why);
    }
  }

  private void print(@Nullable LabelledQuery query, Selection<ToolDefinition> selection) {
    explainNoMatch(selection);
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(SelectionReport.json(query, selection, explained));
    } else {
      SelectionReport.printTable(query, selection, explained, out);
    }
  }
}
