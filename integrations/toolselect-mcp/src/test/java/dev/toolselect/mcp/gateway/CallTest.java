package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.at;
import static dev.toolselect.mcp.gateway.Wire.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.shared.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class CallTest {
  private final Shop shop = new Shop();

  @Test
  void resultsPassThroughWhole() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      assertThat(wire.call("call_tool", "name", "shop__photo")).isEqualTo(Shop.json(Shop.PHOTO));
      assertThat(wire.fault("call_tool", "name", "shop__broken")).isEqualTo("out of stock");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {Shop.ODD_TEXT, "a\nb\r\u2028\0", "half \ud83d of a pair"})
  void argumentsMayBeAnObjectOrItsJsonText(String text) throws IOException {
    Map<String, Object> arguments = Map.of("text", text);
    try (Wire wire = new Wire(shop.gateway())) {
      for (Object form : List.of(arguments, Json.sdkText(arguments))) {
        assertThat(text(wire.call("call_tool", "name", "shop__echo", "arguments", form)))
            .isEqualTo(text);
      }
    }
  }

  @Test
  void wrongArgumentsGetTheFaultAndTheSchemaAndRunNothing() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      assertThat(wire.fault("call_tool", "name", "shop__echo", "arguments", Map.of("text", 5)))
          .contains("arguments.text must be of type", "\"required\":[\"text\"]");
      assertThat(wire.fault("shop__echo")).contains("arguments.text is required");
      assertThat(wire.fault("call_tool", "name", "shop__photo", "arguments", "{oops"))
          .contains("must be a JSON object");
      assertThat(wire.fault("call_tool", "name", "shop__photo", "dry_run", true))
          .contains("\"dry_run\"", "inside");
      assertThat(wire.fault("call_tool")).contains("name must be");
    }
    assertThat(shop.calls).isEmpty();
  }

  @Test
  void anUnknownNameGetsTheClosestButNoExcludedOne() throws IOException {
    shop.tools.add(Shop.tool("refund_all", "Pays everything back"));
    try (Wire wire = new Wire(shop.gateway(Shaping.builder().exclude("shop__refund_all")))) {
      for (String name : List.of("shop__refund_all", "refundOrder", "order_refund")) {
        assertThat(wire.fault("call_tool", "name", name).split("closest are: ", -1)[1])
            .startsWith("shop__refund_order")
            .doesNotContain("refund_all");
      }
      assertThat(wire.fault("call_tool", "name", "zzzz"))
          .isEqualTo("There is no tool named \"zzzz\".");
    }
    assertThat(shop.calls).isEmpty();
  }

  @Test
  void aToolWithAMetaToolsNameIsReachableInEachMode() throws IOException {
    Shaping.Builder clash =
        Shaping.builder().rename("shop__refund_order", "search_tools").alwaysExpose("*refund*");
    try (Wire search = new Wire(shop.gateway(clash));
        Wire direct = new Wire(shop.gateway(clash).mode(McpGateway.Mode.DIRECT))) {
      assertThat(search.list()).containsExactly("search_tools", "call_tool");
      assertThat(search.read("search_tools", "query", "money")).containsKey("tools");
      assertThat(text(search.call("call_tool", "name", "search_tools"))).isEqualTo("refund_order");
      assertThat(text(direct.call("search_tools"))).isEqualTo("refund_order");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"properties\":{\"a\":{\"type\":\"int\"}}}",
        "{\"properties\":{\"a\":{\"$ref\":\"#/missing\"}}}",
        "{\"properties\":{\"b\":{\"pattern\":\"[[\"}}}",
        "{\"$ref\":\"#\"}",
        "{\"$schema\":\"http://json-schema.org/draft-07/schema#\",\"properties\":{\"b\":{\"format\":\"uuid\"}}}",
        "{}"
      })
  void aSchemaInDoubtDoesNotBlockTheCall(String schema) throws IOException {
    shop.tools.add(Shop.tool("odd", "Odd", schema));
    try (Wire wire = new Wire(shop.gateway().mode(McpGateway.Mode.DIRECT))) {
      assertThat(text(wire.call("shop__odd", "a", 1, "b", "x"))).isEqualTo("odd");
      assertThat(at(wire.ask("tools/list", Map.of()), "tools", 5, "inputSchema", "type"))
          .isEqualTo("object");
    }
  }

  @Test
  void nothingThatASchemaPointsToIsFetched() throws IOException {
    AtomicInteger fetches = new AtomicInteger();
    HttpServer other =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    other.createContext(
        "/",
        exchange -> {
          fetches.incrementAndGet();
          exchange.close();
        });
    other.start();
    String url = "http://localhost:" + other.getAddress().getPort() + "/s";
    List<String> schemas =
        List.of(
            "{\"$schema\":\"%s\"}",
            "{\"properties\":{\"a\":{\"anyOf\":[{\"$ref\":\"%s\"}]}}}",
            "{\"$id\":\"%s\",\"properties\":{\"a\":{\"$ref\":\"sibling\"}}}");
    IntStream.range(0, 3)
        .forEach(i -> shop.tools.add(Shop.tool("t" + i, "", schemas.get(i).formatted(url))));
    try (Wire wire = new Wire(shop.gateway())) {
      for (int i = 0; i < 3; i++) {
        assertThat(text(wire.call("shop__t" + i, "a", 1))).isEqualTo("t" + i);
      }
    } finally {
      other.stop(0);
    }
    assertThat(fetches).hasValue(0);
  }

  @Test
  void schemasThatShareAnIdAreKeptApartAndLocalReferencesHold() throws IOException {
    String schema =
        """
        {"$id":"urn:same","properties":{"a":{"$ref":"#/definitions/a"}},
         "definitions":{"a":{"type":"%s"}}}""";
    shop.tools.add(Shop.tool("count", "", schema.formatted("integer")));
    shop.tools.add(Shop.tool("word", "", schema.formatted("string")));
    try (Wire wire = new Wire(shop.gateway())) {
      assertThat(text(wire.call("shop__count", "a", 1))).isEqualTo("count");
      assertThat(text(wire.call("shop__word", "a", "x"))).isEqualTo("word");
      assertThat(wire.fault("shop__word", "a", 1)).contains("must be of type \"string\"");
    }
  }

  @Test
  void metaAndProgressPassAndACancelledCallHasNoAnswer() throws Exception {
    try (Wire wire = new Wire(shop.gateway())) {
      Map<String, Object> meta = Map.of("progressToken", 77, "traceparent", "t");
      wire.send(Wire.request("w", "tools/call", Map.of("name", "shop__wait", "_meta", meta)));
      assertThat(wire.next().get("params"))
          .isEqualTo(Map.of("progressToken", 77, "progress", 1.0, "message", "on the way"));
      assertThat(shop.calls.get(0).meta()).isEqualTo(Map.of("traceparent", "t"));
      wire.send(Wire.request("w", "tools/list", Map.of()));
      assertThat(at(wire.next(), "error", "message").toString()).contains("still running");

      wire.send(Wire.request(null, "notifications/cancelled", Map.of("requestId", "w")));
      shop.interrupted.acquire();
      wire.toGateway.close();
      assertThat(wire.line()).isNull();
    }
  }

  @Test
  void parallelCallsRunTogetherAndKeepTheirOrder() throws Exception {
    Map<String, Object> wait = Map.of("name", "shop__wait");
    List<Object> calls = List.of(wait, wait, Map.of("name", "shop__photo"), Map.of("name", "nope"));
    try (Wire wire = new Wire(shop.gateway().enable(McpGateway.Extra.CALL_TOOLS))) {
      wire.send(
          Wire.request(
              1, "tools/call", Map.of("name", "call_tools", "arguments", Map.of("calls", calls))));
      shop.started.acquire(2);
      shop.release.countDown();
      Object result = wire.next().get("result");
      assertThat(at(result, "isError")).isEqualTo(false);
      assertThat(at(result, "content", 3, "text")).isEqualTo("arrived");
      assertThat(Shop.json((String) at(result, "content", 4, "text")))
          .containsEntry("call", 3)
          .containsEntry("blocks", 4)
          .containsKey("structuredContent");
      assertThat(at(result, "content", 5, "type")).isEqualTo("image");
      assertThat(at(result, "content", 9, "text").toString()).contains("\"isError\":true");
      assertThat(wire.fault("call_tools", "calls", Collections.nCopies(17, wait)))
          .contains("1 to 16");
    }
  }

  @Test
  void cancellingParallelCallsInterruptsEach() throws Exception {
    Object calls = Collections.nCopies(3, Map.of("name", "shop__wait"));
    try (Wire wire = new Wire(shop.gateway().enable(McpGateway.Extra.CALL_TOOLS))) {
      wire.send(
          Wire.request(
              1, "tools/call", Map.of("name", "call_tools", "arguments", Map.of("calls", calls))));
      shop.started.acquire(3);
      wire.send(Wire.request(null, "notifications/cancelled", Map.of("requestId", 1)));
      assertThat(shop.interrupted.tryAcquire(3, 30, TimeUnit.SECONDS)).isTrue();
    }
  }
}
