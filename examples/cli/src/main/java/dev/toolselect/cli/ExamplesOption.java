package dev.toolselect.cli;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.ToolExamples;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The examples file that a selector ranks with. */
final class ExamplesOption {
  private static final int MAX_BYTES = 256 << 20;

  @Option(
      names = "--examples",
      paramLabel = "FILE",
      description =
          "Example requests for the tools, as the enrich command writes them. Give index the "
              + "same file.")
  private @Nullable Path file;

  private @Nullable ToolExamples examples;

  boolean isSet() {
    return file != null;
  }

  ToolSelectors.Builder addTo(ToolSelectors.Builder builder, Charset charset) throws IOException {
    if (file != null) {
      examples = ToolExamples.read(file, charset, MAX_BYTES);
      builder.examples(examples);
    }
    return builder;
  }

  /** Warns, in one line, of entries that a misspelt or renamed tool leaves without effect. */
  void checkNames(List<? extends ToolDefinition> tools, PrintWriter err) {
    if (examples == null) {
      return;
    }
    Map<String, String> matched = toolsByEntry(examples, tools);
    List<String> unmatched =
        examples.names().stream().filter(name -> !matched.containsKey(name)).toList();
    if (!unmatched.isEmpty()) {
      err.println(
          Table.printable(
              "warning: %s: no tool matches %s of its %s entries: %s"
                  .formatted(
                      file, unmatched.size(), examples.names().size(), Table.some(unmatched))));
    }
  }

  /** Returns the held-back queries of the tools on offer, labelled with those tools' names. */
  List<LabelledQuery> heldBack(List<ToolDefinition> tools) {
    if (examples == null) {
      throw new IllegalArgumentException("--held-back needs --examples FILE");
    }
    Map<String, String> matched = toolsByEntry(examples, tools);
    List<LabelledQuery> queries = new ArrayList<>();
    for (LabelledQuery query : examples.heldBack()) {
      String tool = matched.get(query.relevant().get(0));
      if (tool != null) {
        queries.add(LabelledQuery.of(query.id(), query.request(), List.of(tool)));
      }
    }
    if (queries.isEmpty()) {
      throw new IllegalArgumentException(
          file + " holds back no query for these tools; run enrich with --hold-back N");
    }
    return queries;
  }

  /** Of the tools that share an entry, the one of its very name counts, or else the first. */
  private static Map<String, String> toolsByEntry(
      ToolExamples examples, List<? extends ToolDefinition> tools) {
    Map<String, String> matched = new HashMap<>();
    for (ToolDefinition tool : tools) {
      examples
          .entryFor(tool.name())
          .filter(entry -> entry.equals(tool.name()) || !matched.containsKey(entry))
          .ifPresent(entry -> matched.put(entry, tool.name()));
    }
    return matched;
  }
}
