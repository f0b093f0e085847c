package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** The cost of filtering a raw request, beside Jackson's: runs {@link FilterBenchmark}. */
final class FilterSection {
  private FilterSection() {}

  static List<MarkdownTable> run(Data data, Recorder model, ScanOptions options)
      throws IOException, RunnerException {
    Path vectors = Jmh.vectors(model, data.github());
    MarkdownTable table =
        new MarkdownTable(
            "Filtering a raw request",
            "Mean microseconds (JMH, with the standard deviation of the iterations) for a fresh body with GitHub's tools, with recorded query vectors and no query cache. Jackson parses it to a tree and writes that. A kept filter has seen the tools; a new one parses them all. Ratios are to Jackson.",
            "Format",
            "Jackson",
            "Kept filter",
            "Ratio",
            "New filter",
            "Ratio");
    for (FilterBenchmark.Format format : FilterBenchmark.Format.values()) {
      List<String> cells = new ArrayList<>();
      double jackson = Double.NaN;
      for (String method : List.of("jackson", "keptFilter", "newFilter")) {
        Result<?> result =
            Jmh.measure(
                new OptionsBuilder()
                    .include(FilterBenchmark.class.getName() + '.' + method)
                    .param("folder", data.folder().toString())
                    .param("vectors", vectors.toString())
                    .param("format", format.name()),
                options);
        cells.add(Jmh.time(result));
        if (Double.isNaN(jackson)) {
          jackson = result.getScore();
        } else {
          cells.add(number(result.getScore() / jackson, 2));
        }
      }
      table.row(format.name().toLowerCase(Locale.ROOT), cells);
    }
    return List.of(table);
  }
}
