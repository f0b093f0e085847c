package dev.toolselect.mcp.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.core.Risk;
import dev.toolselect.mcp.Composite;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.Shaping;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.mcp.config.McpConfigReader;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class CompositeTest {
  private static final Composite REFUND =
      Composite.builder("undo", "Undoes a purchase")
          .call("pay", "shop__refund_order", Map.of())
          .build();

  private final Shop shop = new Shop();

  private CallToolResult run(Composite.Builder composite, Map<String, Object> arguments) {
    try (McpCatalog catalog = shop.catalog().composite(composite.build()).build()) {
      return catalog.call(ToolCall.of("all", arguments));
    }
  }

  private static Composite.Builder all() {
    return Composite.builder("all", "Does it all");
  }

  @Test
  void aWholeReferenceKeepsItsTypeAndNoValueIsReadAsATemplate() {
    CallToolResult result =
        run(
            all()
                .parameter("q", Map.of())
                .parameter("more", Map.of("required", false))
                .call(
                    "last",
                    "shop__refund_order",
                    Map.of(
                        "width",
                        "{{photo.width}}",
                        "path",
                        List.of("{{ json.hits.0 }}"),
                        "text",
                        "{{q}} x{{photo.width}} \\{{q}}",
                        "more",
                        "{{more}}"))
                .call("photo", "shop__photo", Map.of())
                .call("json", "shop__echo", Map.of("text", "{\"hits\": [{\"a\": 1}]}")),
            Map.of("q", "{{photo}} $1"));

    assertThat(shop.calls.get(2).arguments())
        .isEqualTo(
            Map.of("width", 3, "path", List.of(Map.of("a", 1)), "text", "{{photo}} $1 x3 {{q}}"));
    assertThat(Wire.at(result.structuredContent(), "photo", "result", "width")).isEqualTo(3);
    assertThat(result.content()).hasSize(5);
  }

  @Test
  void aFailureSkipsOnlyTheCallsThatNeedIt() {
    CallToolResult result =
        run(
            all()
                .call("a", "shop__broken", Map.of())
                .call("b", "shop__echo", Map.of("text", "{{a}}"))
                .call("c", "shop__photo", Map.of())
                .call("d", "shop__echo", Map.of("text", "{{c.nope}}")),
            Map.of());

    assertThat(shop.calls).extracting(ToolCall::name).containsExactlyInAnyOrder("broken", "photo");
    assertThat(Wire.at(result.structuredContent(), "b", "error")).asString().contains("skipped");
    assertThat(Wire.at(result.structuredContent(), "d", "error")).asString().contains("{{c.nope}}");
    assertThat(result.isError()).isFalse();
  }

  @Test
  void threeCallsThatWaitOverlapAndACancellationReachesEach() throws Exception {
    Composite.Builder waits = all().call("after", "shop__echo", Map.of("text", "{{a}}"));
    List.of("a", "b", "c").forEach(name -> waits.call(name, "shop__wait", Map.of()));
    Thread caller = new Thread(() -> run(waits, Map.of()));
    caller.start();

    shop.started.acquire(3);
    caller.interrupt();

    shop.interrupted.acquire(3);
    caller.join();
    assertThat(shop.calls).hasSize(3);
  }

  @Test
  void hooksAndProgressApplyToEachCallAlsoOfARenamedTool() {
    List<String> hooked = new CopyOnWriteArrayList<>();
    List<Double> progress = new CopyOnWriteArrayList<>();
    shop.release.countDown();
    Shaping shaping =
        Shaping.builder()
            .rename("shop__wait", "linger")
            .hook(
                (call, proceed) -> {
                  hooked.add(call.name());
                  return proceed.apply(call);
                })
            .build();

    try (McpCatalog catalog =
        shop.catalog()
            .shaping(shaping)
            .composite(all().call("a", "shop__wait", Map.of()).build())
            .build()) {
      catalog.call(
          ToolCall.of("all", Map.of()).withProgress(step -> progress.add(step.progress())));
    }

    assertThat(hooked).containsExactly("all", "linger");
    assertThat(progress).hasSizeGreaterThan(1).isSorted().endsWith(1.0);
  }

  @Test
  void neitherACompositeNorOwnCodeReachesWhatAViewForbids() {
    try (McpCatalog catalog =
        shop.catalog()
            .composite(REFUND)
            .tool(
                Shop.tool("get_mine", "Runs my code"),
                (call, own) -> own.call(ToolCall.of("shop__refund_order", Map.of())))
            .view("banned", Shaping.builder().exclude("*refund*").build())
            .view("reader", Shaping.builder().maxRisk(Risk.READ_ONLY).build())
            .build()) {
      for (String view : List.of("banned", "reader")) {
        assertThat(catalog.view(view).tool("undo")).isEmpty();
        assertThat(catalog.view(view).call(ToolCall.of("undo", Map.of())).isError()).isTrue();
        assertThat(catalog.view(view).call(ToolCall.of("get_mine", Map.of())).isError()).isTrue();
      }
      assertThat(shop.calls).isEmpty();

      assertThat(Risk.of(catalog.tool("undo").orElseThrow()))
          .isEqualTo(Risk.of(catalog.tool("shop__refund_order").orElseThrow()))
          .isNotEqualTo(Risk.READ_ONLY);
      catalog.call(ToolCall.of("get_mine", Map.of()));
      assertThat(shop.calls).hasSize(1);
    }
  }

  @Test
  void aModelChainsCallsButNotToAForbiddenTool() throws IOException {
    List<Object> calls =
        List.of(
            Map.of("id", "p", "name", "shop__photo"),
            Map.of("name", "shop__echo", "arguments", Map.of("text", "{{p.width}} {{other}}")),
            Map.of("name", "shop__refund_order", "arguments", Map.of("order", "{{p.width}}")));
    try (Wire wire =
        new Wire(
            shop.gateway(Shaping.builder().exclude("*refund*"))
                .enable(McpGateway.Extra.CALL_TOOLS))) {
      wire.call("call_tools", "calls", calls);

      assertThat(shop.calls)
          .extracting(ToolCall::arguments)
          .containsExactly(Map.of(), Map.of("text", "3 {{other}}"));
      assertThat(
              wire.fault(
                  "call_tools",
                  "calls",
                  List.of(
                      Map.of(
                          "id", "a", "name", "shop__echo", "arguments", Map.of("text", "{{a}}")))))
          .contains("cycle");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a: {tool: s__t, arguments: {x: '{{b}}'}}, b: {tool: s__t, arguments: {x: '{{a.0}}'}}|cycle",
        "a: {tool: s__t, arguments: {x: '{{qery}}'}}|qery",
        "a: {tool: other__t}|other__t",
        "a: {tool: mine}|no tool of this file's servers",
        "a: {tool: s__t, argument: {}}|unknown key",
        "MANY|1 to 16 calls"
      })
  void aBadCompositeIsRefusedWhenTheFileIsRead(String calls, String cause, @TempDir Path folder)
      throws IOException {
    String many =
        IntStream.range(0, 17)
            .mapToObj(i -> "c" + i + ": {tool: s__t}")
            .collect(Collectors.joining(", "));
    Path file =
        Files.writeString(
            folder.resolve("mcp.yaml"),
            "servers: {s: {command: x}}\ncomposites:\n  mine: {description: d, calls: {"
                + calls.replace("MANY", many)
                + "}}");

    assertThatThrownBy(() -> McpConfigReader.create().load(file))
        .hasMessageContainingAll("line 3", "mine", cause);
  }
}
