package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.Jmh.time;
import static dev.toolselect.benchmarks.MarkdownTable.number;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Speed without the model's time: runs {@link ScanBenchmark}, in a new JVM for each case. */
final class ScanSection {
  /** Past this the peer makes too few calls in a case for a mean. */
  private static final int MOST_TOOLS_FOR_PEER = 10_000;

  private final Path folder;
  private final Path vectors;
  private final ScanOptions options;

  private ScanSection(Path folder, Path vectors, ScanOptions options) {
    this.folder = folder;
    this.vectors = vectors;
    this.options = options;
  }

  static List<MarkdownTable> run(Data data, Recorder model, ScanOptions options)
      throws IOException, RunnerException {
    Path vectors = Jmh.vectors(model, data.set(Data.SEAL));
    return List.of(new ScanSection(data.folder(), vectors, options).table());
  }

  private MarkdownTable table() throws RunnerException {
    MarkdownTable table =
        new MarkdownTable(
            "Speed without the model",
            "Mean microseconds a call (JMH, with the standard deviation of the iterations), on seal-tools cut or repeated to size, with recorded query vectors and no query cache. A fresh list is equal but shares no object with the last; a subset is another random half. Growth is toolselect's time over that of the size before.",
            "List, queries",
            "Tools",
            "toolselect",
            "Peer",
            "Times faster",
            "Growth");
    for (ScanBenchmark.Lists lists : options.lists) {
      for (ScanBenchmark.Queries queries : options.queries) {
        String name = (lists + ", " + queries).toLowerCase(Locale.ROOT).replace('_', ' ');
        double before = Double.NaN;
        for (int size : options.sizesOr(1_000, 10_000, 100_000)) {
          Result<?> ours = measure(false, size, lists, queries);
          Result<?> peer = size <= MOST_TOOLS_FOR_PEER ? measure(true, size, lists, queries) : null;
          table.row(
              name,
              number(size, 0),
              time(ours),
              peer == null ? "-" : time(peer),
              peer == null ? "-" : number(peer.getScore() / ours.getScore(), 1),
              number(ours.getScore() / before, 1));
          before = ours.getScore();
        }
      }
    }
    return table;
  }

  private Result<?> measure(
      boolean peer, int size, ScanBenchmark.Lists lists, ScanBenchmark.Queries queries)
      throws RunnerException {
    return Jmh.measure(
        new OptionsBuilder()
            .include(ScanBenchmark.class.getName())
            .param("folder", folder.toString())
            .param("vectors", vectors.toString())
            .param("peer", String.valueOf(peer))
            .param("size", String.valueOf(size))
            .param("lists", lists.name())
            .param("queries", queries.name()),
        options);
  }
}
