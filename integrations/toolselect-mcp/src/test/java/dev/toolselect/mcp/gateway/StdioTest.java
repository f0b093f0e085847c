package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.at;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class StdioTest {
  private final Shop shop = new Shop();

  @Test
  void eachClassicVersionIsAgreedAndAnUnknownOneGetsTheNewest() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      for (String version : List.of("2024-11-05", "2025-03-26", "2025-06-18", "2025-11-25")) {
        assertThat(wire.ask("initialize", Map.of("protocolVersion", version)))
            .containsEntry("protocolVersion", version);
      }
      assertThat(wire.ask("initialize", Map.of("protocolVersion", "1")))
          .containsEntry("protocolVersion", "2025-11-25");
    }
  }

  @Test
  void eachBadLineGetsAnErrorAndTheNextIsServed() throws IOException {
    Map<String, Integer> codes =
        Map.of(
            "{not json",
            -32700,
            "[".repeat(100_000),
            -32700,
            "[]",
            -32600,
            "{\"jsonrpc\":\"2.0\",\"id\":null,\"method\":\"ping\"}",
            -32600,
            "x".repeat(StdioConnection.MAX_LINE + 1),
            -32600,
            Wire.request(1, "tasks/list", Map.of()),
            -32601,
            Wire.request(1, "tools/call", Map.of()),
            -32602,
            Wire.request(
                1, "tools/list", Map.of("_meta", Map.of(MetaKeys.PROTOCOL_VERSION, "2099-01-01"))),
            -32022);
    try (Wire wire = new Wire(shop.gateway())) {
      for (Map.Entry<String, Integer> bad : codes.entrySet()) {
        wire.send(bad.getKey());
        assertThat(at(wire.next(), "error", "code")).isEqualTo(bad.getValue());
        assertThat(wire.ask("ping", Map.of())).isEmpty();
      }
    }
  }

  @Test
  void aByteOrderMarkBlankLinesWindowsLineEndsAndNoLastLineEndAreRead() throws IOException {
    String input =
        "\uFEFF"
            + Wire.request(1, "ping", null)
            + "\r\n\r\n\n"
            + Wire.request(2, "tools/list", null);
    assertThat(served(input)).extracting(answer -> answer.get("id")).containsExactly(1, 2);
  }

  @Test
  void aBatchGetsOneAnswer() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      wire.send(
          List.of(
                  Wire.request(1, "ping", null),
                  Wire.request(null, "notifications/initialized", null),
                  Wire.request(2, "tools/list", null))
              .toString());
      assertThat((List<?>) Json.unquoted(wire.line()))
          .extracting(answer -> at(answer, "id"))
          .isEqualTo(List.of(1, 2));
    }
  }

  @Test
  void requestsThatCameBeforeTheEndOfTheInputAreAnswered() throws IOException {
    String input =
        IntStream.range(0, 600)
            .mapToObj(i -> Wire.request(i, "tools/call", Map.of("name", "shop__refund_order")))
            .collect(Collectors.joining("\n"));
    assertThat(served(input))
        .hasSize(600)
        .doesNotHaveDuplicates()
        .allMatch(answer -> answer.containsKey("result"));
  }

  @Test
  void aCallThatOutlastsTheInputIsInterruptedAndGetsAnError() throws Exception {
    assertThat(served(Wire.request(1, "tools/call", Map.of("name", "shop__wait"))))
        .singleElement()
        .matches(answer -> answer.containsKey("error"));
    shop.interrupted.acquire();
  }

  @Test
  void beyondTheThreadsAndTheQueueACallIsRefused() throws Exception {
    try (Wire wire = new Wire(shop.gateway())) {
      int room = GatewayRuntime.MAX_RUNNING + 1024;
      for (int i = 0; i <= room; i++) {
        wire.send(Wire.request(i, "tools/call", Map.of("name", "shop__wait")));
      }
      assertThat(wire.line()).contains("\"id\":" + room, "too busy");
      shop.started.acquire(GatewayRuntime.MAX_RUNNING);
      assertThat(shop.calls).hasSize(GatewayRuntime.MAX_RUNNING);
      shop.release.countDown();
      for (int i = 0; i < room; i++) {
        assertThat(wire.line()).contains("arrived");
      }
    }
  }

  @Test
  void aClientThatFallsBehindLosesProgressButNotItsAnswer() throws Exception {
    int steps = 20_000; // More than the pipe and the outbox hold.
    McpCatalog catalog =
        McpCatalog.builder()
            .tools(
                "shop",
                shop.tools,
                call -> {
                  IntStream.range(0, steps)
                      .mapToObj(step -> ProgressNotification.builder("", step).build())
                      .forEach(call.progress().orElseThrow());
                  shop.started.release();
                  return Shop.text("done");
                })
            .build();
    try (Wire wire = new Wire(McpGateway.builder(catalog, ToolSelectors.builder().build()))) {
      wire.send(
          Wire.request(
              1, "tools/call", Map.of("name", "shop__wait", "_meta", Map.of("progressToken", 1))));
      shop.started.acquire();
      int heard = 0;
      while (!wire.next().containsKey("result")) {
        heard++;
      }
      assertThat(heard).isBetween(1_024, steps - 1);
    }
  }

  private List<Map<String, Object>> served(String input) throws IOException {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    shop.gateway().build().serveStdio(new ByteArrayInputStream(input.getBytes(UTF_8)), output);
    return output.toString(UTF_8).lines().map(Shop::json).toList();
  }
}
