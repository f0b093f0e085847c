package dev.toolselect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.testservers.NodePackages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ConfigCommandsTest {
  private static final String BROKEN =
      """
        gone: {command: toolselect-no-such-program}
        keyless: {command: node, env: {KEY: '${TOOLSELECT_UNSET}'}}
      """;

  @TempDir Path folder;
  private Path server;

  @BeforeEach
  void copyTheServer() throws IOException {
    NodePackages.folder();
    server = Files.copy(Path.of(Run.resource("small-server.cjs")), folder.resolve("server.cjs"));
  }

  @Test
  void serversShowsEachOneAndFailsIfAnyDoes() throws IOException {
    Run healthy = run("", "servers");
    assertThat(healthy.status()).isZero();
    assertThat(healthy.out()).containsPattern("2 +\\d+ +small +running").contains("2 tools");

    Run mixed = run(BROKEN, "servers", "--json");
    assertThat(mixed.status()).isEqualTo(1);
    JsonNode servers = new ObjectMapper().readTree(mixed.out()).get("servers");
    assertThat(servers.findValuesAsText("state")).containsExactly("RUNNING", "FAILED", "SKIPPED");
    assertThat(Run.tools(servers.get(0))).containsExactly("small__echo", "small__fail");
    assertThat(servers.get(0).get("tokens").asInt()).isPositive();
    assertThat(servers.get(2).get("problem").asText()).contains("TOOLSELECT_UNSET");
  }

  @Test
  void callPrintsTheResultAndTellsFailureByStatus() throws IOException {
    assertThat(run(BROKEN, "call", "small__echo", "{\"text\": \"é\\n\\t\\u001b[31mb\"}"))
        .isEqualTo(new Run(0, "é\n\tb" + System.lineSeparator(), ""));
    assertThat(run("", "call", "--json", "small__echo").json().at("/content/0/text").asText())
        .isEqualTo("{}");
    assertThat(run("", "call", "small__fail").status()).isEqualTo(1);
    assertThat(run(BROKEN, "call", "gone__echo").status()).isEqualTo(1);
    run("", "call", "echo").assertRefused("the nearest are [small__echo");
    run("", "call", "--view", "safe", "small__fail").assertRefused("there is no tool named");
    for (String bad : List.of("[]", "null", "", "{} {}", "{\"a\": 1, \"a\": 2}", "{a: s3cret}")) {
      Run run = run("", "call", "small__echo", bad);
      run.assertRefused("must be one JSON object");
      assertThat(run.err()).doesNotContain("s3cret");
    }
  }

  @Test
  void otherCommandsTakeAConfigAndUseItsCache() throws IOException {
    assertThat(run(BROKEN, "select", "--provider", "none", "--json", "echo").tools())
        .containsExactly("small__echo");

    Files.delete(server);
    assertThat(run("", "tokens", "--view", "safe").out()).contains("small__echo", "1 tools");
    assertThat(run("", "servers").status()).isEqualTo(1);
    Run.of("tokens", "--config", folder.resolve("mcp.yaml").toString(), "--no-cache")
        .assertRefused("no server listed any tools");
  }

  @Test
  void validateStartsNothing() throws IOException {
    Path mark = folder.resolve("started");
    String marks = "  marks: {command: touch, args: ['%s'], colour: red}\n".formatted(mark);
    Run fine = run(marks, "validate");
    assertThat(fine.status()).isZero();
    assertThat(fine.out()).contains("2 servers can start, 0 skipped, 1 warnings");
    assertThat(run(marks, "validate", "--json").json().at("/warnings/0").asText())
        .contains("colour");
    assertThat(mark).doesNotExist();
    assertThat(run(BROKEN, "validate").status()).isEqualTo(1);
    run("  bad: {command: c, denyTools: [a]}", "validate").assertRefused("\"denyTools\"");
  }

  @Test
  void aConfigsModelFolderCountsUnlessAnOptionNamesAnother() throws IOException {
    String key = "modelFolder: no-such-model";
    run(key, "select", "echo").assertRefused("no-such-model");
    run(key, "validate").assertRefused("\"modelFolder\" is not a folder");
    assertThat(run(key, "select", "--provider", "none", "--json", "echo").tools())
        .containsExactly("small__echo");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void theGatewayFollowsItsFileAndKeepsItsFlags() throws Exception {
    Run run =
        Run.script(
            folder,
            Map.of(),
            """
            save() { echo "$1" > new; mv new mcp.yaml; }
            await() { until grep -q "$1" "$2"; do sleep 0.1; done; }
            ask() { echo '{"jsonrpc":"2.0","id":"'$1'","method":"'$2'","params":'"$3"'}'; await '"id":"'$1 out; }
            call() { ask $1 tools/call '{"name":"'$2'","arguments":{"text":"'$3'"}}'; }
            server='command: node, args: [server.cjs]'
            save "{maxResultChars: 100, servers: {a: {$server}}}"
            {
              ask hello initialize '{"protocolVersion":"2025-11-25","capabilities":{},"clientInfo":{"name":"t","version":"1"}}'
              call long a__echo $(printf '%02000d' 0)
              save "servers: {a: {$server, denyTools: [echo]}}"; await Keeping err
              call kept a__echo one
              save "servers: {a: {$server, exclude: [echo]}, b: {$server, prefix: false}}"; await Reloaded err
              call gone a__echo two
              call added echo three
              ask list tools/list {}
            } | toolselect gateway --config mcp.yaml --no-cache --provider none --mode direct --exclude '*fail'
            """);
    Map<String, String> answers = new HashMap<>();
    run.lines().forEach(line -> answers.put(line.path("id").asText(), line.toString()));
    assertThat(answers.get("long")).contains("0".repeat(50)).doesNotContain("0".repeat(101));
    assertThat(answers.get("kept")).contains("\"text\":\"one\"");
    assertThat(answers.get("gone")).doesNotContain("two");
    assertThat(answers.get("added")).contains("three");
    assertThat(answers.get("list")).contains("\"name\":\"echo\"").doesNotContain("fail");
    assertThat(run.err())
        .containsOnlyOnce("Keeping the earlier")
        .contains("denyTools", "need a restart");
  }

  @Test
  void mistakesAreRefused() throws IOException {
    run("  bad: {command: c, exlude: [a]}", "servers").assertRefused("line 4: server \"bad\"");
    run("", "servers", "--view", "x").assertRefused("the views are [safe]");
    run("", "servers", "--no-cache").assertRefused("either --cache DIR or --no-cache");
    run("", "tokens", "--tools", Run.TOOLS).assertRefused("either --tools FILE or --config FILE");
    Run.select("--view", "safe", "q").assertRefused("need --config");
  }

  @Test
  void theCacheIsInThePlatformsOwnFolder() {
    String home = folder.toString();
    String other = folder.resolve("other").toString();
    assertThat(new UserFolders(Map.of("XDG_CACHE_HOME", "relative"), "Linux", home).cache())
        .contains(folder.resolve(".cache/toolselect/mcp"));
    assertThat(new UserFolders(Map.of("HOME", home), "Mac OS X", other).cache())
        .contains(folder.resolve("Library/Caches/toolselect/mcp"));
    assertThat(new UserFolders(Map.of("LOCALAPPDATA", other), "Windows 11", home).cache())
        .contains(folder.resolve("other/toolselect/mcp"));
    assertThat(new UserFolders(Map.of(), "Linux", "?").cache()).isEmpty();
  }

  private Run run(String moreServers, String command, String... options) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("mcp.yaml"),
            """
            views: {safe: {exclude: [small__fail]}}
            mcpServers:
              small: {command: node, args: ['${workspaceFolder}/server.cjs']}
            """
                + moreServers);
    List<String> args = new ArrayList<>(List.of(command, "--config", config.toString()));
    args.addAll(List.of("--cache", folder.resolve("cache").toString()));
    args.addAll(List.of(options));
    return Run.of(args.toArray(String[]::new));
  }
}
