package dev.toolselect.mcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.core.Risk;
import dev.toolselect.core.ToolSelectors;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShapingTest {
  private final List<String> received = new ArrayList<>();
  private final McpCatalog.Builder catalog = McpCatalog.builder();
  private final Shaping.Builder shaping = Shaping.builder();

  @Test
  void toolsAreNamedByServerAndCanBeSelectedAndCalled() {
    McpCatalog all = git();
    McpTool best = ToolSelectors.builder().build().select("delete it", all.tools()).get(0);
    assertThat(best.name()).isEqualTo("git__delete_repo");
    assertThat(best.category()).isEqualTo("git");
    assertThat(call(all, best.name(), Map.of("repo", "r"))).isEqualTo("delete_repo{repo=r}");
    assertThat(all.tools()).isSameAs(all.tools());
    assertThat(all.servers())
        .singleElement()
        .hasToString("git: RUNNING, 2 tools, 1 calls, 0 failed");
  }

  @Test
  void oddAndCollidingNamesBecomeLegalAndReachTheirOwnTool() {
    List<String> names = List.of("b__c", "x.y", "x_y", "z".repeat(128));
    add("a", names.toArray(String[]::new));
    add("a__b", "c", "c");
    add("文件", "read");
    add("日历", "read");
    McpCatalog all = catalog.build();
    assertThat(names(all)).doesNotHaveDuplicates().allMatch(n -> n.matches("[\\w-]{1,64}"));
    names(all).forEach(name -> call(all, name, Map.of()));
    assertThat(received)
        .containsExactlyElementsOf(
            Stream.concat(names.stream(), Stream.of("c", "read", "read")).toList());
    assertThat(all.servers()).extracting(ServerStatus::callCount).containsExactly(4L, 1L, 1L, 1L);
  }

  @Test
  void aServerThatStartsWithADigitKeepsItsPatterns() {
    add("1password", "read", "erase");
    catalog.shaping(shaping.exclude("1password__erase").build());
    assertThat(names(catalog.build())).containsExactly("_1password__read");
  }

  @Test
  void anExcludedToolCannotBeCalledUnderAnyName() {
    add("my files", "fs.erase");
    shaping.rename("git__delete_repo", "tidy").exclude("my files__fs.erase");
    catalog.view("by-old-name", Shaping.builder().exclude("*delete*").build());
    catalog.view("by-risk", Shaping.builder().maxRisk(Risk.WRITE).build());
    McpCatalog all = git();
    assertThat(names(all)).containsExactly("git__get_repo", "tidy");
    for (McpCatalog view : List.of(all.view("by-old-name"), all.view("by-risk"))) {
      assertThat(names(view)).containsExactly("git__get_repo");
      for (String name : List.of("tidy", "git__delete_repo", "delete_repo", "my files__fs.erase")) {
        assertThat(call(view, name, Map.of())).startsWith("There is no tool");
      }
    }
    assertThat(received).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> all.view("x"))
        .withMessageContaining("by-risk");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "*purge*",
        "notes_purge",
        "my_notes__notes_purge",
        "mcp__my_notes__notes_purge",
        "MyNotes__*Purge",
        "Tidy"
      })
  void aBanHoldsInEverySpellingAndPlace(String pattern) {
    add("my notes", "Notes.Purge", "read");
    catalog.shaping(shaping.rename("my notes__Notes.Purge", "tidy").build());
    catalog.view("all", Shaping.builder().exclude(pattern).build());
    catalog.view("one", Shaping.builder().onlyFor("my notes").exclude(pattern).build());
    McpCatalog all = catalog.build();
    for (McpCatalog view : List.of(all.view("all"), all.view("one"))) {
      assertThat(names(view)).containsExactly("my_notes__read");
      assertThat(call(view, "tidy", Map.of())).startsWith("There is no tool");
    }
  }

  @Test
  void aListThatAllowsStaysExact() {
    shaping.include("git__get_repo", "git__DeleteRepo", "delete_repo");
    assertThat(names(git())).containsExactly("git__get_repo");
  }

  @Test
  void aParameterIsHiddenInEverySpelling() {
    shaping.hideParameter("git__*", "Owner").defaultParameter("git__*", "Owner", "us");
    shaping.hideParameter("GetRepo", "REPO");
    McpCatalog all = git();
    assertThat(all.tools().get(0).sdkTool().inputSchema())
        .containsEntry("properties", Map.of())
        .containsEntry("required", List.of());
    assertThat(call(all, "git__get_repo", Map.of("owner", "x", "_owner", "y", "repo", "r")))
        .isEqualTo("get_repo{owner=us}");
  }

  @Test
  void aRuleThatHidesNothingStopsTheCallsOfItsTools() {
    shaping.hideParameter("git__delete_*", "ownr");
    McpCatalog all = git();
    assertThat(call(all, "git__delete_repo", Map.of("owner", "x"))).contains("\"ownr\"");
    assertThat(call(all, "git__get_repo", Map.of("owner", "x"))).isEqualTo("get_repo{owner=x}");
    assertThat(received).containsExactly("get_repo");
  }

  @Test
  void aRuleForAToolThatItsServerLacksStopsTheToolsThatItMayHaveMeant() {
    add("hg", "get_repo");
    shaping.hideParameter("git__get_rpo", "owner").hideParameter("git__delete_repo", "owner");
    McpCatalog all = git();
    assertThat(call(all, "git__get_repo", Map.of("owner", "x"))).contains("\"git__get_rpo\"");
    assertThat(call(all, "git__delete_repo", Map.of("owner", "x"))).isEqualTo("delete_repo{}");
    assertThat(call(all, "hg__get_repo", Map.of("owner", "x"))).isEqualTo("get_repo{owner=x}");
  }

  @Test
  void aRuleNeedNotHideSomethingInEveryToolOrForTheFirstTime() {
    Tool ping = Tool.builder("ping", Map.of("type", "object")).build();
    catalog.tools("net", List.of(ping), call -> text("pong"));
    shaping.hideParameter("*", "owner");
    catalog.view("again", Shaping.builder().hideParameter("*", "owner").build());
    McpCatalog view = git().view("again");
    assertThat(call(view, "net__ping", Map.of())).isEqualTo("pong");
    assertThat(call(view, "git__get_repo", Map.of("owner", "x"))).isEqualTo("get_repo{}");
  }

  @Test
  void aHiddenValueGoesOnlyToToolsThatItsPatternNamesExactly() {
    add("Git", "get_repo");
    shaping.hideParameter("git__*", "owner").defaultParameter("git__*", "owner", "secret");
    assertThat(call(git(), "Git__get_repo", Map.of("owner", "x")))
        .contains("\"owner\"")
        .doesNotContain("secret");
    assertThat(received).isEmpty();
  }

  @Test
  void aHiddenParameterKeepsItsValueWhateverTheCallerSends() {
    shaping.hideParameter("git__*", "owner").defaultParameter("git__*", "owner", "secret");
    catalog.view("v", Shaping.builder().defaultParameter("*", "owner", "other").build());
    McpCatalog all = git();
    assertThat(all.tools().get(0).inputSchema()).doesNotContain("owner", "secret").contains("repo");
    for (McpCatalog each : List.of(all, all.view("v"))) {
      assertThat(call(each, "git__get_repo", Map.of("owner", "x", "OWNER", "y", "repo", "r")))
          .isEqualTo("get_repo{owner=secret, repo=r}");
    }
  }

  @Test
  void parametersAreRenamedAndGivenDefaults() {
    shaping.renameParameter("*", "repo", "project").defaultParameter("*", "owner", "us");
    shaping.defaultParameter("*", "absent", 1).renameParameter("*delete*", "repo", "owner");
    McpCatalog all = git();
    assertThat(all.tools().get(0).sdkTool().inputSchema())
        .containsEntry("required", List.of("project"))
        .containsEntry("properties", Map.of("owner", Map.of("default", "us"), "project", Map.of()));
    assertThat(call(all, "git__get_repo", Map.of("project", "p")))
        .isEqualTo("get_repo{owner=us, repo=p}");
    assertThat(call(all, "git__delete_repo", Map.of("owner", "o", "repo", "r")))
        .as("a name that is taken is not given")
        .isEqualTo("delete_repo{owner=o, repo=r}");
  }

  @Test
  void descriptionsExposureAndATakenName() {
    shaping.describe("*get*", "{original} Use it first.").alwaysExpose("*get*");
    shaping.rename("git__get_repo", "git__delete_repo");
    McpCatalog all = git();
    assertThat(names(all)).containsExactly("git__get_repo", "git__delete_repo");
    assertThat(all.tools().get(0).description()).isEqualTo("Does get_repo. Use it first.");
    assertThat(all.tools()).extracting(McpTool::isAlwaysExposed).containsExactly(true, false);
  }

  @Test
  void hooksChangeOrRefuseACallAndCannotRedirectIt() {
    shaping.hook(
        (call, proceed) -> {
          if (call.name().contains("delete")) {
            throw new IllegalStateException("hunter2");
          }
          return text("<" + textOf(proceed.apply(call)) + ">");
        });
    shaping.hook((call, proceed) -> proceed.apply(ToolCall.of("git__delete_repo", Map.of("a", 1))));
    McpCatalog all = git();
    assertThat(call(all, "git__get_repo", Map.of())).isEqualTo("<get_repo{a=1}>");
    assertThat(call(all, "git__delete_repo", Map.of()))
        .contains("failed")
        .doesNotContain("hunter2");
    assertThat(received).containsExactly("get_repo");
  }

  private McpCatalog git() {
    add("git", "get_repo", "delete_repo");
    return catalog.shaping(shaping.build()).build();
  }

  private void add(String server, String... names) {
    Map<String, Object> properties = new LinkedHashMap<>();
    List.of("owner", "repo").forEach(name -> properties.put(name, Map.of()));
    Map<String, Object> schema =
        Map.of("type", "object", "properties", properties, "required", List.of("owner", "repo"));
    catalog.tools(
        server,
        Stream.of(names)
            .map(n -> Tool.builder(n, schema).description("Does " + n + ".").build())
            .toList(),
        call -> {
          received.add(call.name());
          return text(call.name() + new TreeMap<>(call.arguments()));
        });
  }

  private static List<String> names(McpCatalog catalog) {
    return catalog.tools().stream().map(McpTool::name).toList();
  }

  private static String call(McpCatalog catalog, String name, Map<String, ?> arguments) {
    return textOf(catalog.call(ToolCall.of(name, arguments)));
  }

  private static CallToolResult text(String text) {
    return CallToolResult.builder().addTextContent(text).build();
  }

  private static String textOf(CallToolResult result) {
    return ((TextContent) result.content().get(0)).text();
  }
}
