package dev.toolselect.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Explanation;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.format.LabelledQuery;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A selection as a table or as a line of JSON. The query is given when it came from a file. */
final class SelectionReport {
  private static final int DESCRIPTION_WIDTH = 50;
  private static final int QUERY_WIDTH = 100;

  private SelectionReport() {}

  /** Starts an object with the query's id, a number or a text as in its file. */
  static ObjectNode withId(LabelledQuery query) {
    ObjectNode line = JsonNodeFactory.instance.objectNode();
    return query.hasNumericId()
        ? line.put("id", new BigDecimal(query.id()))
        : line.put("id", query.id());
  }

  static ObjectNode json(
      @Nullable LabelledQuery query, Selection<?> selection, List<String> explained) {
    ObjectNode line = query == null ? JsonNodeFactory.instance.objectNode() : withId(query);
    ArrayNode names = line.putArray("tools");
    line.put("fallback", selection.fallback().map(why -> why.reason().name()).orElse(null));
    line.put("offered", selection.offered());
    line.put("tokensBefore", selection.tokensBefore());
    line.put("tokensAfter", selection.tokensAfter());
    ArrayNode details = line.putArray("details");
    for (SelectedTool<?> tool : selection.details()) {
      names.add(tool.name());
      ObjectNode detail = details.addObject().put("name", tool.name());
      detail.put("score", (float) tool.score()).put("reason", tool.reason().name());
      probability(selection, tool.name())
          .ifPresent(value -> detail.put("probability", (float) value));
      tool.addedBy().ifPresent(name -> detail.put("addedBy", name));
    }
    for (String name : explained) {
      ObjectNode entry = line.withArrayProperty("explained").addObject().put("name", name);
      selection
          .explain(name)
          .ifPresent(
              why -> {
                entry.put("rank", why.rank());
                why.probability().ifPresent(value -> entry.put("probability", (float) value));
                why.reasons().forEach(entry.putArray("reasons")::add);
              });
    }
    selection.warnings().forEach(warning -> line.withArrayProperty("warnings").add(warning));
    return line;
  }

  static void printTable(
      @Nullable LabelledQuery query,
      Selection<ToolDefinition> selection,
      List<String> explained,
      PrintWriter out) {
    if (query != null) {
      out.println(
          Table.printable(query.id()) + ": " + Table.excerpt(query.request().query(), QUERY_WIDTH));
    }
    Table table = new Table(3, "SCORE", "PROBABILITY", "TOKENS", "TOOL", "REASON", "DESCRIPTION");
    for (SelectedTool<ToolDefinition> tool : selection.details()) {
      table.add(
          String.format(Locale.ROOT, "%.3f", tool.score()),
          percent(probability(selection, tool.name())),
          Tokens.count(tool.tool()),
          tool.name(),
          words(tool.reason()) + tool.addedBy().map(name -> " of " + name).orElse(""),
          Table.excerpt(tool.tool().description(), DESCRIPTION_WIDTH));
    }
    table.print(out);
    out.println();
    explained.forEach(name -> explain(selection, name, out));
    selection
        .fallback()
        .ifPresent(why -> out.println("Fell back: " + Table.printable(why.message())));
    long before = selection.tokensBefore();
    long after = selection.tokensAfter();
    out.printf(
        Locale.ROOT,
        "%,d of %,d tools, %,d of %,d tokens: %.1f%% saved%n",
        selection.tools().size(),
        selection.offered(),
        after,
        before,
        before == 0 ? 0 : 100.0 * (before - after) / before);
    if (query != null) {
      out.println();
    }
  }

  private static void explain(Selection<?> selection, String name, PrintWriter out) {
    out.print(Table.printable(name));
    selection
        .explain(name)
        .ifPresentOrElse(
            why -> {
              out.printf(
                  Locale.ROOT,
                  " ranks %,d, with a probability of %s%n",
                  why.rank(),
                  percent(why.probability()));
              why.reasons().forEach(reason -> out.println("  " + reason));
            },
            () -> out.println(" was not ranked"));
    out.println();
  }

  private static OptionalDouble probability(Selection<?> selection, String name) {
    return selection.explain(name).map(Explanation::probability).orElse(OptionalDouble.empty());
  }

  private static String percent(OptionalDouble share) {
    return share.isEmpty() ? "-" : String.format(Locale.ROOT, "%.1f%%", 100 * share.getAsDouble());
  }

  private static String words(SelectedTool.Reason reason) {
    return reason.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
