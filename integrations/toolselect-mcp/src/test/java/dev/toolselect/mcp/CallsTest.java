package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.call;
import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.odd;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.script;
import static dev.toolselect.mcp.Rig.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for a call on every transport. */
@Timeout(120)
class CallsTest {
  @TempDir Path folder;
  private HttpChild child;

  @AfterEach
  void stop() {
    if (child != null) {
      child.close();
    }
  }

  private ServerConfig.Builder over(String transport) throws IOException {
    if (transport.equals("stdio")) {
      return odd("none");
    }
    child = new HttpChild(folder, script("odd.mjs"));
    return ServerConfig.http(child.url("/mcp"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"stdio", "http"})
  void resultsAndErrorsPassWhole(String transport) throws IOException {
    try (McpCatalog catalog = catalog(over(transport))) {
      CallToolResult exact = call(catalog, "s__exact", Map.of());
      assertThat(exact.structuredContent())
          .isEqualTo(
              Map.of(
                  "whole",
                  new BigInteger("123456789012345678901234567890"),
                  "part",
                  new BigDecimal("0.10000000000000000000000001")));
      assertThat(exact.meta()).isEqualTo(Map.of("k", 1));
      assertThat(text(exact)).isEqualTo("{\"type\":\"video\",\"url\":\"v\"}");
      assertThat(ok(catalog, "s__big", Map.of("size", 21_000_000)).length()).isEqualTo(21_000_000);
      assertThat(failed(catalog, "s__refuse", Map.of())).contains("-32602", "no such city", "Oslo");
      assertThat(failed(catalog, "s__echo", Map.of("text", new Object()))).contains("not JSON");

      Map<String, Object> meta =
          Map.of(
              "trace",
              "t1",
              "progressToken",
              "theirs",
              "io.modelcontextprotocol/protocolVersion",
              "x");
      assertThat(text(catalog.call(ToolCall.of("s__meta", Map.of()).withMeta(meta))))
          .contains("t1")
          .doesNotContain("theirs", "protocolVersion");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stdio", "http"})
  void theServersRequestsAreAnsweredAndItsChangesFollowed(String transport) throws IOException {
    try (McpCatalog catalog = catalog(over(transport))) {
      assertThat(ok(catalog, "s__ask")).isEqualTo("[{},{\"roots\":[]},-32601]");

      Set<String> heard = ConcurrentHashMap.newKeySet();
      catalog.onChange(() -> heard.addAll(names(catalog)));
      ok(catalog, "s__add", Map.of("name", "fresh", "announce", true));
      eventually(() -> heard.contains("s__fresh"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stdio", "http"})
  void anInterruptCancelsTheCall(String transport) throws IOException {
    try (McpCatalog catalog = catalog(over(transport))) {
      CallToolResult result =
          catalog.call(
              ToolCall.of("s__never", Map.of())
                  .withProgress(progress -> Thread.currentThread().interrupt()));
      assertThat(Thread.interrupted()).isTrue();
      assertThat(text(result)).contains("cancelled");
      eventually(() -> ok(catalog, "s__seen").matches(".*\"never (\\d+)\".*\"cancelled \\1\".*"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stdio", "http"})
  void progressExtendsTheTimeoutAndSilenceCancels(String transport) throws IOException {
    try (McpCatalog catalog = catalog(over(transport).callTimeout(Duration.ofSeconds(2)))) {
      CompletableFuture<String> silent =
          CompletableFuture.supplyAsync(() -> failed(catalog, "s__never", Map.of()));
      ToolCall slow =
          ToolCall.of("s__slow", Map.of("steps", 50))
              .withProgress(
                  progress -> {
                    throw new IllegalStateException("a broken listener");
                  });
      assertThat(catalog.call(slow).isError()).isNull();
      assertThat(silent.join()).contains("callTimeout");
      eventually(() -> ok(catalog, "s__seen").matches(".*\"never (\\d+)\".*\"cancelled \\1\".*"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stdio", "http"})
  void aMessageOverTheLimitFailsOnlyThatCall(String transport) throws IOException {
    try (McpCatalog catalog = catalog(over(transport).maxMessageBytes(1 << 20))) {
      String tool = transport.equals("stdio") ? "s__endless" : "s__big";
      assertThat(failed(catalog, tool, Map.of("size", 1 << 20))).contains("maxMessageBytes");
      ok(catalog, "s__pid");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stdio", "http"})
  void closingEndsCallsAndThreads(String transport) throws IOException {
    String server = "counted-" + transport; // Tells its threads from those of other tests.
    McpCatalog catalog = McpCatalog.builder().server(server, over(transport).build()).build();
    ok(catalog, server + "__pid");
    assertThat(threads(server)).isNotEmpty().allMatch(Thread::isDaemon);

    CallToolResult cut =
        catalog.call(
            ToolCall.of(server + "__never", Map.of()).withProgress(progress -> catalog.close()));
    assertThat(cut.isError()).isTrue();
    assertThat(failed(catalog, server + "__pid", Map.of())).contains("closed");
    eventually(() -> threads(server).isEmpty());
  }

  private static List<Thread> threads(String server) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().contains('"' + server + '"'))
        .toList();
  }
}
