package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvalCommandTest {
  /** By keywords and with one tool taken: a hit, one of two, and a query that needs nothing. */
  private static final String QUERIES =
      """
      {"id": "sun", "query": "weather forecast", "relevant": ["get_weather"]}
      {"id": 7, "query": "remove a meeting", "relevant": ["delete_event", "list_events"]}
      {"query": "an email", "relevant": []}
      """;

  @TempDir Path folder;

  private Run eval(String queries, String... options) throws IOException {
    Path file = Files.writeString(folder.resolve("queries.jsonl"), queries);
    return Run.of(
        Stream.concat(
                Stream.of(
                    "eval", "--tools", Run.TOOLS, "--queries", file.toString(), "--top-k", "1"),
                Stream.of(options))
            .toArray(String[]::new));
  }

  @Test
  void jsonHasTheFiguresTheMissesAndTheSmallestTopK() throws IOException {
    Run run = eval(QUERIES, "--provider", "none", "--json", "--target-recall", "1");
    JsonNode result = new ObjectMapper().readTree(run.out());

    assertThat(run.status()).isOne();

    assertThat(result.toString())
        .startsWith("{\"queries\":3,\"scoredQueries\":2,\"recall\":0.75,\"completeShare\":0.5,")
        .contains(
            "\"recallAt\":{\"1\":0.75},\"ndcgAt\":{\"1\":1.0},\"offered\":6,\"meanTools\":1.0")
        .contains("\"fallbacks\":{},\"target\":{\"recall\":1.0,\"topK\":2,\"fallback\":null}")
        .endsWith(
            "[{\"id\":7,\"tool\":\"list_events\",\"rank\":2,\"outrankedBy\":[],\"fallback\":null}]}");
    assertThat(result.get("meanTokens").asDouble())
        .isPositive()
        .isLessThan(result.get("tokensBefore").asDouble());
    assertThat(result.at("/latencyMillis/p50").asDouble()).isPositive();
  }

  @Test
  void textShowsWhatOutrankedAMissWithTheBundledModel() throws IOException {
    String query =
        "{\"query\": \"will it \\u001b[2Jrain in Oslo\", \"relevant\": [\"send_email\"]}";

    assertThat(eval(query, "--exclude", "send_*", "--target-recall", "0.9").out())
        .startsWith("1: will it rain in Oslo")
        .contains("  missed send_email: not ranked, behind get_weather")
        .containsPattern("Recall +0.0%")
        .containsPattern("Mean tools +1.0 of 6")
        .containsPattern("Fallbacks +none")
        .containsPattern("Smallest --top-k for 0.9 +none reaches it");
  }

  @Test
  void aFallbackIsShownAndScoresNothing() throws IOException {
    String blank = "{\"query\": \" \", \"relevant\": [\"send_email\"]}\n";

    assertThat(eval(blank.repeat(22), "--provider", "none", "--target-recall", "0.5").out())
        .contains("missed send_email: fell back: the query is blank", "and 2 more")
        .containsPattern("Recall +0.0%")
        .containsPattern("Mean tools +6.0 of 6")
        .containsPattern("Fallbacks +22 BLANK_QUERY")
        .contains("unknown: a query fell back with BLANK_QUERY");
  }

  @Test
  void allToolsForWantOfAMatchAreNotAHit() throws IOException {
    String query = "{\"query\": \"zebra\", \"relevant\": [\"send_email\"]}";

    assertThat(eval(query, "--provider", "none").out())
        .contains("missed send_email: no tool matched", "1 to all tools for want of a match")
        .containsPattern("Recall +0.0%");
    JsonNode result = eval(query, "--provider", "none", "--json").json();
    assertThat(result.get("noMatches").asInt()).isOne();
    assertThat(result.at("/misses/0/noMatch").asBoolean()).isTrue();
  }

  @Test
  void refusesBadLabelsAndTargets() throws IOException {
    eval(QUERIES.replace("get_weather", "getWeather"))
        .assertRefused("\"getWeather\" in query \"sun\" (the nearest is \"get_weather\")");
    eval("{\"query\": \"hello\"}").assertRefused("\"relevant\" is missing from query \"1\"");
    eval(QUERIES, "--target-recall", "95").assertRefused("--target-recall must be from 0 to 1");
    Run.of("eval", "--tools", Run.TOOLS).assertRefused("--queries");
  }
}
