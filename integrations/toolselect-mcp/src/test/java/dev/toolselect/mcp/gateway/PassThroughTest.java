package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What passes through the gateway besides calls, and what must not. */
@Timeout(60)
class PassThroughTest {
  @Test
  void numbersAndUnknownFieldsArriveExactly() throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server("classic"));
        Wire wire = new Wire(Desk.gateway(catalog).mode(McpGateway.Mode.DIRECT))) {
      assertThat(wire.ask("initialize", Desk.hello(Map.of())).get("instructions"))
          .asString()
          .contains("filed by day");
      String numbers =
          "{\"a\":1.234567890123456789,\"b\":1E+400,\"c\":0.5,\"d\":123456789012345678901}";
      wire.send(
          Wire.request(1, "tools/call", Map.of("name", "desk__echo", "arguments", "@"))
              .replace("\"@\"", numbers));
      assertThat(at(wire.next(), "result", "content", 0, "text"))
          .asString()
          .contains(numbers)
          .doesNotContain("caller");
      assertThat(Json.members(at(wire.ask("tools/list", Map.of()), "tools", 0)))
          .containsEntry("flavour", Map.of("of", "echo"))
          .containsEntry("annotations", Map.of("costHint", 3))
          .doesNotContainKey("_meta");
      Map<String, Object> result = wire.call("desk__link");
      assertThat(result).containsEntry("mood", "calm");
      assertThat(at(result, "content", 0, "shade")).isEqualTo("blue");
    }
  }

  @Test
  void aSearchGivesTheInstructionsOnceEvenFromTheCache(@TempDir Path folder) throws Exception {
    McpCatalog.Builder builder =
        McpCatalog.builder().cache(folder).server("desk", Desk.server("classic").build());
    for (int run = 0; run < 2; run++) {
      try (McpCatalog catalog = builder.build();
          Wire wire = Desk.client(catalog, Map.of())) {
        assertThat(Wire.text(wire.call("search_tools", "query", "echo"))).contains("filed by day");
        assertThat(Wire.text(wire.call("search_tools", "query", "echo")))
            .doesNotContain("filed by day");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "modern"})
  void resourcesPromptsAndCompletionsHaveTheListsNames(String mode) throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server(mode));
        Wire wire = Desk.client(catalog, Map.of())) {
      assertThat(at(wire.ask("resources/list", Map.of()), "resources", 0, "uri"))
          .isEqualTo(Desk.MEMO);
      assertThat(at(wire.call("desk__link"), "content", 0, "uri")).isEqualTo(Desk.MEMO);
      assertThat(at(wire.ask("resources/read", Map.of("uri", Desk.MEMO)), "contents", 0))
          .isEqualTo(Map.of("uri", Desk.MEMO, "text", "read memo://today"));
      Object template =
          at(wire.ask("resources/templates/list", Map.of()), "resourceTemplates", 0, "uriTemplate");
      assertThat(template).isEqualTo("toolselect://desk/memo://day/{day}");
      assertThat(
              at(
                  wire.ask(
                      "completion/complete",
                      Map.of("ref", Map.of("type", "ref/resource", "uri", template))),
                  "completion",
                  "values",
                  0))
          .isEqualTo("memo://day/{day}");
      assertThat(at(wire.ask("prompts/list", Map.of()), "prompts", 0, "name"))
          .isEqualTo("desk__plan");
      assertThat(
              at(
                  wire.ask("prompts/get", Map.of("name", "desk__plan")),
                  "messages",
                  0,
                  "content",
                  "resource",
                  "uri"))
          .isEqualTo(Desk.MEMO);
      assertThat(wire.refusal("resources/read", Map.of("uri", "memo://today")))
          .startsWith("-32002");
      Map<String, Object> unknown =
          Desk.stateless(Map.of("uri", "toolselect://desk/other:"), Map.of());
      assertThat(wire.refusal("resources/read", unknown)).isEqualTo("-32602 None");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "modern"})
  void aSubscriptionOutlastsItsServersProcess(String mode) throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server(mode));
        Wire wire = Desk.client(catalog, Map.of())) {
      wire.ask("resources/list", Map.of());
      wire.ask("resources/subscribe", Map.of("uri", Desk.MEMO));
      catalog.reload("desk");
      wire.call("desk__touch");
      assertThat(wire.notifications)
          .extracting(each -> each.get("method"))
          .containsExactly(
              "notifications/resources/updated", "notifications/resources/list_changed");
    }
  }

  @Test
  void aSubscriberHearsOnlyOfItsOwnSessionsUpdates() throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server("classic"));
        Wire ann = Desk.client(catalog, Map.of());
        Wire bob = Desk.client(catalog, Map.of())) {
      for (Wire wire : List.of(ann, bob)) {
        wire.ask("resources/list", Map.of());
        wire.ask("resources/subscribe", Map.of("uri", Desk.MEMO));
      }
      ann.call("desk__touch");
      bob.call("desk__pid");
      assertThat(ann.notifications).hasSize(2);
      assertThat(bob.notifications).isEmpty();
    }
  }

  @Test
  void aSubscriptionMovesToTheServerThatReplacesItsOwn() throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server("classic"));
        Wire wire = Desk.client(catalog, Map.of())) {
      wire.ask("resources/subscribe", Map.of("uri", Desk.MEMO));
      catalog.update(McpCatalog.builder().server("desk", Desk.server("modern").build()));
      while (wire.notifications.isEmpty()) {
        wire.call("desk__touch");
      }
      assertThat(at(wire.notifications.get(0), "params", "uri")).isEqualTo(Desk.MEMO);
    }
  }

  @Test
  void unprefixedNamesAreKeptUnlessTwoServersHaveThem() throws Exception {
    ServerConfig bare = Desk.server("bare").unprefixed(true).build();
    try (McpCatalog catalog = McpCatalog.builder().server("a", bare).build();
        Wire wire = Desk.client(catalog, Map.of())) {
      assertThat(at(wire.ask("prompts/list", Map.of()), "prompts", 0, "name")).isEqualTo("plan");
      assertThat(
              at(wire.ask("resources/read", Map.of("uri", "memo://day/1")), "contents", 0, "uri"))
          .isEqualTo("memo://day/1");
      catalog.update(McpCatalog.builder().server("a", bare).server("b", bare));
      assertThat(wire.ask("prompts/list", Map.of())).containsEntry("prompts", List.of());
      assertThat(wire.notifications.toString()).contains("prompts/list_changed");
      assertThat(wire.refusal("prompts/get", Map.of("name", "plan"))).contains("More than one");
      assertThat(wire.refusal("resources/read", Map.of("uri", "memo://day/1")))
          .contains("More than one");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "bare"})
  void aServerThatIsShapedAwayOffersNothing(String mode) throws Exception {
    try (McpCatalog catalog =
        McpCatalog.builder()
            .server("desk", Desk.server(mode).build())
            .view("excluded", Shaping.builder().exclude("desk__*").build())
            .view("others", Shaping.builder().include("shop__*").build())
            .view("trimmed", Shaping.builder().exclude("desk__echo").build())
            .build()) {
      for (String view : List.of("excluded", "others")) {
        try (Wire wire = Desk.client(catalog.view(view), Map.of())) {
          assertThat(wire.ask("resources/list", Map.of())).containsEntry("resources", List.of());
          assertThat(wire.refusal("resources/read", Map.of("uri", Desk.MEMO)))
              .contains("No server");
          assertThat(wire.refusal("prompts/get", Map.of("name", "desk__plan")))
              .contains("No server");
          assertThat(wire.ask("initialize", Desk.hello(Map.of())))
              .doesNotContainKey("instructions");
        }
      }
      try (Wire wire = Desk.client(catalog.view("trimmed"), Map.of())) {
        assertThat(wire.ask("resources/read", Map.of("uri", Desk.MEMO))).containsKey("contents");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "modern"})
  void onlySubscribersHearOfASharedServersUpdates(String mode) throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server(mode).sessionPerClient(false));
        Wire classic = Desk.client(catalog, Map.of());
        Wire modern = new Wire(Desk.gateway(catalog));
        Wire other = Desk.client(catalog, Map.of())) {
      classic.ask("resources/subscribe", Map.of("uri", Desk.MEMO));
      Map<String, Object> wanted =
          Map.of("notifications", Map.of("resourceSubscriptions", List.of(Desk.MEMO)));
      modern.send(Wire.request(7, "subscriptions/listen", Desk.stateless(wanted, Map.of())));
      assertThat(Json.members(modern.next().get("params"))).containsAllEntriesOf(wanted);
      other.call("desk__touch");
      assertThat(at(classic.next(), "params")).isEqualTo(Map.of("uri", Desk.MEMO));
      assertThat(at(modern.next(), "params", "_meta", MetaKeys.SUBSCRIPTION_ID)).isEqualTo(7);
      classic.ask("resources/unsubscribe", Map.of("uri", Desk.MEMO));
      classic.call("desk__touch");
      assertThat(at(modern.next(), "params", "uri")).isEqualTo(Desk.MEMO);
      assertThat(classic.notifications).isEmpty();
      assertThat(other.notifications).isEmpty();
    }
  }
}
