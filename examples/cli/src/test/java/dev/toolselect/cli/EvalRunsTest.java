package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.ToolReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvalRunsTest {
  /** By keywords: a hit, a tool that is left out, an unknown tool, and no match. */
  private static final String RUNS =
      run("sun", "weather forecast", "get_weather")
          + run("mail", "weather forecast", "send_email")
          + run("odd", "weather forecast", "fly")
          + run("zoo", "zebra", "get_weather");

  @TempDir Path folder;

  private static String run(String id, String message, String tool) {
    return ("{'id':'%s','messages':[{'role':'user','content':'%s'},"
            + "{'role':'assistant','tool_calls':[{'function':{'name':'%s'}}]}]}\n")
        .formatted(id, message, tool)
        .replace('\'', '"');
  }

  private Run eval(String runs, String... options) throws IOException {
    String file = Files.writeString(folder.resolve("runs.jsonl"), runs).toString();
    return Run.of(
        Stream.concat(
                Stream.of("eval", "--tools", Run.TOOLS, "--runs", file, "--provider", "none"),
                Stream.of(options))
            .toArray(String[]::new));
  }

  @Test
  void textNamesEachMissAndItsCause() throws IOException {
    assertThat(eval(RUNS, "--top-k", "1", "--target-recall", "0.25").out())
        .startsWith("run mail, step 1: missed send_email: not selected")
        .contains("run odd, step 1: missed fly: not in the tool list")
        .contains("run zoo, step 1: missed get_weather: no tool matched")
        .containsPattern("First calls whose tool was sent +25.0% of 4")
        .containsPattern("Runs with every tool +25.0%")
        .contains("1 to all tools for want of a match; their calls count as misses, though 1 had")
        .containsPattern("Calls of tools not in the list +1;")
        .containsPattern("Smallest --top-k for 0.25 +1");
  }

  @Test
  void jsonHasTheFiguresAndTheMisses() throws IOException {
    Run run = eval(RUNS, "--top-k", "1", "--json", "--target-recall", "1");
    String line = run.out().strip();

    assertThat(run.status()).isOne();

    assertThat(line.replace('"', '\''))
        .startsWith(
            "{'runs':4,'scoredRuns':4,'steps':4,'firstCalls':4,'sentShare':0.25,'wholeShare':0.25,"
                + "'offered':6,'meanTools':2.25,")
        .contains("'noMatches':1,'fallbacks':{},'target':{'wholeShare':1.0,'topK':null,")
        .endsWith(
            "{'run':'zoo','step':1,'tool':'get_weather','cause':'NO_MATCH','sent':true,'fallback':null,'outrankedBy':[]}]}")
        .contains(
            "'cause':'NOT_SELECTED','sent':false,'fallback':null,'outrankedBy':['get_weather']");
  }

  @Test
  void theBillSaysWhichWayPaysAtTheGivenPrices() throws IOException {
    assertThat(eval(RUNS, "--top-k", "1", "--cache-read", "0", "--min-cache-tokens", "0").out())
        .containsPattern("6.0 +75.0% +75.0% +0 +0 +all tools")
        .containsPattern("Runs in view, with those that got all tools +50.0%")
        .containsPattern("50.0% +1 +0 +remove")
        .contains("Filtering does not pay");
    String many =
        "["
            + IntStream.range(0, 200)
                .mapToObj(i -> "{\"name\":\"do_w" + i + "\"}")
                .collect(Collectors.joining(","))
            + "]";
    String tools = Files.writeString(folder.resolve("many.json"), many).toString();
    String runs =
        Files.writeString(folder.resolve("one.jsonl"), run("a", "w7", "do_w7")).toString();
    assertThat(
            Run.of(
                    "eval",
                    "--tools",
                    tools,
                    "--runs",
                    runs,
                    "--provider",
                    "none",
                    "--cache-read",
                    "1")
                .out())
        .contains("The cheapest is", "fixed list", "SEARCHES");
    assertThat(eval(RUNS, "--cache-write", "2", "--json").json().get("bill").toString())
        .contains("\"cacheWrite\":2.0", "\"cheapest\":", "{\"delivery\":\"APPEND\",\"cost\":");
    assertThat(eval(RUNS, "--no-bill", "--json").json().has("bill")).isFalse();
    eval(RUNS, "--cache-read", "-1").assertRefused("cacheRead");
  }

  @Test
  void refusesABadLineByItsNumberAndTwoSources() throws IOException {
    eval(RUNS + "\n{\"query\": \"hi\"}").assertRefused("line 6: the key \"messages\" is missing");
    eval(RUNS, "--queries", "other.jsonl").assertRefused("either --queries FILE or --runs FILE");
  }

  @Test
  void thePresetKeepsItsOwnSizeUnlessOneIsGiven() throws IOException {
    String query = "email the weather forecast and remove a meeting";
    List<ToolDefinition> tools = ToolReader.create().read(Path.of(Run.TOOLS));

    assertThat(Run.select("--for-agents", "--provider", "none", "--json", query).tools())
        .isEqualTo(names(ToolSelectors.forAgents(), query, tools));
    assertThat(
            Run.select("--for-agents", "--top-k", "1", "--provider", "none", "--json", query)
                .tools())
        .isEqualTo(names(ToolSelectors.forAgents().topK(1), query, tools));
    assertThat(eval(RUNS, "--for-agents", "--json").json().get("runs").asInt()).isEqualTo(4);
    assertThat(Run.of("filter", "--help").out()).contains("--for-agents");
  }

  private static List<String> names(
      ToolSelectors.Builder selector, String query, List<ToolDefinition> tools) {
    return selector.build().select(query, tools).stream().map(ToolDefinition::name).toList();
  }
}
