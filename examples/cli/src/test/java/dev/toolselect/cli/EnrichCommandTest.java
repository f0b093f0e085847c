package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.testservers.NodePackages;
import dev.toolselect.testservers.WritingModel;
import dev.toolselect.testservers.WritingModel.Asked;
import dev.toolselect.testservers.WritingModel.Served;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnrichCommandTest {
  @TempDir Path folder;

  private Path file() {
    return folder.resolve("examples.json");
  }

  private List<String> arguments(String tools, WritingModel model, String... more) {
    return Stream.concat(
            Stream.of(
                "enrich",
                "--tools",
                tools,
                "--examples",
                file().toString(),
                "--chat-model",
                "writer",
                "--chat-url",
                model.baseUrl()),
            Stream.of(more))
        .toList();
  }

  private Run enrich(WritingModel model, String... more) {
    return Run.of(arguments(Run.TOOLS, model, more).toArray(String[]::new));
  }

  private static Served good(Asked asked) {
    return Served.queries(
        Map.of("en", IntStream.range(0, 7).mapToObj(i -> asked.tool() + " please " + i).toList()));
  }

  @Test
  void runsThroughRateLimitsAndBadAnswersAndThenAsksNothing() throws Exception {
    WritingModel.Author flaky =
        asked ->
            switch (asked.attempt()) {
              case 1 -> new Served(429, "slow down", Map.of("Retry-After", "0.01"));
              case 2 -> Served.text("<html>garbage");
              case 3 -> new Served(503, "overloaded", Map.of("retry-after-ms", "5"));
              case 4 -> Served.text(good(asked).text().substring(0, 40));
              default -> Served.text("Sure!\n```json\n" + good(asked).text() + "\n```");
            };
    try (WritingModel model = WritingModel.start(flaky)) {
      Run first = enrich(model);
      assertThat(first.status()).as(first.out() + first.err()).isZero();
      assertThat(first.out())
          .startsWith("6 of 6 tools to ask about: expect ")
          .contains("6 written");
      assertThat(model.received()).hasSize(30);
      assertThat(ToolExamples.read(file()).queries("get_order")).hasSize(5);

      assertThat(enrich(model).out()).isEqualToIgnoringNewLines("All 6 tools are up to date");
      assertThat(model.received()).hasSize(30);
    }
  }

  @Test
  void aKilledRunLosesNoAnswer() throws Exception {
    CountDownLatch stuck = new CountDownLatch(2);
    WritingModel.Author stalling =
        asked -> {
          if (asked.attempt() == 1
              && List.of("get_weather", "list_events").contains(asked.tool())) {
            stuck.countDown();
            Thread.currentThread().join();
          }
          return good(asked);
        };
    try (WritingModel model = WritingModel.start(stalling)) {
      Path log = folder.resolve("log");
      ProcessBuilder builder =
          new ProcessBuilder(
              Stream.concat(
                      Stream.of(
                          System.getProperty("java.home") + "/bin/java",
                          "-XX:TieredStopAtLevel=1",
                          Main.class.getName()),
                      arguments(Run.TOOLS, model, "--concurrency", "2").stream())
                  .toList());
      builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
      builder.environment().put("OPENAI_API_KEY", "sesame");
      Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
      try {
        assertThat(stuck.await(2, TimeUnit.MINUTES)).isTrue();
      } finally {
        process.destroyForcibly().waitFor();
      }
      assertThat(Files.readString(log)).contains("input tokens").doesNotContain("sesame");
      assertThat(model.received()).extracting(Asked::authorization).containsOnly("Bearer sesame");
      assertThat(ToolExamples.read(file()).names()).containsExactly("delete_event", "get_order");

      assertThat(enrich(model).out()).startsWith("4 of 6 tools");
      assertThat(model.received()).hasSize(8);
      assertThat(ToolExamples.read(file()).names()).hasSize(6);
      assertThat(folder.toFile().list()).containsExactlyInAnyOrder("examples.json", "log");
    }
  }

  private void writeTools(String name, int count) throws Exception {
    Files.writeString(
        folder.resolve(name + ".json"),
        IntStream.range(0, count)
            .mapToObj(i -> "{\"name\": \"" + name + i + "\"}")
            .collect(Collectors.joining(",", "[", "]")));
  }

  private static String command(WritingModel model) {
    return "toolselect enrich --examples kept/e.json --chat-model m --chat-url " + model.baseUrl();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void twoProcessesOnOneFileLoseNothing() throws Exception {
    writeTools("a", 100);
    writeTools("b", 100);
    CountDownLatch both = new CountDownLatch(8);
    WritingModel.Author together =
        asked -> {
          both.countDown();
          both.await(2, TimeUnit.MINUTES);
          return good(asked);
        };
    try (WritingModel model = WritingModel.start(together)) {
      String script = "%s --tools a.json & %1$s --tools b.json; wait".formatted(command(model));

      Run run = Run.script(folder, Map.of(), script);

      assertThat(run.out().lines()).filteredOn(line -> line.startsWith("100 written")).hasSize(2);
    }
    assertThat(ToolExamples.read(folder.resolve("kept/e.json")).names().size()).isEqualTo(200);
    assertThat(folder.resolve("kept").toFile().list()).containsExactly("e.json");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskNamesTheFileAndCostsNoAnswer() throws Exception {
    writeTools("a", 30);
    try (WritingModel model = WritingModel.start(EnrichCommandTest::good)) {
      String enrich = command(model) + " --tools a.json --concurrency 1";

      Run full = Run.script(folder, Map.of(), "ulimit -f 8; " + enrich);

      assertThat(full.status()).isEqualTo(2);
      assertThat(full.err()).contains("kept/e.json", "File too large");
      assertThat(Run.script(folder, Map.of(), enrich).status()).isZero();
      assertThat(model.received()).hasSize(30);
    }
    assertThat(folder.resolve("kept").toFile().list()).containsExactly("e.json");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "description": ""      | --view=few
          "disabled": true       | --no-cache
          "exclude": ["fail"]    | --no-cache
          "cwd": "absent"        | --view=one
          "prefix": false        | --view=one
          """)
  void entriesOfToolsThatAConfigDoesNotShowAreNotGone(String setting, String option)
      throws Exception {
    NodePackages.folder();
    String server =
        "\"command\": \"node\", \"args\": [%s]"
            .formatted(TextNode.valueOf(Run.resource("small-server.cjs")));
    Path config = folder.resolve("mcp.json");
    Files.writeString(
        config,
        """
        {"mcpServers": {"one": {%s}, "two": {%1$s, %s}},
         "views": {"few": {"include": ["*__echo"]}, "one": {"include": ["one__*"]}}}
        """
            .formatted(server, setting));
    Files.writeString(file(), "{\"two__fail\": [\"mine\"], \"one__old\": [\"x\"]}");
    try (WritingModel model = WritingModel.start(EnrichCommandTest::good)) {
      List<String> command = new ArrayList<>(arguments(config.toString(), model, "--json"));
      command.set(1, "--config");
      command.addAll(Stream.of(option, "--no-cache").distinct().toList());

      command.add("--prune");
      assertThat(Run.of(command.toArray(String[]::new)).json().path("gone"))
          .hasToString("[\"one__old\"]");
    }
    assertThat(ToolExamples.read(file()).names()).doesNotContain("one__old");
    assertThat(ToolExamples.read(file()).queries("two__fail")).containsExactly("mine");
  }

  @Test
  void failuresAndInventedNamesAreReportedByTool() throws Exception {
    WritingModel.Author author =
        asked ->
            switch (asked.tool()) {
              case "send_email" -> Served.text("No.");
              case "get_order" ->
                  Served.text(
                      "{\"queries\": [\"Where is it?\"], \"prerequisites\": [\"\\u001b[2Jlog_in\"]}");
              default -> good(asked);
            };
    try (WritingModel model = WritingModel.start(author)) {
      Run run = enrich(model);

      assertThat(run.status()).isEqualTo(1);
      assertThat(run.out())
          .contains(
              "send_email: failed: the answer holds no JSON", "get_order: left out", "1 remaining")
          .doesNotContain("\u001b");
      JsonNode again = new ObjectMapper().readTree(enrich(model, "--json").out());
      assertThat(again.path("remaining").toString()).isEqualTo("[\"send_email\"]");
      assertThat(again.at("/failures/send_email").asText()).contains("3 tries");
    }
  }

  @Test
  void aDryRunNeedsNoModelAndWritesNothing() throws Exception {
    JsonNode plan =
        Run.of(
                "enrich",
                "--tools",
                Run.TOOLS,
                "--examples",
                file().toString(),
                "--dry-run",
                "--json",
                "--provider",
                "bundled")
            .json();

    assertThat(plan.path("tools")).hasSize(6);
    assertThat(plan.path("inputTokens").asInt()).isBetween(6 * 300, 6 * 1_000);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void heldBackQueriesGiveAFigureThatIsSaidToFlatter() throws Exception {
    String[] eval = {
      "eval",
      "--tools",
      Run.TOOLS,
      "--examples",
      file().toString(),
      "--held-back",
      "--provider",
      "none"
    };
    try (WritingModel model = WritingModel.start(EnrichCommandTest::good)) {
      enrich(model);
      Run.of(eval).assertRefused("--hold-back");
      Files.delete(file());
      enrich(model, "--hold-back", "2");
    }

    assertThat(Run.of(eval).out()).contains("12, of which 12", "model-written", "flatter");
  }

  @Test
  void badOptionsAreRefusedBeforeAnyRequest() throws Exception {
    try (WritingModel model = WritingModel.start(EnrichCommandTest::good)) {
      enrich(model, "--language", "Klingonese").assertRefused("such as de");
      enrich(model, "--concurrency", "0").assertRefused("from 1 to 64");
      Run.of("enrich", "--tools", Run.TOOLS, "--examples", "e").assertRefused("--chat-model");
      Files.copy(Path.of(Run.TOOLS), file());
      enrich(model).assertRefused("examples.json, line");
      assertThat(file()).hasSameBinaryContentAs(Path.of(Run.TOOLS));
      assertThat(model.received()).isEmpty();
    }
  }

  /** A set's file has five English requests for a tool, and then two in each further language. */
  @ParameterizedTest
  @CsvSource({
    "restbench, en",
    "livemcpbench, en",
    "api-bank, en",
    "tau-airline, en",
    "home-assistant, en de es ru zh"
  })
  void theBenchmarksExamplesComeThroughUnchanged(String set, String tags) throws Exception {
    String data = System.getenv("TOOLSELECT_DATA");
    assumeTrue(data != null && !data.isBlank(), "TOOLSELECT_DATA does not name the data folder");
    ToolExamples source = ToolExamples.read(Path.of(data, set, "examples.json"));
    List<String> languages = List.of(tags.split(" "));
    WritingModel.Author replay =
        asked -> {
          List<String> all = source.queries(asked.tool());
          Map<String, List<String>> queries = new HashMap<>(Map.of("en", all.subList(0, 5)));
          for (int i = 1; i < languages.size(); i++) {
            queries.put(languages.get(i), all.subList(3 + 2 * i, 5 + 2 * i));
          }
          return Served.queries(queries);
        };
    try (WritingModel model = WritingModel.start(replay)) {
      String tools = Path.of(data, set, "tools.json").toString();
      String[] command =
          arguments(tools, model, "--language", String.join(",", languages)).toArray(String[]::new);

      assertThat(Run.of(command).status()).isZero();
      assertThat(Run.of(command).out()).contains("up to date");
      assertThat(model.received()).hasSameSizeAs(source.names());
    }
    ToolExamples written = ToolExamples.read(file());
    assertThat(written.names())
        .isEqualTo(source.names())
        .allSatisfy(tool -> assertThat(written.queries(tool)).isEqualTo(source.queries(tool)));
  }
}
