package dev.toolselect.cli.page;

import static dev.toolselect.cli.page.Html.fill;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.IndexStatus;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The operator page's HTML. */
final class View {
  private final @Nullable String query;
  private final String tool;
  private Html runs = Html.NONE;
  private Html problem = Html.NONE;
  private Html status = Html.NONE;
  private Html selection = Html.NONE;
  private Regeneration.State regeneration = new Regeneration.State(false, "");

  View(@Nullable String query, String tool) {
    this.tool = tool;
    this.query = query;
  }

  void runs(Html section) {
    runs = section;
  }

  void problem(String message) {
    problem = alert(message);
  }

  void regeneration(Regeneration.State state) {
    regeneration = state;
  }

  void status(IndexStatus index) {
    status =
        fill(
            """
            <dl>
              <dt>Indexed</dt><dd>%,d tools</dd>
              <dt>Stale</dt><dd>%,d new or changed</dd>
              <dt>Model</dt><dd>%s</dd>
              <dt>Dimensions</dt><dd>%s</dd>
              <dt>Last synced</dt><dd>%s</dd>
            </dl>%s""",
            index.indexed(),
            index.stale(),
            index.modelId(),
            index.dimensions() == 0 ? "none yet" : index.dimensions(),
            index.updated().map(at -> at.truncatedTo(ChronoUnit.SECONDS) + "").orElse("never"),
            index
                .previousModelId()
                .map(old -> alert("The index was made with another model: " + old))
                .orElse(Html.NONE));
  }

  void selection(Selection<ToolDefinition> result) {
    List<SelectedTool<ToolDefinition>> tools = result.details();
    double top = Math.max(1, tools.stream().mapToDouble(SelectedTool::score).max().orElse(1));
    StringBuilder rows = new StringBuilder();
    for (SelectedTool<ToolDefinition> tool : tools) {
      rows.append(
          fill(
                  """
                  <tr><td><code>%s</code><small>%s</small></td>
                  <td><meter max="%f" value="%f"></meter> %.3f</td><td>%s</td></tr>
                  """,
                  tool.name(),
                  tool.tool().description(),
                  top,
                  tool.score(),
                  tool.score(),
                  tool.reason().name().toLowerCase(Locale.ROOT).replace('_', ' ')
                      + tool.addedBy().map(name -> " (" + name + ")").orElse(""))
              .text());
    }
    selection =
        fill(
            """
            %s<p>%,d of %,d tools, %,d of %,d tokens</p>%s
            <table><tr><th>Tool</th><th>Score</th><th>Reason</th></tr>%s</table>""",
            result.fallback().map(why -> alert("Fell back: " + why.message())).orElse(Html.NONE),
            tools.size(),
            result.offered(),
            result.tokensAfter(),
            result.tokensBefore(),
            tool.isEmpty() ? Html.NONE : fill("<p>%s</p>", RunView.explained(result, tool)),
            new Html(rows.toString()));
  }

  String html() {
    boolean refreshes = regeneration.running() && query == null;
    return fill(
            """
            <!doctype html>
            <html lang="en">
            <title>toolselect</title>
            <meta name="viewport" content="width=device-width, initial-scale=1">%s
            <link rel="stylesheet" href="/page.css">
            <h1>toolselect</h1>%s
            <h2>Index</h2>%s
            <form method="post" action="/regenerate"><button%s>Regenerate</button> <output>%s</output></form>
            <h2>Try a query</h2>
            <form method="post" action="/">
              <input name="query" aria-label="Query" value="%s" required>
              <input name="tool" aria-label="Tool to explain" placeholder="A tool to explain" value="%s"> <button>Select</button>
            </form>%s%s
            </html>
            """,
            new Html(refreshes ? "<meta http-equiv=\"refresh\" content=\"2\">" : ""),
            problem,
            status,
            regeneration.running() ? " disabled" : "",
            regeneration.message(),
            Objects.requireNonNullElse(query, ""),
            tool,
            selection,
            runs)
        .text();
  }

  private static Html alert(String message) {
    return fill("<p role=\"alert\">%s</p>", message);
  }
}
