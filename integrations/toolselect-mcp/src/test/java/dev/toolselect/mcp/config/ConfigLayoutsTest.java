package dev.toolselect.mcp.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.core.format.FormatException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigLayoutsTest {
  private static final Map<String, String> VARIABLES = Map.of("SHELF", "top", "TOKEN", "t");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          .mcp.json     | {"s": {"command": "node", "args": ["a b"], "env": {"K": "top"}}}
          opencode.json | {"model": "m", "mcp": {"off": {"enabled": false}, "s": {"type": "local", "command": ["node", "a b"], "environment": {"K": "{env:SHELF}"}}}}
          zed.json      | {"tab_size": 2, "context_servers": {"s": {"source": "custom", "command": "node", "args": ["a b"], "env": {"K": "top"}}, "other": {"settings": {}}}}
          old-zed.json  | {"context_servers": {"s": {"command": {"path": "node", "args": ["a b"], "env": {"K": "top"}}}}}
          list.json     | {"servers": [{"name": "s", "command": "node", "args": ["a b"], "env": {"K": "top"}}]}
          cline.json    | {"mcpServers": {"s": {"transport": {"type": "stdio", "command": "node", "args": ["a b"], "env": {"K": "top"}}, "disabled": false}}}
          goose.yaml    | extensions:;  todo: {type: platform, enabled: true};  s: {type: stdio, cmd: node, args: [a b], envs: {K: top}};  idle: {type: stdio, cmd: c, enabled: false}
          codex.toml    | [mcp_servers.s];command = "node";args = ["a b"];env = { K = "top" }
          """)
  void readsAnotherProgramsFileHoweverItIsSaved(String name, String content) throws IOException {
    Path path = folder.resolve(name);
    for (byte[] bytes :
        List.of(
            content.replace(";", "\n").getBytes(StandardCharsets.UTF_8),
            ("\uFEFF" + content.replace(";", "\r\n")).getBytes(StandardCharsets.UTF_16LE))) {
      ConfigFile file = new ConfigFile(Files.write(path, bytes), StandardCharsets.UTF_8, VARIABLES);
      assertThat(file.servers).containsOnlyKeys("s");
      assertThat(Configs.settings(file.servers.get("s"), "command env"))
          .containsExactly("[node, a b]", "{K=top}");
    }
  }

  @Test
  void readsCodexsOwnKeys() throws IOException {
    String content =
        """
        model = "m"
        [mcp_servers.local]
        command = "c"
        env_vars = ["SHELF", "UNSET"]
        startup_timeout_sec = 20.0
        tool_timeout_sec = 1.5
        [mcp_servers.remote]
        url = "http://127.0.0.1:1/mcp"
        bearer_token_env_var = "TOKEN"
        http_headers = { A = "a" }
        env_http_headers = { B = "SHELF" }
        """;
    ConfigFile file = Configs.read(folder.resolve("config.toml"), content, VARIABLES);
    assertThat(Configs.settings(file.servers.get("local"), "env startTimeout callTimeout"))
        .containsExactly("{SHELF=top}", "PT20S", "PT1.5S");
    assertThat(Configs.setting(file.servers.get("remote"), "headers"))
        .isEqualTo("{A=a, Authorization=Bearer t, B=top}");
  }

  @Test
  void readsGoosesOwnKeys() throws IOException {
    String content =
        """
        extensions:
          memory: {type: builtin, name: memory, enabled: true}
          local: {type: stdio, name: Local, cmd: c, env_keys: [SHELF], available_tools: [read_file]}
          remote: {type: streamable_http, uri: 'http://127.0.0.1:1/', bundled: false, available_tools: []}
        """;
    ConfigFile file = Configs.read(folder.resolve("config.yaml"), content, VARIABLES);
    assertThat(Configs.setting(file.servers.get("local"), "env")).isEqualTo("{SHELF=top}");
    assertThat(Configs.catalog(file).tools())
        .hasToString(
            "[local__read_file, remote__read_file, remote__write_file, remote__delete_all]");
    assertThat(file.skipped).isEmpty();
    assertThat(file.warnings).isEmpty();
  }

  @Test
  void brokenTomlIsPlacedAndNotQuoted() {
    Map.of(
            "[a]\nkey = s3cret",
            "line 2: invalid TOML",
            "a = 1\na = 2",
            "only once",
            "a\u00A0= 1",
            "no-break space",
            "# nothing",
            "is empty",
            "a.".repeat(100_000) + "a = 1",
            "nested",
            "a = " + "[".repeat(100_000),
            "TOML")
        .forEach(
            (content, problem) ->
                assertThatThrownBy(() -> Configs.read(folder.resolve("c.toml"), content, Map.of()))
                    .isInstanceOf(FormatException.class)
                    .hasMessageContaining(problem)
                    .hasMessageNotContaining("s3cret"));
  }

  @Test
  void readsAGatewaysSettings() throws IOException {
    String content =
        """
        servers:
          s: {command: c, description: Notes, searchLimit: 3, sessionPerClient: false, prefix: false}
          t: {command: c, maxSessions: 4}
        exclude: [delete_all]
        searchLimit: 7
        maxResultChars: 9000
        modelFolder: models/${SHELF}
        """;
    Path path = folder.resolve("c.yaml");
    ConfigFile file = Configs.read(path, content, VARIABLES);
    assertThat(
            Configs.settings(
                file.servers.get("s"), "description searchLimit sessionPerClient unprefixed"))
        .containsExactly("Notes", "3", "false", "true");
    assertThat(Configs.settings(file.servers.get("t"), "sessionPerClient maxSessions"))
        .containsExactly("true", "4");
    McpConfig config = McpConfigReader.create().withVariables(VARIABLES).load(path);
    assertThat(config.searchLimit()).contains(7);
    assertThat(config.maxResultChars()).contains(9000);
    assertThat(config.modelFolder()).contains(folder.resolve("models/top"));
    assertThat(config.warnings()).isEmpty();
  }
}
