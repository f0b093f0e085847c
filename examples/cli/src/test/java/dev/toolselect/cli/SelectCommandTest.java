package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectCommandTest {
  /** Shares no word with any tool, so only a model can match it. */
  static final String RAIN = "will it rain tomorrow?";

  @TempDir Path folder;

  private static List<String> tools(String options, String query) throws IOException {
    return Run.select(("--json|" + options.replace(' ', '|') + "|" + query).split("\\|")).tools();
  }

  @Test
  void theBundledModelFindsAToolByMeaning() throws IOException {
    JsonNode line = Run.select("--top-k", "1", "--json", RAIN).json();

    assertThat(Run.tools(line)).containsExactly("get_weather");
    assertThat(line.get("fallback").isNull()).isTrue();
    assertThat(line.has("id")).isFalse();
    assertThat(line.get("offered").asInt()).isEqualTo(6);
    assertThat(line.get("tokensAfter").asInt()).isBetween(1, line.get("tokensBefore").asInt() / 3);
    assertThat(line.at("/details/0/score").asDouble()).isPositive();
  }

  @Test
  void theTableHasScoresReasonsAndSavings() {
    Run run = Run.select("--top-k", "1", "refund order #12345");

    assertThat(run.status()).isZero();
    assertThat(run.out())
        .startsWith("SCORE  PROBABILITY  TOKENS  TOOL")
        .containsPattern("\\d\\.\\d{3} +[\\d.]+% +\\d+  process_refund +ranked +Refund")
        .containsPattern("get_order +prerequisite of process_refund")
        .containsPattern("2 of 6 tools, \\d+ of \\d+ tokens: \\d+\\.\\d% saved");
  }

  @Test
  void aQueryFileGivesALineForEachQueryWithItsIdHistoryAndCalls() throws IOException {
    Path queries =
        Files.writeString(
            folder.resolve("queries.jsonl"),
            """
            {"id": "7", "query": "will it rain?"}
            {"id": 7, "query": "yes", "history": ["email my boss"]}

            {"query": "will it rain?", "called": ["list_events"]}
            {"id": "blank", "query": " "}
            """);
    List<JsonNode> lines =
        Run.select("--queries", queries.toString(), "--top-k", "1", "--json").lines();

    assertThat(lines.stream().map(line -> line.get("id").toString()))
        .containsExactly("\"7\"", "7", "3", "\"blank\"");
    assertThat(Run.tools(lines.get(1))).containsExactly("send_email");
    assertThat(Run.tools(lines.get(2))).containsExactly("get_weather", "list_events");
    assertThat(lines.get(3).get("fallback").asText()).isEqualTo("BLANK_QUERY");
    assertThat(Run.select("--queries", queries.toString()).out()).contains("7: yes", "Fell back: ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --top-k 1 --pin send_email                    | get_weather send_email
          --include get_* --exclude *order              | get_weather
          --top-k 1 --ranker semantic                   | get_weather
          --top-k 1 --expand-category weather=calendar  | get_weather list_events delete_event
          --top-k 1 --expand-category weather=calendar --max-risk read_only | get_weather list_events
          --top-k 1 --expand-category weather=calendar --max-tools 1        | get_weather
          --min-similarity -1 --token-budget 30         | get_weather
          """)
  void settingsReachTheSelector(String options, String expected) throws IOException {
    assertThat(tools(options, "weather forecast")).containsExactlyInAnyOrder(expected.split(" "));
  }

  @Test
  void theSimilarityFloorCanBeLowered() throws IOException {
    assertThat(tools("--min-similarity -1", "weather forecast")).hasSize(6);
    assertThat(tools("--min-similarity 0.5", "weather forecast")).containsExactly("get_weather");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--provider none", "--ranker keyword"})
  void keywordsAloneKnowWordsButNotMeaning(String option) throws IOException {
    assertThat(tools(option, "weather")).containsExactly("get_weather");
    assertThat(tools(option + " --top-k 1", RAIN)).as("nothing matches").hasSize(6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"-5 degrees weather", "-how is the weather", "--weather", "weather 100%s ${x}"})
  void aQueryIsTextWhateverItStartsWith(String query) throws IOException {
    assertThat(tools("--provider none", query)).containsExactly("get_weather");
  }

  @Test
  void anAtSignNamesNoFileAndTwoDashesEndTheOptions() throws IOException {
    Path file = Files.writeString(folder.resolve("weather"), "email");
    assertThat(tools("--provider none", "@" + file)).containsExactly("get_weather");
    assertThat(tools("--provider none --", "--pin=weather")).containsExactly("get_weather");
  }

  @Test
  void toolTextCannotSteerTheTerminal() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("tools.json"),
            """
            [{"name": "a\\u001b[2Jb", "category": "\\u009bc\\u202e",
              "description": "one\\ntwo\\u001b]0;title\\u0007"}]
            """);
    String tables =
        Run.of("select", "--tools", file.toString(), "--provider", "none", "one").out()
            + Run.of("tokens", "--tools", file.toString()).out();

    assertThat(tables).contains(" ab ", "one two").doesNotContainPattern("[^ -~\\r\\n]");
  }

  @Test
  void theCharsetAppliesToBothFiles() throws IOException {
    Charset page = Charset.forName("windows-1251");
    String tools = Files.writeString(folder.resolve("t"), "- name: погода", page).toString();
    String queries = Files.writeString(folder.resolve("q"), "- id: я\n  query: a", page).toString();

    Run.of("select", "--tools", tools, "a").assertRefused("line 1: byte 0xEF is not valid UTF-8");
    JsonNode line =
        Run.of("select", "--tools", tools, "--queries", queries, "--charset", "cp1251", "--json")
            .json();
    assertThat(Run.tools(line)).containsExactly("погода");
    assertThat(line.get("id").asText()).isEqualTo("я");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --json                            | give either one query
          two words                         | one query, in quotes
          q --queries q.jsonl               | give either one query
          --topk 3 q                        | unknown option --topk; the nearest is "--top-k"
          --queries missing.jsonl           | missing.jsonl: no such file
          --queries .                       | is a folder
          --top-k 0 q                       | must be 1 or more, but is 0
          --top-k many q                    | 'many' is not an int
          --ranker best q                   | expected one of [HYBRID, SEMANTIC, KEYWORD]
          --min-similarity NaN q            | from -1 to 1
          --charset klingon q               | 'klingon' is not a known charset
          --pin get_wether q                | no tool has the name "get_wether"; the nearest is "get_weather"
          --expand-category orders q        | must look like
          --expand-category orders=order q  | no tool has the category "order"; the nearest is "orders"
          --provider none --ranker hybrid q | needs a
          --model m q                       | --model needs --provider folder or openai
          --provider folder q               | needs --model FOLDER
          --provider folder --model none q  | none
          --provider openai --base-url x q  | must be an http or https URL
          """)
  void badInputGetsOneLine(String args, String cause) {
    Run.select(args.split(" ")).assertRefused(cause);
  }

  @Test
  void explainsAToolThatWasNotSelected() throws IOException {
    Run run = Run.select("--top-k", "1", "--explain", "get_weather", "refund order #12345");
    JsonNode line =
        Run.select("--json", "--explain", "process_refund", "refund order #12345").json();

    assertThat(run.out())
        .containsPattern("get_weather ranks [2-6], with a probability of [\\d.]+%\\R  \\w");
    assertThat(line.at("/explained/0/rank").asInt()).isOne();
    assertThat(line.at("/explained/0/probability")).isEqualTo(line.at("/details/0/probability"));
    assertThat(line.at("/explained/0/reasons/0").asText()).contains("raises the odds");
    Run.select("--explain", "get_wether", "q").assertRefused("the nearest is \"get_weather\"");
  }

  @Test
  void aMisspeltCommandOrOptionGetsTheNearest() {
    Run.of("selct").assertRefused("the nearest is \"select\"");
    Run.of("eval", "--querys=q.csv").assertRefused("the nearest is \"--queries\"");
  }

  @Test
  void eachWarningShowsOnceForManyQueries(@TempDir Path scratch) throws Exception {
    Files.writeString(scratch.resolve("q.txt"), "zebra\nweather\ngiraffe\n");
    String script =
        "toolselect select --tools \"$TOOLS\" --provider none --exclude 'delet_*' --queries q.txt --json";
    Run run = Run.script(scratch, Map.of(), script);

    assertThat(run.err().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("warning: ").contains("delet_*", "delete_event"),
            line -> assertThat(line).startsWith("warning: no tool shares a word"));
    assertThat(run.lines())
        .extracting(line -> line.get("warnings").size())
        .containsExactly(2, 1, 2);
  }

  @Test
  void aCommandAndItsToolsAreRequired() {
    Run.of().assertRefused("Missing required subcommand");
    Run.of("select", "q").assertRefused("--tools");
    assertThat(Run.of("select", "--help").out()).contains("--top-k", "--provider");
  }

  @Test
  void outputThatIsLostIsAFailure() {
    PrintWriter closed = new PrintWriter(new StringWriter());
    closed.close();
    StringWriter err = new StringWriter();
    String[] args = {"select", "--tools", Run.TOOLS, "--provider", "none", "q"};

    assertThat(Main.run(args, closed, new PrintWriter(err))).isEqualTo(2);
    assertThat(err.toString()).contains("cannot write to stdout");
  }
}
