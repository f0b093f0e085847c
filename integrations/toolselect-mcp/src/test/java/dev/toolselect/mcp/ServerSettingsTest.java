package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.gateway.McpGateway;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ServerSettingsTest {

  /**
   * Has the tools that it is given. Each answers with the process id, once the file "after" exists.
   * It notes each start in the folder that STARTS names.
   */
  private static final String SERVER =
      """
      const fs = require('fs'), tools = process.argv.slice(1).map(name => ({name, description: 'A note', inputSchema: {type: 'object'}}));
      if (process.env.STARTS) fs.writeFileSync(process.env.STARTS + '/' + process.pid, '');
      require('readline').createInterface({input: process.stdin}).on('line', async line => {
        const {id, method, params} = JSON.parse(line), after = params?.arguments?.after;
        if (after) fs.writeFileSync(after + '.asked', '');
        while (after && !fs.existsSync(after)) await new Promise(go => setTimeout(go, 10));
        const result = method == 'initialize' ? {protocolVersion: '2025-06-18', capabilities: {tools: {}}}
          : method == 'tools/list' ? {tools} : {content: [{type: 'text', text: '' + process.pid}]};
        if (id !== undefined) console.log(JSON.stringify({jsonrpc: '2.0', id, result}));
      });""";

  private static ServerConfig.Builder server(String... tools) {
    List<String> arguments = new ArrayList<>(List.of("-e", SERVER));
    arguments.addAll(List.of(tools));
    return Rig.node(arguments.toArray(String[]::new));
  }

  private static List<Map<String, Object>> search(McpCatalog catalog, String query) {
    var tool =
        McpGateway.builder(catalog, ToolSelectors.builder().build())
            .build()
            .statelessToolSpecifications()
            .get(0);
    var result =
        tool.callHandler()
            .apply(null, new CallToolRequest("search_tools", Map.of("query", query), null));
    return ((List<?>) Json.members(Json.unquoted(text(result))).get("tools"))
        .stream().map(Json::members).toList();
  }

  @Test
  void bareNamesThatCouldCollideKeepTheirPrefixAndTheirRestrictions() {
    try (McpCatalog catalog =
        McpCatalog.builder()
            .server("a", server("own", "both", "b__later", "wipe").unprefixed(true).build())
            .server("b", server("both", "wipe").unprefixed(true).build())
            .shaping(Shaping.builder().exclude("wipe").build())
            .build()) {
      assertThat(names(catalog)).containsExactly("own", "a__both", "a__b__later", "b__both");
      assertThat(ok(catalog, "own"))
          .isEqualTo(ok(catalog, "a__both"))
          .isNotEqualTo(ok(catalog, "b__both"));
    }
  }

  @Test
  void aServersDescriptionIsRankedButNotSentAndItsLimitHolds() {
    try (McpCatalog catalog =
        McpCatalog.builder()
            .server(
                "a", server("x", "y", "z").description("Gardening diaries").searchLimit(2).build())
            .server("b", server("x", "y", "z").build())
            .build()) {
      assertThat(search(catalog, "gardening z"))
          .startsWith(
              Map.of(
                  "name", "a__z", "description", "A note", "inputSchema", Map.of("type", "object")))
          .extracting(tool -> tool.get("name"))
          .hasSize(3)
          .contains("a__z", "b__z");
    }
  }

  @Test
  void anUpdateKeepsUnchangedServersAndLetsCallsFinish(@TempDir Path folder) {
    Path go = folder.resolve("go");
    Shaping all = Shaping.builder().build();
    McpCatalog catalog =
        McpCatalog.builder()
            .server("kept", server("x", "y").build())
            .server("gone", server("x").build())
            .view("v", all)
            .build();
    String kept = ok(catalog, "kept__x");
    try (catalog) {
      McpCatalog view = catalog.view("v");
      var slow =
          CompletableFuture.supplyAsync(() -> ok(view, "gone__x", Map.of("after", go.toString())));
      eventually(() -> Files.exists(folder.resolve("go.asked")));
      McpCatalog.Builder next =
          McpCatalog.builder()
              .server("kept", server("x", "y").build())
              .server("new", server("x").build());

      assertThatIllegalArgumentException()
          .isThrownBy(() -> catalog.update(next))
          .withMessageContaining("\"v\"");
      assertThat(names(view)).containsExactly("kept__x", "kept__y", "gone__x");

      catalog.update(next.view("v", Shaping.builder().exclude("*y").build()));
      assertThat(names(view)).containsExactly("kept__x", "new__x");
      assertThat(ok(view, "kept__x")).isEqualTo(kept);
      assertThat(go.toFile().mkdir()).isTrue();
      String gone = slow.join();
      eventually(() -> !Rig.runs(gone));
    }
    assertThat(Rig.runs(kept)).isFalse();
    assertThatIllegalStateException().isThrownBy(() -> catalog.update(McpCatalog.builder()));
  }

  @Test
  void anEagerServerStartsAlthoughItsToolsAreCached(@TempDir Path cache) {
    for (int run = 0; run < 2; run++) {
      try (McpCatalog catalog =
          McpCatalog.builder().cache(cache).server("s", server("x").eager(true).build()).build()) {
        assertThat(names(catalog)).containsExactly("s__x");
        eventually(() -> Rig.status(catalog).state() == ServerStatus.State.RUNNING);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"STOP", "KILL"})
  @DisabledOnOs(org.junit.jupiter.api.condition.OS.WINDOWS)
  void aPingedServerThatStopsAnsweringIsStartedAgainUnasked(String signal, @TempDir Path starts)
      throws Exception {
    try (McpCatalog catalog =
        Rig.catalog(
            server("x")
                .env(Map.of("STARTS", starts.toString()))
                .pingInterval(Duration.ofMillis(50))
                .startTimeout(Duration.ofSeconds(3)))) {
      String first = ok(catalog, "s__x");

      assertThat(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + first).start().waitFor())
          .isZero();

      // The status says RUNNING until the old process is missed, so a new one must come first.
      eventually(() -> starts.toFile().list().length > 1);
      eventually(
          () -> !Rig.runs(first) && Rig.status(catalog).state() == ServerStatus.State.RUNNING);
      assertThat(ok(catalog, "s__x")).isNotEqualTo(first);
    }
  }
}
