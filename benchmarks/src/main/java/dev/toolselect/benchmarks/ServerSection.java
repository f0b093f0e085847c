package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.langchain4j.agent.tool.ToolSpecification;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.format.LabelledQuery;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Speed without the model, as in a server: the two sides take turns in one JVM, so that each finds
 * the processor's caches filled by the other.
 */
final class ServerSection {

  private static final int REPORTS = 200;

  private final Replay vectors;
  private final List<LabelledQuery> all;
  private final List<LabelledQuery> oneClause;
  private final int seconds;

  private ServerSection(DataSet set, Replay vectors, int seconds) {
    this.vectors = vectors;
    this.all = set.queries();
    this.oneClause = set.only(DataSet::isOneClause).queries();
    this.seconds = seconds;
  }

  static List<MarkdownTable> run(Data data, Recorder model, ScanOptions options) {
    DataSet set = data.set(Data.SEAL);
    ServerSection section = new ServerSection(set, model.replayOf(set), options.seconds);
    String note = "Median microseconds a call, with the two sides taking turns.";
    MarkdownTable turns =
        new MarkdownTable(
            "In turn with the peer",
            note,
            "List, queries",
            "Tools",
            "toolselect",
            "Peer",
            "Times faster");
    MarkdownTable tenants =
        new MarkdownTable("Tenants' filters", note, "Tools", "One tenant", "Two in turn", "Ratio");
    MarkdownTable learning =
        new MarkdownTable(
            "Learning",
            "Kilobytes allocated, after a report for every tool.",
            "Tools",
            "A selection",
            "A report and a selection");
    for (int size : options.sizesOr(1_000, 10_000)) {
      List<ToolDefinition> tools = Copies.resized(set.tools(), size);
      section.besidePeer(turns, tools);
      section.tenants(tenants, tools);
      section.learning(learning, tools);
    }
    return List.of(turns, tenants, learning);
  }

  private void besidePeer(MarkdownTable table, List<ToolDefinition> tools) {
    ToolSelector selector = vectors.selector(tools.size());
    Peer peer = vectors.peer();
    List<ToolSpecification> specifications = Peer.specifications(tools);
    for (boolean subset : List.of(false, true)) {
      for (boolean split : List.of(false, true)) {
        List<LabelledQuery> asked = split ? all : oneClause;
        double[] times =
            InTurn.medians(
                seconds,
                turn -> {
                  List<ToolDefinition> offered = subset ? half(tools, turn) : tools;
                  return () -> selector.select(request(asked, turn), offered);
                },
                turn ->
                    peer.call(
                        request(asked, turn).query(),
                        subset ? half(specifications, turn) : specifications));
        table.row(
            (subset ? "subset, " : "same, ") + (split ? "all" : "one clause"),
            number(tools.size(), 0),
            number(times[0], 0),
            number(times[1], 0),
            number(times[1] / times[0], 1));
      }
    }
  }

  private void tenants(MarkdownTable table, List<ToolDefinition> tools) {
    double[] times = InTurn.medians(seconds, tenants(1, tools), tenants(2, tools));
    table.row(
        number(tools.size(), 0),
        number(times[0], 0),
        number(times[1], 0),
        number(times[1] / times[0], 2));
  }

  /** Each tenant is admitted to another half of the tools. */
  private InTurn.Side tenants(int count, List<ToolDefinition> tools) {
    int[] tenant = {0};
    ToolSelector selector =
        vectors
            .builder(tools.size())
            .filter(tool -> (tool.name().hashCode() & 1) == tenant[0])
            .build();
    return turn -> {
      tenant[0] = turn % count;
      return () -> selector.select(request(oneClause, turn), tools);
    };
  }

  private void learning(MarkdownTable table, List<ToolDefinition> tools) {
    ManagedToolSelector selector = vectors.builder(tools.size()).learning(true).build();
    IntConsumer report =
        turn ->
            selector
                .usage()
                .succeeded(tools.get(turn % tools.size()).name(), request(oneClause, turn).query());
    IntConsumer select = turn -> selector.select(request(oneClause, turn), tools);
    IntStream.range(0, tools.size()).forEach(report);
    IntStream.range(0, REPORTS).forEach(select);
    table.row(number(tools.size(), 0), kilobytes(select), kilobytes(report.andThen(select)));
  }

  private static String kilobytes(IntConsumer call) {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    IntStream.range(0, REPORTS).forEach(call);
    return number((threads.getCurrentThreadAllocatedBytes() - before) / 1e3 / REPORTS, 0);
  }

  private static SelectionRequest request(List<LabelledQuery> queries, int turn) {
    return queries.get(turn % queries.size()).request();
  }

  private static <T> List<T> half(List<T> tools, int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return tools.stream().filter(tool -> random.nextBoolean()).toList();
  }
}
