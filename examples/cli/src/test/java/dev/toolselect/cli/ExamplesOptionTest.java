package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.testservers.NodePackages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ExamplesOptionTest {
  private static final String WARNING = "no tool matches 2 of its 3 entries: gone, renamed";

  @TempDir Path folder;
  private String examples;

  @BeforeEach
  void writeExamples() throws IOException {
    examples =
        write("e.json", "{\"get_weather\": [\"Take a brolly?\"], \"gone\": [], \"renamed\": []}");
  }

  private String write(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content).toString();
  }

  @Test
  void selectRanksWithThemAndWarnsOnce() throws IOException {
    Run run =
        Run.select(
            "brolly", "--examples", examples, "--provider", "none", "--top-k", "1", "--json");

    assertThat(run.tools()).containsExactly("get_weather");
    assertThat(run.err()).hasLineCount(1).contains(WARNING);
  }

  @Test
  void anEntryIsMatchedAsTheSelectorMatchesIt() throws IOException {
    String tools =
        write("t.json", "[{\"name\": \"a__b__c__d__e__get_weather\"}, {\"name\": \"x\"}]");

    Run run =
        Run.of("select", "brolly", "--tools", tools, "--examples", examples, "--provider", "none");

    assertThat(run.err()).contains("no tool matches 3 of its 3 entries");
  }

  @Test
  void evalMeasuresWithThem() throws IOException {
    String queries = write("q.jsonl", "{\"query\": \"brolly\", \"relevant\": [\"get_weather\"]}");

    Run run =
        Run.of(
            "eval",
            "--tools",
            Run.TOOLS,
            "--queries",
            queries,
            "--examples",
            examples,
            "--provider",
            "none",
            "--json");

    assertThat(run.json().at("/recallAt/1").asDouble()).isEqualTo(1);
  }

  @Test
  void indexEmbedsAgainOnlyTheToolsThatHaveThem() throws IOException {
    String store = folder.resolve("store").toString();
    Run.of("index", "--tools", Run.TOOLS, "--store", store);

    Run run =
        Run.of("index", "--tools", Run.TOOLS, "--store", store, "--examples", examples, "--json");

    assertThat(run.json().path("embedded").asInt()).isEqualTo(1);
    assertThat(run.err()).contains(WARNING);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void filterFindsAnEntryBehindAServersPrefix() throws Exception {
    write(
        "request.json",
        """
        {"model": "m", "messages": [{"role": "user", "content": "brolly"}], "tools": [
          {"type": "function", "function": {"name": "send_email"}},
          {"type": "function", "function": {"name": "mcp__sky__get_weather"}}]}
        """);

    Run run =
        Run.script(
            folder,
            Map.of(),
            "toolselect filter --examples e.json --provider none --top-k 1 < request.json");

    assertThat(run.out()).contains("get_weather").doesNotContain("send_email");
    assertThat(run.err()).containsOnlyOnce(WARNING);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theGatewaySearchesWithThem() throws Exception {
    NodePackages.folder();
    Files.copy(Path.of(Run.resource("small-server.cjs")), folder.resolve("server.cjs"));
    write(
        "mcp.json",
        "{\"mcpServers\": {\"small\": {\"command\": \"node\", \"args\": [\"server.cjs\"]}}}");
    write("e.json", "{\"echo\": [\"parrot\"], \"gone\": [], \"renamed\": []}");
    write(
        "calls",
        """
        {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"protocolVersion": \
        "2025-06-18", "capabilities": {}, "clientInfo": {"name": "t", "version": "1"}}}
        {"jsonrpc": "2.0", "id": 2, "method": "tools/call", "params": {"name": "search_tools", \
        "arguments": {"query": "parrot"}}}
        """);

    Run run =
        Run.script(
            folder,
            Map.of(),
            """
            { cat calls; until grep -q '"id":2' out && grep -q warning err; do sleep 0.1; done; } |
              toolselect gateway --config mcp.json --no-cache --examples e.json --provider none
            """);

    assertThat(run.out().lines().skip(1))
        .singleElement()
        .asString()
        .contains("small__echo")
        .doesNotContain("small__fail");
    assertThat(run.err()).containsOnlyOnce(WARNING);
  }

  @Test
  void aBadFileStopsEveryCommand() throws IOException {
    String bad = write("bad.json", "{\n\"a\": [[]]}");
    String place = "bad.json, line 2: tool \"a\"";

    Run.select("q", "--examples", bad).assertRefused(place);
    Run.of("filter", "--examples", bad).assertRefused(place);
    Run.of("page", "--tools", Run.TOOLS, "--examples", bad).assertRefused(place);
    Run.of("gateway", "--config", "c", "--examples", bad).assertRefused(place);
    Run.select("q", "--examples", "absent.json").assertRefused("no such file");
  }
}
