package dev.toolselect.cli;

import static dev.toolselect.cli.Figures.format;
import static dev.toolselect.cli.Figures.percent;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.cli.page.EvaluationPage;
import dev.toolselect.cli.page.EvaluationPage.Missed;
import dev.toolselect.cli.page.EvaluationPage.Point;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.eval.Miss;
import dev.toolselect.core.format.LabelledQuery;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An evaluation as text, as a line of JSON or as a page. */
final class EvaluationReport {
  private static final int QUERY_WIDTH = 100;
  private static final int RIVALS_SHOWN = 3;
  private static final List<Integer> PERCENTILES = List.of(50, 95, 99);

  private final Evaluation result;
  private final List<ToolDefinition> tools;
  private final int offered;
  private final long offeredTokens;
  private final int topK;
  private final Figures.@Nullable Target target;

  EvaluationReport(
      Evaluation result, List<ToolDefinition> tools, int topK, Figures.@Nullable Target target) {
    this.result = result;
    this.tools = tools;
    this.offered = tools.size();
    this.offeredTokens = tools.stream().mapToLong(Tokens::count).sum();
    this.topK = topK;
    this.target = target;
  }

  /** Past topK, recall@k would only repeat the recall of the whole selection. */
  private int[] depths() {
    return IntStream.of(1, 5, 10, topK).filter(k -> k <= topK).distinct().toArray();
  }

  ObjectNode json() {
    ObjectNode line = JsonNodeFactory.instance.objectNode();
    line.put("queries", result.queries()).put("scoredQueries", result.scoredQueries());
    line.put("recall", result.recall()).put("completeShare", result.completeShare());
    for (int k : depths()) {
      line.withObjectProperty("recallAt").put(String.valueOf(k), result.recallAt(k));
      line.withObjectProperty("ndcgAt").put(String.valueOf(k), result.ndcgAt(k));
    }
    line.put("offered", offered).put("meanTools", result.meanTools());
    line.put("tokensBefore", offeredTokens).put("meanTokens", result.meanTokens());
    PERCENTILES.forEach(p -> line.withObjectProperty("latencyMillis").put("p" + p, millis(p)));
    line.put("noMatches", result.noMatches());
    ObjectNode fallbacks = line.putObject("fallbacks");
    result.fallbacks().forEach((reason, count) -> fallbacks.put(reason.name(), count));
    if (target != null) {
      target.addTo(line, "recall");
    }
    ArrayNode misses = line.putArray("misses");
    for (Miss miss : result.misses()) {
      ObjectNode entry = SelectionReport.withId(miss.query());
      entry.put("tool", miss.tool()).put("rank", Figures.orNull(miss.rank()));
      if (miss.noMatch()) {
        entry.put("noMatch", true);
      }
      miss.outrankedBy().forEach(entry.putArray("outrankedBy")::add);
      misses.add(
          entry.put("fallback", miss.fallback().map(why -> why.reason().name()).orElse(null)));
    }
    return line;
  }

  /** The misses come first, so that the figures are what stays on the screen. */
  void print(PrintWriter out) {
    printMisses(out);
    figures().print(out);
  }

  static Point point(String setting, Evaluation result) {
    return new Point(
        setting,
        result.recall(),
        result.completeShare(),
        result.meanTools(),
        result.meanTokens(),
        Figures.total(result.fallbacks()) + result.noMatches());
  }

  void addTo(EvaluationPage page, List<Point> curve) {
    page.figures(figures().rows());
    page.curves("Recall", "With every needed tool", curve, point(Figures.OWN_SETTINGS, result));
    page.misses(
        result.misses().stream().map(EvaluationReport::missed).toList(),
        Figures.descriptions(tools));
  }

  private static Missed missed(Miss miss) {
    LabelledQuery query = miss.query();
    return Figures.missed(
        miss.tool(),
        "Query " + query.id(),
        query.request().query(),
        why(miss),
        miss.rank(),
        miss.outrankedBy());
  }

  private Table figures() {
    Table table =
        new Table(
            0,
            "Queries",
            format("%,d, of which %,d need a tool", result.queries(), result.scoredQueries()));
    table.add("Recall", percent(result.recall()));
    table.add("With every needed tool", percent(result.completeShare()));
    for (int k : depths()) {
      table.add("Recall@" + k, percent(result.recallAt(k)));
    }
    table.add("nDCG@" + topK, format("%.3f", result.ndcgAt(topK)));
    table.add("Mean tools", format("%,.1f of %,d", result.meanTools(), offered));
    table.add("Mean tokens", format("%,.0f of %,d", result.meanTokens(), offeredTokens));
    table.add(
        "Latency",
        PERCENTILES.stream()
            .map(p -> format("p%d %.2f ms", p, millis(p)))
            .collect(Collectors.joining(", ")));
    String fallbacks = Figures.fallbacks(result.fallbacks(), result.noMatches());
    table.add("Fallbacks", fallbacks.isEmpty() ? "none" : fallbacks + "; they score 0");
    if (target != null) {
      target.addTo(table, "query");
    }
    return table;
  }

  private void printMisses(PrintWriter out) {
    List<Miss> misses = result.misses();
    LabelledQuery last = null;
    for (Miss miss : misses.subList(0, Math.min(Figures.MISSES_SHOWN, misses.size()))) {
      if (!miss.query().equals(last)) {
        last = miss.query();
        out.println(
            Table.printable(last.id()) + ": " + Table.excerpt(last.request().query(), QUERY_WIDTH));
      }
      String rivals =
          miss.outrankedBy().stream().limit(RIVALS_SHOWN).collect(Collectors.joining(", "));
      String why = why(miss) + (rivals.isEmpty() ? "" : ", behind " + rivals);
      out.println("  " + Table.printable("missed " + miss.tool() + ": " + why));
    }
    Figures.endMisses(misses.size(), out);
  }

  private static String why(Miss miss) {
    if (miss.fallback().isPresent()) {
      return "fell back: " + miss.fallback().get().message();
    }
    if (miss.noMatch()) {
      return Figures.NO_MATCH;
    }
    return miss.rank().isPresent() ? "rank " + miss.rank().getAsInt() : "not ranked";
  }

  private double millis(int percentile) {
    return result.latency(percentile).toNanos() / 1e6;
  }
}
