package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules of the protocol that the SDKs' clients do not bring out. */
@Timeout(60)
class SpecificationTest {
  static final Map<String, Object> MODERN =
      Map.of(MetaKeys.PROTOCOL_VERSION, "2026-07-28", MetaKeys.CLIENT_CAPABILITIES, Map.of());

  private final Shop shop = new Shop();

  @Test
  void anUnknownToolOrCursorIsAProtocolError() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      assertThat(wire.refusal("tools/call", Map.of("name", "photo")))
          .startsWith("-32602")
          .contains("closest are: shop__photo");
      assertThat(wire.refusal("tools/list", Map.of("cursor", "2"))).startsWith("-32602");
    }
  }

  @Test
  void aModernRequestNeedsItsVersionAndStandsAlone() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      Object meta = Map.of(MetaKeys.CLIENT_CAPABILITIES, Map.of());
      assertThat(wire.refusal("server/discover", Map.of())).startsWith("-32602");
      assertThat(wire.refusal("tools/list", Map.of("_meta", meta)))
          .startsWith("-32602")
          .contains(MetaKeys.PROTOCOL_VERSION);
      wire.send(
          "["
              + Wire.request(1, "tools/call", Map.of("name", "shop__photo", "_meta", MODERN))
              + "]");
      assertThat(wire.line()).contains("-32600", "no batches");
    }
    assertThat(shop.calls).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "2024-11-05, image text resource text",
    "2025-03-26, image audio resource text",
    "2025-06-18, image audio resource resource_link"
  })
  void contentThatTheAgreedVersionLacksBecomesText(String version, String types)
      throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      wire.ask("initialize", Map.of("protocolVersion", version));
      List<?> content = (List<?>) wire.call("shop__photo").get("content");
      assertThat(content)
          .extracting(block -> at(block, "type"))
          .isEqualTo(List.of(types.split(" ")));
      assertThat(content.toString()).contains("audio/wav", "shop://2", "resource_link");
    }
  }

  @Test
  void onlyAModernClientGetsStructuredContentThatIsNoObject() throws IOException {
    try (Wire wire = answering(call -> new CallToolResult(List.of(), false, List.of(1, 2), null))) {
      Map<String, Object> classic = wire.call("shop__photo");
      assertThat(classic).doesNotContainKey("structuredContent");
      assertThat(Wire.text(classic)).isEqualTo("[1,2]");
      assertThat(wire.ask("tools/call", Map.of("name", "shop__photo", "_meta", MODERN)))
          .containsEntry("structuredContent", List.of(1, 2));
    }
  }

  @Test
  void progressRisesEvenIfTheServersDoesNot() throws IOException {
    Function<ToolCall, CallToolResult> wavering =
        call -> {
          DoubleStream.of(0, 0, 5, 2, 7)
              .mapToObj(step -> ProgressNotification.builder("", step).build())
              .forEach(call.progress().orElseThrow());
          return Shop.text("done");
        };
    try (Wire wire = answering(wavering)) {
      wire.ask("tools/call", Map.of("name", "shop__photo", "_meta", Map.of("progressToken", 1)));
      assertThat(wire.notifications)
          .extracting(step -> (Double) at(step, "params", "progress"))
          .containsExactly(0.0, Math.nextUp(0.0), 5.0, Math.nextUp(5.0), 7.0);
    }
  }

  @Test
  void noListedSchemaAsksForAHeader() throws IOException {
    String schema =
        """
        {"type":"object","properties":{"x-mcp-header":{"type":"string"%1$s},
          "b":{"anyOf":[{"type":"number"%1$s},{"enum":[null]}]}}}""";
    shop.tools.add(Shop.tool("marked", "", schema.formatted(",\"x-mcp-header\":\"A\"")));
    try (Wire wire = new Wire(shop.gateway().mode(McpGateway.Mode.DIRECT))) {
      assertThat(at(wire.ask("tools/list", Map.of()), "tools", 5, "inputSchema"))
          .isEqualTo(Shop.json(schema.formatted("")));
    }
  }

  private Wire answering(Function<ToolCall, CallToolResult> handler) throws IOException {
    McpCatalog catalog = McpCatalog.builder().tools("shop", shop.tools, handler).build();
    return new Wire(McpGateway.builder(catalog, ToolSelectors.builder().build()));
  }
}
