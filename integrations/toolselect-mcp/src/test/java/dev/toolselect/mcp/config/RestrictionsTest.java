package dev.toolselect.mcp.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.core.format.FormatException;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ToolCall;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Isolated // It reads the log.
class RestrictionsTest {
  private static final List<String> TOOLS = List.of("read_file", "write_file", "delete_all");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          config: {toolBlacklist: [delete_all]}                    | read_file write_file
          options: {toolFilter: {mode: block, list: [delete_all]}} | read_file write_file
          options: {toolFilter: {mode: allow, list: [read_file]}}  | read_file
          options: {disabled: true}                                | ''
          excludeTools: [delete]                                   | read_file write_file
          enabled_tools: ['*_file'], disabled_tools: [write_file]  | read_file
          exclude: ['Delete*', a__ReadFile]                        | write_file
          disabledTools: [mcp__a__delete-all]                      | read_file write_file
          disabledTools: ['.*']                                    | ''
          transport: {type: stdio, disabledTools: [delete_all]}    | read_file write_file
          enabled_tools: [ReadFile, write_file]                    | write_file
          enabled_tools: []                                        | ''
          include: ['*_file'], includeTools: ['*_all', read_file]  | read_file
          """)
  void aServersRestrictionIsHonoured(String keys, String left) throws IOException {
    assertLeft(read(keys, ""), left, String.join(" ", TOOLS));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          exposeTools: [a__read_file, 'b__w*']                   | read_file | write_file
          hideTools: ['*_file']                                  | delete_all | delete_all
          exposeTools: [], alwaysVisibleTools: [a__read_file]    | read_file | ''
          mcp: {excluded: [b]}                                   | read_file write_file delete_all | ''
          mcp: {allowed: [b]}                                    | '' | read_file write_file delete_all
          excludeMCPServers: [A], disabledMcpjsonServers: [b]    | '' | ''
          deniedMcpServers: [{serverName: a}], allowMCPServers: [a] | '' | ''
          permissions: {deny: [mcp__a, 'mcp__b__*_file', Bash]}  | '' | delete_all
          permissions: {deny: ['Mcp(*:*_file)', 'Read(.env)']}   | delete_all | delete_all
          permissions: {deny: ['mcp__*']}                        | '' | ''
          tools: {exclude: [delete_all, mcp_a_read_file, b__write_file]} | write_file | read_file
          tools: {'a*': false, a_read_file: true, 'b_*_file': false} | read_file | delete_all
          permission: {'*': deny, 'b_read_*': ask, bash: allow}  | '' | read_file
          permission: {'*_file': deny, '*': allow}               | delete_all | delete_all
          permissions: {deny: [mcp__A, mcp__B__read.file]}       | '' | write_file delete_all
          permission: {'A_*': deny, B-DeleteAll: deny, A_read_file: allow} | '' | read_file write_file
          exclude: [DeleteAll, mcp__a__read_file]                | write_file | read_file write_file
          permission: deny                                       | '' | ''
          """)
  void aFilesRestrictionIsHonoured(String keys, String ofA, String ofB) throws IOException {
    assertLeft(read("", keys), ofA, ofB);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          config: {toolWhitelist: [x]}            | | config.toolWhitelist
          config: {toolBlacklists: [x]}           | | config.toolBlacklists
          extra: [{deep: {blockedTools: [x]}}]    | | extra.deep.blockedTools
          security: {deny: [x]}                   | | security.deny
          readOnly: true                          | | readOnly
          disableWriteTools: true                 | | disableWriteTools
          allowed_tools: []                       | | allowed_tools
          disabledResources: [x]                  | | disabledResources
          toolPermissions: {x: never}             | | toolPermissions
          tool_configuration: {allowed_tools: [x]} | | tool_configuration.allowed_tools
          options: {toolFilter: {list: [x]}}      | | toolFilter
          excludeTools: true                      | | excludeTools
          isActive: false                         | | isActive
          status: disabled                        | | status
          access: read-only                       | | access
          toolStates: {delete_all: 'off'}         | | toolStates.delete_all
          guard: [{name: delete_all, then: block}] | | guard
          vendor: {suppressedTools: [x]}          | | vendor.suppressedTools
          tools: {x: {approval_mode: deny}}       | | tools
          env: {enabled: false}                   | | enabled
          headers: {disabled: true}               | | disabled
          env: {maxRisk: read_only}               | | maxRisk
          disabledTools: ['(read_.*){1}']         | | disabledTools
          exclude: [b__delete_all]                | | exclude
          | tools: []                                             | tools
          | tools: ['@a']                                         | tools
          | allowedTools: ['@a/read_file']                        | allowedTools
          | permissions: {rules: [{capability: mcp, effect: deny}]} | permissions.rules
          | permissions: {rules: [{capability: all, effect: deny}]} | permissions.rules
          | guards: [{tool: write_file, action: reject}]          | guards
          | states: [{server: a, enabled: false}]                 | states
          | policy: {default: deny}                               | policy.default
          | serverStates: {a: {disabled: true}}                   | serverStates.a.disabled
          | switches: {a/delete_all: never}                       | switches.a/delete_all
          | features: {mcp: 'off'}                                | features.mcp
          | security: {quarantine: [mcp__a__delete_all]}          | security.quarantine
          | chat.mcp.enabled: false                               | chat.mcp.enabled
          | chat.mcp.access: none                                 | chat.mcp.access
          available_tools: [x]                    | | available_tools
          | tools: ['@a/read_file']                               | tools
          | permissions: {deny: [delete_all]}                     | permissions.deny
          | mcp: {denied: [a]}                                    | mcp.denied
          | admin: {mcp: {enabled: false}}                        | admin.mcp.enabled
          | disabledServers: [a]                                  | disabledServers
          | deniedMcpServers: [{serverUrl: x}]                    | deniedMcpServers
          | mcpProxy: {options: {toolFilter: {list: [x]}}}        | mcpProxy.options.toolFilter
          | agent: {plan: {tools: {'a_*': false}}}                | agent.plan.tools.a_*
          | permission: {a_x: {'*': deny}}                        | permission.a_x.*
          | agent: {tool_permissions: {tools: {'mcp:a:x': {default: deny}}}} | mcp:a:x.default
          | agent: {profiles: {p: {enable_all_context_servers: false}}} | enable_all_context_servers
          | agent: {profiles: {p: {context_servers: {a: {tools: {x: false}}}}}} | a.tools.x
          | projects: {p: {disabledMcpServers: [a]}}              | projects.p.disabledMcpServers
          """)
  void anyOtherIsRefusedByName(String server, String top, String key) {
    assertThatThrownBy(() -> read(server == null ? "" : server, top == null ? "" : top))
        .isInstanceOf(FormatException.class)
        .hasMessageContaining(key + '"');
  }

  @Test
  void keysThatForbidNoToolLoadWithOneWarningForEachPlace() throws IOException {
    String many =
        IntStream.range(0, 300)
            .mapToObj(i -> "editor.x" + i + ": 1")
            .collect(Collectors.joining(", "));
    ConfigFile file =
        read(
            "oauth: {enabled: false}, alwaysAllow: [x], watch: {ignore: [x]},"
                + " prefix: gh, environment: test, readOnly: false,"
                + " config: {omitToolDescription: true}, tools: {x: {approval_mode: prompt}}",
            "files.exclude: {x: true}, search: {exclude: [x]}, chat.mcp.enabled: true, server: {},"
                + " chat.mcp.discovery.enabled: false, enable_language_server: false, model: m,"
                + " permissions: {allow: [mcp__a], deny: [Bash]}, permission: {bash: {'*': deny}},"
                + " tools: {allowed: [x], write: false}, projects: {p: {allowedTools: [x]}},"
                + " agent: {profiles: {p: {tools: {terminal: false}}}}, "
                + many);
    assertLeft(file, String.join(" ", TOOLS), String.join(" ", TOOLS));
    assertThat(file.warnings).hasSize(2);
    assertThat(file.warnings.get(0))
        .contains("ignoring \"files.exclude\"")
        .endsWith(" more")
        .hasSizeLessThan(500);
    assertThat(file.warnings.get(1)).contains("server \"a\": ignoring \"oauth\", \"alwaysAllow\"");
  }

  @Test
  void excludeToolsTakesPartsOfNamesInAnyList() throws IOException {
    String content = "mcpServers: {a: {command: c, excludeTools: [file]}}";
    assertLeft(Configs.read(folder.resolve("c.yaml"), content, Map.of()), "delete_all", "");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mcp: {excluded: [My-Notes]}",
        "permissions: {deny: [mcp__MyNotes]}",
        "permissions: {deny: ['mcp__my-notes__*']}",
        "tools: {'mynotes_*': false}",
        "tools: {exclude: ['mcp_my-notes_*']}"
      })
  void aServerIsForbiddenInAnySpellingAndItsNeighbourIsNot(String keys) throws IOException {
    String content = "servers: {my_notes: {command: c}, my_notes2: {command: c}}\n" + keys;
    assertThat(Configs.read(folder.resolve("c.yaml"), content, Map.of()).servers)
        .containsOnlyKeys("my_notes2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          | tools: ['*'], allowedTools: ['@a/read_file'], includeMcpJson: false
          | tools: [read, '@a', '@b'], allowedTools: [], toolsSettings: {'@a/x': {verbose: false}}
          | permissions: {rules: [{capability: shell, match: ['a push *', '*'], effect: deny}]}
          | permissions: {rules: [{capability: mcp, match: [a/read_file], effect: allow}]}
          | permission: {edit: deny, todowrite: deny, read: {'*.env': deny}}
          | approval_policy: never, sandbox_mode: read-only, tools: {web_search: false}
          | skills: {config: [{name: a, enabled: false}]}, network: {default: deny}
          | editor.cursorStyle: block, a.enabled: false, chat.mcp.autostart: never
          | agent: {tool_permissions: {tools: {delete_path: {default: deny}}}}
          | models: [{name: m, capabilities: {tools: false}}], search: {exclude: [a, 'a/**']}
          | plugins: ['@a/lint'], recent: [a/Makefile]
          env: {ENABLED: false, enabled: 'false', disabled: false} |
          logLevel: 'off', auth: none, oauth: false, required: false, isActive: true |
          require_approval: never, trustedTools: [x], disabledAutoApproveTools: [x] |
          """)
  void aValueThatForbidsNoServersToolIsNotRefused(String server, String top) throws IOException {
    String all = String.join(" ", TOOLS);
    assertLeft(read(server == null ? "" : server, top == null ? "" : top), all, all);
  }

  @Test
  void aClientsOwnToolIsNotTakenForAServerOfLikeName() throws IOException {
    String content = "mcp: {web-search: {command: c}}\npermission: {websearch: deny}";
    assertThat(Configs.read(folder.resolve("c.yaml"), content, Map.of()).servers).hasSize(1);
  }

  @Test
  void alwaysExposeTakesTrue() throws IOException {
    assertThat(Configs.catalog(read("alwaysExpose: true", "alwaysExpose: false")).tools())
        .filteredOn(McpTool::isAlwaysExposed)
        .hasToString("[a__read_file, a__write_file, a__delete_all]");
  }

  @Test
  void aRestrictionThatMatchesNothingGetsOneWarning() {
    List<String> warnings =
        Configs.warnings(
            () -> {
              ConfigFile file =
                  read(
                      "exclude: [delete_al, read_file]",
                      "exclude: ['*__wipe', b__read_file], mcp: {excluded: [c]}");
              Configs.catalog(file).tools();
              Configs.catalog(file).tools();
            });
    assertThat(warnings)
        .satisfiesExactly(
            line -> assertThat(line).endsWith("\"c\" matches no server"),
            line -> assertThat(line).endsWith("\"delete_al\" matches no tool of server \"a\""),
            line -> assertThat(line).endsWith("\"*__wipe\" matches no tool"));
  }

  @Test
  void noPatternIsJudgedBeforeItsServerHasTools() throws IOException {
    ConfigFile file = read("exclude: [x]", "exclude: ['*__x', a__x]");
    file.servers.remove("a");
    assertThat(Configs.warnings(() -> Configs.catalog(file).tools())).isEmpty();
  }

  private ConfigFile read(String ofServer, String ofTop) throws IOException {
    String content = "# YAML\n{servers: {a: {command: c, %s}, b: {command: c}}, %s}";
    return Configs.read(folder.resolve("c.yaml"), content.formatted(ofServer, ofTop), Map.of());
  }

  private static void assertLeft(ConfigFile file, String ofA, String ofB) {
    McpCatalog catalog = Configs.catalog(file);
    Map.of("a", ofA, "b", ofB)
        .forEach(
            (server, left) -> {
              for (String tool : TOOLS) {
                String name = server + "__" + tool;
                boolean ran =
                    !Boolean.TRUE.equals(catalog.call(ToolCall.of(name, Map.of())).isError());
                assertThat(ran)
                    .as(name)
                    .isEqualTo(left.contains(tool))
                    .isEqualTo(catalog.tool(name).isPresent());
              }
            });
  }
}
