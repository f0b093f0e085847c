package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.enrich.Enricher;
import dev.toolselect.core.enrich.EnrichmentPlan;
import dev.toolselect.core.enrich.EnrichmentReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "enrich",
    description = "Has a chat model write example requests for the tools that lack them.",
    customSynopsis = "toolselect enrich --tools FILE --examples FILE --chat-model NAME [OPTIONS]",
    footer = {
      "%nHere --provider finds a tool's neighbours by meaning, in place of keywords alone. "
          + "The status is 1 if some tools remain.",
      "%n--json has offered, the tools to ask about, the entries that are gone, inputTokens"
          + " and outputTokens. After a run it also has written, remaining, failures and warnings"
          + " by tool, and stopped or null."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class EnrichCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private FileOptions files;

  @Option(
      names = "--examples",
      paramLabel = "FILE",
      required = true,
      description = "The file to write, or to bring up to date.")
  private Path file;

  @Mixin private ChatOptions chat;

  @Option(
      names = "--language",
      paramLabel = "TAG",
      split = ",",
      description = "Languages besides English, such as de,zh (default: those in the file).")
  private List<String> languages = new ArrayList<>();

  @Option(
      names = "--per-language",
      paramLabel = "N",
      description = "Requests for a tool in each language (default: 5).")
  private @Nullable Integer perLanguage;

  @Option(
      names = "--hold-back",
      paramLabel = "N",
      description = "Further requests for a tool in each language, for eval --held-back.")
  private int holdBack;

  @Option(names = "--concurrency", paramLabel = "N", description = "Requests at once (default: 4).")
  private @Nullable Integer concurrency;

  @Option(
      names = "--prune",
      description =
          "Deletes the entries of tools that are gone. A --tools file must list all the others.")
  private boolean prune;

  @Option(
      names = "--dry-run",
      description = "Shows the expected tokens, without retries and reasoning, and needs no model.")
  private boolean dryRun;

  @Option(names = "--json", description = "Prints one line of JSON.")
  private boolean json;

  @Mixin private ProviderOptions providers;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (prune) {
      files.distrustCache();
    }
    Enricher.Builder builder =
        Enricher.builder()
            .languages(languages.toArray(String[]::new))
            .holdBack(holdBack)
            .prune(prune)
            .goneOnlyIf(files::isGone)
            .charset(files.charset());
    Optional.ofNullable(perLanguage).ifPresent(builder::queriesPerLanguage);
    Optional.ofNullable(concurrency).ifPresent(builder::concurrency);
    try (ChatOptions.Connected connected = dryRun ? null : chat.connect()) {
      List<ToolDefinition> tools = files.readTools();
      EnrichmentPlan plan = plan(builder, tools);
      ObjectNode line = announce(plan, tools.size());
      int status = 0;
      if (connected != null) {
        Progress progress = Progress.start("Enriching tools", spec.commandLine().getErr());
        status = report(plan.run(connected.model(), progress::update), line);
      }
      if (json) {
        spec.commandLine().getOut().println(line);
      }
      return status;
    }
  }

  private EnrichmentPlan plan(Enricher.Builder builder, List<ToolDefinition> tools)
      throws IOException {
    try (ProviderOptions.Opened model = providers.open(false)) {
      if (model.provider().isPresent()) {
        var selector = ToolSelectors.builder().embeddingProvider(model.provider().get()).build();
        selector
            .index()
            .sync(tools, Progress.start("Indexing tools", spec.commandLine().getErr())::update);
        builder.neighbours(selector);
      }
      return builder.build().plan(tools, file);
    }
  }

  private ObjectNode announce(EnrichmentPlan plan, int offered) {
    int asked = plan.tools().size();
    long input = plan.inputTokens();
    say(
        asked == 0
            ? String.format(Locale.ROOT, "All %,d tools are up to date", offered)
            : String.format(
                Locale.ROOT,
                "%,d of %,d tools to ask about: expect %,d input tokens and about %,d output tokens",
                asked,
                offered,
                input,
                plan.outputTokens()));
    List<String> gone = plan.gone();
    if (!gone.isEmpty()) {
      String fate = !prune ? "kept until --prune" : dryRun ? "to be deleted" : "deleted";
      say("Entries of tools that are gone, " + fate + ": " + Table.some(gone));
    }
    ObjectNode line = JsonNodeFactory.instance.objectNode().put("offered", offered);
    line.putPOJO("tools", plan.tools()).putPOJO("gone", gone);
    return line.put("inputTokens", input).put("outputTokens", plan.outputTokens());
  }

  private int report(EnrichmentReport report, ObjectNode line) {
    report.warnings().forEach((tool, warning) -> say(tool + ": " + warning));
    report.failures().forEach((tool, cause) -> say(tool + ": failed: " + cause));
    report.stopped().ifPresent(cause -> say("Stopped: " + cause));
    if (!report.remaining().isEmpty()) {
      say(
          "%s written to %s, %s remaining; run this again to go on"
              .formatted(report.written().size(), file, report.remaining().size()));
    } else if (!report.written().isEmpty()) {
      say(report.written().size() + " written to " + file);
    }
    line.putPOJO("written", report.written()).putPOJO("remaining", report.remaining());
    line.putPOJO("failures", report.failures()).putPOJO("warnings", report.warnings());
    line.put("stopped", report.stopped().orElse(null));
    return report.remaining().isEmpty() ? 0 : Main.SERVER_FAILED;
  }

  /** Flushes, so that the cost shows before the first request. */
  private void say(String text) {
    PrintWriter out = json ? spec.commandLine().getErr() : spec.commandLine().getOut();
    out.println(Table.printable(text));
    out.flush();
  }
}
