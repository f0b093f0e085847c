package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.names;
import static dev.toolselect.mcp.gateway.Wire.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.mcp.shared.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the gateway changes on purpose: near misses, long results, and a search's prerequisites. */
@Timeout(60)
class MendingTest {
  private static final String SCHEMA =
      """
      {"type":"object","$defs":{"row":{"type":"object","properties":{"n":{"type":"number"}},"required":["n"]}},
       "properties":{"lines":{"type":"integer"},"title":{"type":"string"},"on":{"type":"boolean"},
         "either":{"type":["string","integer"]},"page":{"anyOf":[{"type":"integer"},{"type":"null"}]},
         "rows":{"type":"array","items":{"$ref":"#/$defs/row"}}}}""";

  private final Shop shop = new Shop();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"lines":"5"}                         | {"lines":5}
          {"title":null}                        | {}
          {"on":"True","either":"5","page":null}| {"on":true,"either":"5","page":null}
          {"page":"12345678901234567890"}       | {"page":12345678901234567890}
          {"rows":"[{\\"n\\":\\"0.10\\"}]"}     | {"rows":[{"n":0.10}]}
          """)
  void aNearMissIsMended(String given, String sent) throws IOException {
    shop.tools.add(Shop.tool("read", "", SCHEMA));
    try (Wire wire = new Wire(shop.gateway())) {
      wire.call("call_tool", "name", "shop__read", "arguments", Shop.json(given));
    }
    assertThat(shop.calls).extracting(call -> Json.text(call.arguments())).containsExactly(sent);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"lines\":\"5.5\"}",
        "{\"lines\":\"007\"}",
        "{\"on\":\"yes\"}",
        "{\"rows\":[{\"n\":null}]}"
      })
  void whatLeavesDoubtIsRefused(String given) throws IOException {
    shop.tools.add(Shop.tool("read", "", SCHEMA));
    try (Wire wire = new Wire(shop.gateway())) {
      assertThat(wire.fault("call_tool", "name", "shop__read", "arguments", Shop.json(given)))
          .contains("was not run");
    }
    assertThat(shop.calls).isEmpty();
  }

  @Test
  void aLongResultIsCutAndSaysSo() throws IOException {
    try (Wire wire = new Wire(shop.gateway().maxResultChars(5))) {
      assertThat((List<?>) wire.call("shop__echo", "text", "12345").get("content")).hasSize(1);
      Map<String, Object> cut = wire.call("shop__echo", "text", "1234🙂 and more");
      assertThat(text(cut)).isEqualTo("1234");
      assertThat((String) Wire.at(cut, "content", 1, "text")).contains("was cut", "15 characters");
      Map<String, Object> photo = wire.call("shop__photo");
      assertThat(text(photo)).contains("was cut");
      assertThat(photo).doesNotContainKey("structuredContent").containsKey("_meta");
    }
  }

  @Test
  void aSearchKeepsTheBestMatchsPrerequisiteWithinItsLimit(@TempDir Path folder)
      throws IOException {
    shop.tools.add(Shop.tool("track_order", "Finds an order"));
    String entry = "{\"version\":1,\"tools\":{\"refund_order\":{\"prerequisites\":[\"photo\"]}}}";
    ToolExamples examples = ToolExamples.read(Files.writeString(folder.resolve("e.json"), entry));
    try (Wire wire =
        new Wire(
            McpGateway.builder(
                shop.catalog().build(), ToolSelectors.forAgents().examples(examples).build()))) {
      assertThat(names(wire.read("search_tools", "query", "refund the order", "limit", 2)))
          .containsExactly("shop__refund_order", "shop__photo");
    }
  }
}
