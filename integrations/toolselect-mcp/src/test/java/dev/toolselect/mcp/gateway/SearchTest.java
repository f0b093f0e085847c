package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SearchTest {
  private final Shop shop = new Shop();

  @Test
  void aSkippedServerIsListedAndNoted() throws IOException {
    McpCatalog catalog = shop.catalog().skipped("mail", "needs a token").build();
    try (Wire wire =
        new Wire(
            McpGateway.builder(catalog, ToolSelectors.builder().build())
                .enable(McpGateway.Extra.LIST_SERVERS))) {
      assertThat(wire.read("search_tools", "query", "repeat").get("notes").toString())
          .contains("may be missing", "mail");
      assertThat(Json.members(Wire.at(wire.read("list_servers"), "servers", 1)))
          .containsEntry("state", "skipped")
          .containsEntry("problem", "needs a token");
    }
  }

  @Test
  void theListHasTwoToolsAndNamesTheServers() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      Map<String, Object> list = wire.ask("tools/list", Map.of());
      assertThat(names(list)).containsExactly("search_tools", "call_tool");
      assertThat(Wire.at(list, "tools", 0, "description").toString()).endsWith("Servers: shop.");
    }
  }

  @Test
  void aMatchComesWithItsSchema() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      assertThat(
              Wire.text(wire.call("search_tools", "query", "echo: repeats a text", "limit", "1")))
          .isEqualTo(
              """
              {"tools":[{"name":"shop__echo","description":"Repeats a text","inputSchema":\
              {"type":"object","properties":{"text":{"type":"string"}},"required":["text"]}}]}""");
    }
  }

  @Test
  void limitsHoldAndBadArgumentsAreExplained() throws IOException {
    addReports(80);
    try (Wire wire = new Wire(shop.gateway().searchLimit(3))) {
      assertThat(names(wire.read("search_tools", "query", "report"))).hasSize(3);
      assertThat(names(wire.read("search_tools", "query", "report", "limit", 1L << 40)))
          .hasSize(50);
      assertThat(wire.fault("search_tools", "query", " ")).contains("not blank", "inputSchema");
      assertThat(wire.fault("search_tools", "query", "a", "limit", 0)).contains("1 to 50");
      assertThat(Wire.text(wire.call("search_tools", "query", "zebra")))
          .contains("No tool matches");
    }
  }

  @Test
  void aFallbackIsBoundedRankedByKeywordsAndSaysSo() throws IOException {
    addReports(80);
    shop.tools.add(Shop.tool("invoice", "Prints an invoice"));
    ToolSelector broken =
        ToolSelectors.builder().embeddingProvider(StubProviders.failing()).build();
    try (Wire wire = new Wire(McpGateway.builder(shop.catalog().build(), broken))) {
      Map<String, Object> found = wire.read("search_tools", "query", "report of an invoice");
      assertThat(names(found)).hasSize(15).startsWith("shop__invoice");
      assertThat(found.get("notes").toString()).contains("keywords only");
    }
  }

  @Test
  void aListThatPassesThroughIsStillRanked() throws IOException {
    ToolSelector whole = ToolSelectors.builder().passThroughTools(100).build();
    try (Wire wire = new Wire(McpGateway.builder(shop.catalog().build(), whole))) {
      assertThat(names(wire.read("search_tools", "query", "refund", "limit", 1)))
          .containsExactly("shop__refund_order");
    }
  }

  @Test
  void aSelectorThatThrowsGivesAnErrorResult() throws IOException {
    ToolSelector strict =
        ToolSelectors.builder()
            .embeddingProvider(StubProviders.failing())
            .onFailure(OnFailure.THROW)
            .build();
    try (Wire wire = new Wire(McpGateway.builder(shop.catalog().build(), strict))) {
      assertThat(wire.fault("search_tools", "query", "refund")).contains("Try again");
    }
  }

  @Test
  void theIndexWarmsUnaskedAndHoldsNothingUp() throws Exception {
    CountDownLatch warming = new CountDownLatch(1);
    ToolSelector stuck =
        new ToolSelector() {
          @Override
          public <T extends ToolDefinition> Selection<T> select(
              SelectionRequest request, Collection<T> tools) {
            warming.countDown();
            try {
              shop.release.await();
            } catch (InterruptedException e) {
              Thread.currentThread().interrupt();
            }
            return Selection.of(List.copyOf(tools));
          }
        };
    try (Wire wire = new Wire(McpGateway.builder(shop.catalog().build(), stuck))) {
      warming.await();
      assertThat(wire.ask("initialize", Map.of())).containsKey("serverInfo");
      assertThat(wire.list()).hasSize(2);
      assertThat(Wire.text(wire.call("shop__echo", "text", "hi"))).isEqualTo("hi");
    }
  }

  @Test
  void foundToolsJoinABoundedListThatKeepsThoseInUse() throws IOException {
    addReports(80);
    try (Wire wire =
        new Wire(shop.gateway(Shaping.builder().alwaysExpose("shop__photo")).exposeFound(true))) {
      assertThat(wire.list()).containsExactly("search_tools", "call_tool", "shop__photo");
      wire.call("search_tools", "query", "refund", "limit", 1);
      wire.call("search_tools", "query", "refund", "limit", 1);
      assertThat(wire.notifications).hasSize(1);
      wire.call("search_tools", "query", "repeat", "limit", 1);
      assertThat(wire.list()).endsWith("shop__photo", "shop__refund_order", "shop__echo");

      wire.call("shop__refund_order");
      wire.call("search_tools", "query", "report", "limit", 49);
      assertThat(wire.list())
          .hasSize(53)
          .contains("shop__refund_order")
          .doesNotContain("shop__echo");
      assertThat(
              Wire.text(
                  wire.call("call_tool", "name", "shop__echo", "arguments", Map.of("text", "hi"))))
          .isEqualTo("hi");
    }
  }

  @Test
  void byDefaultASearchLeavesTheListAlone() throws IOException {
    try (Wire wire = new Wire(shop.gateway())) {
      List<String> before = wire.list();
      wire.call("search_tools", "query", "refund");
      assertThat(wire.list()).isEqualTo(before);
      assertThat(wire.notifications).isEmpty();
    }
  }

  @Test
  void autoListsEverythingOnlyBelowItsThreshold() throws IOException {
    int cost = shop.catalog().build().tools().stream().mapToInt(Tokens::count).sum();
    try (Wire below = new Wire(shop.gateway().mode(McpGateway.Mode.AUTO).autoThreshold(cost + 1));
        Wire at = new Wire(shop.gateway().mode(McpGateway.Mode.AUTO).autoThreshold(cost))) {
      assertThat(below.list()).hasSize(5).allMatch(name -> name.startsWith("shop__"));
      assertThat(names(below.read("search_tools", "query", "refund")))
          .contains("shop__refund_order");
      assertThat(at.list()).containsExactly("search_tools", "call_tool");
    }
  }

  @Test
  void everyCallIsCountedAndAFoundToolLearnsItsQuery() throws IOException {
    ManagedToolSelector learner =
        ToolSelectors.builder()
            .embeddingProvider(StubProviders.deterministic())
            .learning(true)
            .build();
    McpCatalog catalog = shop.catalog().build();
    SelectionRequest odd = SelectionRequest.of("zebra crossing");
    double before = score(learner.select(odd, catalog.tools()));
    try (Wire wire = new Wire(McpGateway.builder(catalog, learner))) {
      wire.call("shop__photo");
      wire.call("search_tools", "query", "courier picture");
      wire.call("search_tools", "query", odd.query());
      wire.call("shop__broken");
      wire.call("call_tool", "name", "shop__refund_order");
      wire.call("call_tool", "name", "shop__refund_order");
    }
    assertThat(learner.usage().counts())
        .hasToString(
            "{shop__broken=1 calls, 1 failed, shop__photo=1 calls, 0 failed, shop__refund_order=2 calls, 0 failed}");
    assertThat(score(learner.select(odd, catalog.tools()))).isGreaterThan(before);
  }

  @Test
  void toolsCanBeDescribedByNameOrServerInPages() throws IOException {
    addReports(60);
    try (Wire wire = new Wire(shop.gateway().enable(McpGateway.Extra.DESCRIBE_TOOLS))) {
      Map<String, Object> named =
          wire.read("describe_tools", "names", List.of("shop__echo", "shop__foto"));
      assertThat(Wire.at(named, "tools", 0, "inputSchema", "required")).isEqualTo(List.of("text"));
      assertThat(named.get("notes").toString()).contains("closest are: shop__photo");
      assertThat(wire.read("describe_tools", "server", "shop")).containsEntry("nextOffset", 50);
      Map<String, Object> last = wire.read("describe_tools", "offset", 50);
      assertThat(names(last)).hasSize(15);
      assertThat(last).doesNotContainKey("nextOffset");
      assertThat(Wire.at(wire.read("describe_tools", "detail", "names"), "tools", 64))
          .isEqualTo(Map.of("name", "shop__report59"));
      assertThat(wire.fault("describe_tools", "server", "shops")).contains("closest are: shop.");
      assertThat(wire.fault("describe_tools", "detail", "all")).contains("detail must");
    }
  }

  @Test
  void serversCanBeListedAndReloadedOnlyWhenEnabled() throws IOException {
    try (Wire plain = new Wire(shop.gateway());
        Wire wire =
            new Wire(
                shop.gateway()
                    .enable(McpGateway.Extra.LIST_SERVERS, McpGateway.Extra.RELOAD_SERVER))) {
      assertThat(plain.refusal("tools/call", Map.of("name", "reload_server")))
          .contains("no tool named");
      wire.call("shop__broken");
      assertThat(Wire.text(wire.call("list_servers")))
          .isEqualTo(Wire.text(wire.call("reload_server", "server", "shop")))
          .isEqualTo(
              """
              {"servers":[{"name":"shop","state":"running","tools":5,"calls":1,"failures":1}]}""");
      assertThat(wire.fault("reload_server", "server", "x")).contains("no server named");
    }
  }

  private static double score(Selection<McpTool> selection) {
    return selection.details().stream()
        .filter(tool -> tool.name().equals("shop__refund_order"))
        .findFirst()
        .orElseThrow()
        .score();
  }

  private void addReports(int count) {
    IntStream.range(0, count).forEach(i -> shop.tools.add(Shop.tool("report" + i, "A report")));
  }
}
