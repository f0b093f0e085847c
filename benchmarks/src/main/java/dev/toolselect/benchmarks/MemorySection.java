package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.format.LabelledQuery;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.List;

/** The heap that a selector retains, beyond the caller's own tools. */
final class MemorySection {
  /** Enough for a selector to build whatever it keeps only for lists in frequent use. */
  private static final int CALLS = 200;

  private MemorySection() {}

  static List<MarkdownTable> run(Data data, Recorder model, ScanOptions options) {
    MarkdownTable table =
        new MarkdownTable(
            "Memory",
            "Heap retained by a selector after "
                + CALLS
                + " calls with one list, beyond the tools themselves and with no query cache. The tools are seal-tools, cut or repeated to size.",
            "Tools",
            "MB",
            "Bytes a tool",
            "Growth");
    DataSet set = data.set(Data.SEAL);
    Replay vectors = model.replayOf(set);
    double before = Double.NaN;
    for (int size : options.sizesOr(10_000, 100_000)) {
      double bytes = (double) retained(vectors, Copies.resized(set.tools(), size), set.queries());
      table.row(
          number(size, 0),
          number(bytes / 1e6, 1),
          number(bytes / size, 0),
          number(bytes / before, 1));
      before = bytes;
    }
    return List.of(table);
  }

  private static long retained(
      Replay vectors, List<ToolDefinition> tools, List<LabelledQuery> queries) {
    long without = liveBytes();
    ToolSelector selector = vectors.selector(tools.size());
    queries.stream().limit(CALLS).forEach(query -> selector.select(query.request(), tools));
    try {
      return liveBytes() - without;
    } finally {
      Reference.reachabilityFence(selector);
      Reference.reachabilityFence(tools);
    }
  }

  static long liveBytes() {
    // The second collection takes what the first one's cleaners let go.
    System.gc();
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
