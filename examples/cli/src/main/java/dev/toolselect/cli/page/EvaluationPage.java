package dev.toolselect.cli.page;

import static dev.toolselect.cli.page.Html.fill;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An evaluation as one page that has no script and loads nothing. Sections show in call order. */
public final class EvaluationPage {
  private static final int TOOLS_SHOWN = 20;
  private static final int MISSES_PER_TOOL = 3;
  private static final int RIVALS_SHOWN = 5;

  /**
   * What one setting gave.
   *
   * @param recall the share of needed tools that were sent
   * @param complete the share of queries or runs that had all of theirs
   * @param fallbacks how many selections fell back or matched nothing, and so scored 0
   */
  public record Point(
      String setting, double recall, double complete, double tools, double tokens, int fallbacks) {}

  /**
   * One time that a tool was needed and not selected.
   *
   * @param where the query or the step
   * @param rank its rank, or the largest int if it has none
   */
  public record Missed(
      String tool, String where, String query, String why, int rank, List<String> rivals) {}

  private final List<Html> sections = new ArrayList<>();

  /** Adds a paragraph. */
  public void note(String text) {
    sections.add(fill("<p>%s</p>", text));
  }

  /** Adds rows of a name and a value. */
  public void figures(List<List<String>> rows) {
    sections.add(
        fill(
            "<dl>%s</dl>",
            Html.join(
                rows.stream().map(row -> fill("<dt>%s</dt><dd>%s</dd>", row.get(0), row.get(1))))));
  }

  /** Adds the two charts and their table, with these names for the two shares. */
  public void curves(String recall, String complete, List<Point> curve, Point own) {
    List<Point> points = Stream.concat(curve.stream(), Stream.of(own)).toList();
    sections.add(
        fill(
            """
            <h2>What more tools buy</h2>
            <p class="legend"><span class="recall">%s</span> <span class="complete">%s</span>
            <span class="ring">Your settings</span></p>
            <div class="charts">%s%s</div>
            <div class="wide"><table>
            <tr><th>Setting</th><th>%s</th><th>%s</th><th>Tools</th><th>Tokens</th></tr>
            %s
            </table></div>""",
            recall,
            complete,
            new Chart(curve, own, Point::tools).svg(recall, "Mean tools sent"),
            new Chart(curve, own, Point::tokens).svg(recall, "Mean tokens sent"),
            recall,
            complete,
            Html.join(points.stream().map(EvaluationPage::row))));
    int fallbacks = points.stream().mapToInt(Point::fallbacks).max().orElse(0);
    if (fallbacks > 0) {
      sections.add(
          fill(
              "<p role=\"alert\">In a row, up to %,d of the selections fell back or matched nothing."
                  + " They score 0, and their tools count in the costs.</p>",
              fallbacks));
    }
  }

  private static Html row(Point point) {
    return fill(
        "<tr><th>%s</th><td>%.1f%%</td><td>%.1f%%</td><td>%,.1f</td><td>%,.0f</td></tr>",
        point.setting(),
        100 * point.recall(),
        100 * point.complete(),
        point.tools(),
        point.tokens());
  }

  /** Adds a table whose first row holds the headings. */
  public void table(String heading, List<List<String>> rows) {
    sections.add(
        fill(
            "<h2>%s</h2><div class=\"wide\"><table><tr>%s</tr>%s</table></div>",
            heading,
            Html.join(rows.get(0).stream().map(cell -> fill("<th>%s</th>", cell))),
            Html.join(rows.stream().skip(1).map(EvaluationPage::cells))));
  }

  private static Html cells(List<String> row) {
    return fill("<tr>%s</tr>", Html.join(row.stream().map(cell -> fill("<td>%s</td>", cell))));
  }

  /** Adds the misses by tool, since one better description mends all the misses of its tool. */
  public void misses(List<Missed> misses, Map<String, String> descriptions) {
    List<List<Missed>> byTool =
        misses.stream()
            .sorted(Comparator.comparingInt(Missed::rank).reversed())
            .collect(Collectors.groupingBy(Missed::tool, TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .sorted(
                Comparator.<List<Missed>>comparingInt(List::size)
                    .thenComparingInt(group -> group.get(0).rank())
                    .reversed())
            .toList();
    sections.add(new Html("<h2>The worst misses</h2>"));
    note(
        misses.isEmpty()
            ? "With your settings, every needed tool was selected."
            : "The tools that your settings missed most often come first.");
    byTool.stream()
        .limit(TOOLS_SHOWN)
        .map(group -> tool(group, descriptions.getOrDefault(group.get(0).tool(), "")))
        .forEach(sections::add);
    long shown =
        byTool.stream()
            .limit(TOOLS_SHOWN)
            .mapToLong(g -> Math.min(g.size(), MISSES_PER_TOOL))
            .sum();
    if (shown < misses.size()) {
      sections.add(
          fill(
              "<p>These are %,d of the %,d misses. <code>--json</code> lists them all.</p>",
              shown, misses.size()));
    }
  }

  private static Html tool(List<Missed> misses, String description) {
    return fill(
        """
        <section><h3><code>%s</code> <small>missed %s</small></h3>
        <p class="quiet" dir="auto">%s</p>
        <ul>%s</ul></section>""",
        misses.get(0).tool(),
        misses.size() == 1 ? "once" : fill("%,d times", misses.size()),
        description,
        Html.join(misses.stream().limit(MISSES_PER_TOOL).map(EvaluationPage::miss)));
  }

  private static Html miss(Missed miss) {
    Html rivals =
        Html.join(
            miss.rivals().stream().limit(RIVALS_SHOWN).map(name -> fill("<code>%s</code>", name)));
    return fill(
        "<li><p dir=\"auto\">%s</p><p class=\"quiet\"><bdi>%s</bdi>: %s%s</p></li>",
        miss.query(),
        miss.where(),
        miss.why(),
        miss.rivals().isEmpty() ? Html.NONE : fill(". Ranked in its place: %s", rivals));
  }

  /** Returns the whole page. */
  public String html() throws IOException {
    return fill(
            """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Tool selection report</title>
            <style>%s</style>
            <h1>Tool selection report</h1>
            %s
            </html>
            """,
            style(), Html.join(sections.stream()))
        .text();
  }

  private static Html style() throws IOException {
    try (InputStream css = EvaluationPage.class.getResourceAsStream("evaluation.css")) {
      return new Html(new String(Objects.requireNonNull(css).readAllBytes(), UTF_8));
    }
  }
}
