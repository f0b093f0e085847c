package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvalHtmlTest {
  private static final String QUERIES =
      """
      query,relevant
      weather forecast,get_weather
      remove a meeting,delete_event;list_events
      """;

  @TempDir Path folder;

  private Run eval(String tools, String option, String content, String page) throws IOException {
    String file = Files.writeString(folder.resolve("input"), content).toString();
    String html = folder.resolve(page).toString();
    return Run.of(
        "eval",
        "--tools",
        tools,
        option,
        file,
        "--provider",
        "none",
        "--top-k",
        "1",
        "--json",
        "--html",
        html);
  }

  private String page(String tools, String option, String content) throws IOException {
    assertThat(eval(tools, option, content, "page.html").json().has("misses")).isTrue();
    return Files.readString(folder.resolve("page.html"));
  }

  @Test
  void eachSizeIsMeasured() throws IOException {
    assertThat(page(Run.TOOLS, "--queries", QUERIES))
        .contains("<th>--top-k 1</th><td>75.0%</td><td>50.0%</td><td>1.0</td>")
        .contains("<th>--top-k 6</th><td>100.0%</td><td>100.0%</td>")
        .contains("<th>Your settings</th><td>75.0%</td>")
        .contains("Recall against mean tools sent", "Recall against mean tokens sent")
        .contains("<code>list_events</code> <small>missed once", "remove a meeting", "rank 2")
        .doesNotContain("--top-k 10", "NaN", "<script", "http:", "https:", "src=", "href=", "url(");
  }

  @Test
  void runsShowTheMessageWhatRankedAndTheBill() throws IOException {
    String run =
        """
        {"messages": [{"role": "user", "content": "weather forecast"},
          {"role": "assistant", "tool_calls": [{"function": {"name": "%s"}}]}]}
        """;
    String runs = run.formatted("get_order") + run.formatted("send_email").repeat(2);

    assertThat(page(Run.TOOLS, "--runs", runs))
        .contains("First calls sent against mean tools sent", "<h2>The bill</h2>")
        .containsSubsequence(
            "<code>send_email</code> <small>missed 2 times",
            "Send an email to a person.",
            "weather forecast",
            "Run 2, step 1",
            "Ranked in its place: <code>get_weather</code>",
            "<code>get_order</code> <small>missed once");
  }

  @Test
  void usersTextStaysText() throws IOException {
    String tools =
        """
        [{"name": "<i>a", "description": "</p><script>x</script>"},
         {"name": "<b>", "description": "weather"}]
        """;
    String query =
        """
        {"id": "<u>", "query": "weather <img src> &lt; %s \\u202e\\ud83d", "relevant": ["<i>a"]}
        """;
    String file = Files.writeString(folder.resolve("tools.json"), tools).toString();

    assertThat(page(file, "--queries", query))
        .contains("&lt;i&gt;a", "&lt;script&gt;", "&lt;u&gt;", "&lt;img src&gt; &amp;lt; %s")
        .doesNotContain("<i>", "<b>", "<u>", "<img", "<script", "\u202e");
  }

  @Test
  void aBadPlaceIsRefusedBeforeTheWork() throws IOException {
    eval(Run.TOOLS, "--queries", QUERIES, "absent/page.html").assertRefused("folder that exists");
    eval(Run.TOOLS, "--queries", QUERIES, "./input")
        .assertRefused("overwrite the file of --queries");
    assertThat(folder.resolve("input")).hasContent(QUERIES);
  }
}
