package dev.toolselect.cli;

import static dev.toolselect.cli.Figures.format;
import static dev.toolselect.cli.Figures.percent;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.cli.page.EvaluationPage;
import dev.toolselect.cli.page.EvaluationPage.Missed;
import dev.toolselect.cli.page.EvaluationPage.Point;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluation.Cause;
import dev.toolselect.core.eval.RunEvaluation.MissedCall;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A replay of recorded runs as text, as a line of JSON or as a page. */
final class RunReport {
  private final RunEvaluation result;
  private final List<ToolDefinition> tools;
  private final int offered;
  private final long offeredTokens;
  private final Figures.@Nullable Target target;
  private final Optional<BillReport> bill;
  private final Optional<TeachingTrial> trial;

  RunReport(
      RunEvaluation result,
      List<ToolDefinition> tools,
      Figures.@Nullable Target target,
      Optional<BillReport> bill,
      Optional<TeachingTrial> trial) {
    this.trial = trial;
    this.result = result;
    this.tools = tools;
    this.offered = tools.size();
    this.offeredTokens = tools.stream().mapToLong(Tokens::count).sum();
    this.target = target;
    this.bill = bill;
  }

  ObjectNode json() {
    ObjectNode line = JsonNodeFactory.instance.objectNode();
    line.put("runs", result.runs()).put("scoredRuns", result.scoredRuns());
    line.put("steps", result.steps()).put("firstCalls", result.firstCalls());
    line.put("sentShare", result.sentShare()).put("wholeShare", result.wholeShare());

    line.put("offered", offered).put("meanTools", result.meanTools());
    line.put("tokensBefore", offeredTokens).put("meanTokens", result.meanTokens());
    line.put("wholeShareFrom", result.wholeShareFrom()).put("wholeShareTo", result.wholeShareTo());
    trial.ifPresent(taught -> taught.addTo(line));
    line.put("noMatches", result.noMatches());
    ObjectNode fallbacks = line.putObject("fallbacks");
    result.fallbacks().forEach((reason, count) -> fallbacks.put(reason.name(), count));
    if (target != null) {
      target.addTo(line, "wholeShare");
    }
    bill.ifPresent(report -> report.addTo(line));
    ArrayNode misses = line.putArray("misses");
    for (MissedCall miss : result.misses()) {
      misses
          .addObject()
          .put("run", miss.run())
          .put("step", miss.step())
          .put("tool", miss.tool())
          .put("cause", miss.cause().name())
          .put("sent", miss.sent())
          .put("fallback", miss.fallback().map(why -> why.reason().name()).orElse(null))
          .putPOJO("outrankedBy", miss.outrankedBy());
    }
    return line;
  }

  /** The misses come first, so that the figures are what stays on the screen. */
  void print(PrintWriter out) {
    List<MissedCall> misses = result.misses();
    misses.stream().limit(Figures.MISSES_SHOWN).map(RunReport::line).forEach(out::println);
    Figures.endMisses(misses.size(), out);
    figures().print(out);
    bill.ifPresent(report -> report.print(out));
  }

  static Point point(String setting, RunEvaluation result) {
    return new Point(
        setting,
        result.sentShare(),
        result.wholeShare(),
        result.meanTools(),
        result.meanTokens(),
        Figures.total(result.fallbacks()) + result.noMatches());
  }

  void addTo(EvaluationPage page, List<Point> curve) {
    page.figures(figures().rows());
    page.curves(
        "First calls sent", "Runs with every tool", curve, point(Figures.OWN_SETTINGS, result));
    bill.ifPresent(report -> report.addTo(page));
    page.misses(
        result.misses().stream().map(RunReport::missed).toList(), Figures.descriptions(tools));
  }

  private static Missed missed(MissedCall miss) {
    String where = format("Run %s, step %d", miss.run(), miss.step());
    return Figures.missed(
        miss.tool(), where, miss.query(), why(miss), OptionalInt.empty(), miss.outrankedBy());
  }

  private Table figures() {
    Table table =
        new Table(
            0, "Runs", format("%,d, of which %,d call a tool", result.runs(), result.scoredRuns()));
    table.add(
        "First calls whose tool was sent",
        format("%s of %,d", percent(result.sentShare()), result.firstCalls()));
    table.add("Runs with every tool", percent(result.wholeShare()));
    table.add("95% interval", interval(result));
    if (result.misses().stream().anyMatch(MissedCall::sent)) {
      long lacking =
          result.misses().stream()
              .filter(miss -> !miss.sent())
              .map(MissedCall::run)
              .distinct()
              .count();
      table.add(
          "Runs in view, with those that got all tools",
          percent(1 - (double) lacking / result.scoredRuns()));
    }
    table.add("Mean tools", format("%,.1f of %,d", result.meanTools(), offered));
    table.add("Mean tokens", format("%,.0f of %,d", result.meanTokens(), offeredTokens));
    table.add("Fallbacks", fallbacks());
    long unknown =
        result.misses().stream().filter(miss -> miss.cause() == Cause.NOT_IN_LIST).count();
    if (unknown > 0) {
      table.add("Calls of tools not in the list", format("%,d; they count as misses", unknown));
    }
    if (target != null) {
      target.addTo(table, "step");
    }
    trial.ifPresent(taught -> taught.addTo(table));
    return table;
  }

  static String interval(RunEvaluation result) {
    return percent(result.wholeShareFrom()) + " to " + percent(result.wholeShareTo());
  }

  private String fallbacks() {
    String counts = Figures.fallbacks(result.fallbacks(), result.noMatches());
    long sent = result.misses().stream().filter(MissedCall::sent).count();
    return counts.isEmpty()
        ? "none"
        : format("%s; their calls count as misses, though %,d had their tool", counts, sent);
  }

  private static String line(MissedCall miss) {
    return Table.printable(
        format("run %s, step %d: missed %s: %s", miss.run(), miss.step(), miss.tool(), why(miss)));
  }

  private static String why(MissedCall miss) {
    return switch (miss.cause()) {
      case NOT_SELECTED -> "not selected";
      case NOT_IN_LIST -> "not in the tool list";
      case FALLBACK -> "fell back: " + miss.fallback().map(Fallback::message).orElse("");
      case NO_MATCH -> Figures.NO_MATCH;
    };
  }
}
