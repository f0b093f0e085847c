package dev.toolselect.mcp.config;

import static dev.toolselect.mcp.config.Configs.setting;
import static dev.toolselect.mcp.config.Configs.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.core.format.FormatException;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientFilesTest {
  private static final Map<String, String> VARIABLES =
      Map.of("HOME", "/home/me", "A", "a", "EMPTY", "", "TRICKY", "${A}$1\\", "TOKEN", "t\n");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"servers.json", "servers.yaml"})
  void readsTheSameHoweverItIsSaved(String name) throws IOException {
    String clean = Configs.sample(name);
    String windows = "\uFEFF" + clean.replace("\n", "\r\n");
    String untidy = "# mine\n\n" + clean.replace("\"]", "\",]").replace("}\n", "} # note\n");
    Charset legacy = Charset.forName("windows-1252");
    for (byte[] bytes :
        List.of(
            clean.getBytes(StandardCharsets.UTF_8),
            untidy.replace("none} # note", "none}").getBytes(StandardCharsets.UTF_8),
            windows.getBytes(StandardCharsets.UTF_8),
            windows.getBytes(StandardCharsets.UTF_16LE),
            clean.getBytes(StandardCharsets.UTF_16BE),
            clean.getBytes(legacy))) {
      Path path = Files.write(folder.resolve(name), bytes);
      ConfigFile file = new ConfigFile(path, legacy, Map.of());
      assertThat(file.servers.keySet()).containsExactly("files", "issues");
      assertThat(settings(file.servers.get("files"), "command cwd env callTimeout"))
          .containsExactly(
              "[npx, -y, server-filesystem, /données/Müller]",
              "/données",
              "{GREETING=¡hola!, PORT=8080}",
              "PT1M30S");
      assertThat(setting(file.servers.get("issues"), "headers"))
          .isEqualTo("{Authorization=Bearer none}");
      assertThat(Configs.catalog(file).view("safe").tools())
          .hasToString("[read, issues__read_file]");
    }
    assertThatThrownBy(() -> McpConfigReader.create().read(folder.resolve(name)))
        .isInstanceOf(FormatException.class)
        .hasMessageContaining("0xE9 is not valid UTF-8");
  }

  @Test
  void readsAVsCodeWorkspace() throws IOException {
    Files.write(
        folder.resolve(".env"),
        "\uFEFF# keys\r\nexport A=1 # one\r\nB=\"x\\ny \\\" \\\\\"\r\n\r\nC='#$D'\r\nE=a#b\r\nKEY=lost"
            .getBytes(StandardCharsets.UTF_16LE));
    ConfigFile file =
        Configs.read(
            folder.resolve(".vscode/mcp.json"),
            """
            {
              // Prompts
              "inputs": [{"id": "api-key", "password": true}, {"id": "zone", "default": "eu"}],
              "servers": {"s": {
                "type": "stdio", "command": "node", "envFile": "${workspaceFolder}${/}.env",
                "args": ["${workspaceFolderBasename}", "${input:zone}"],
                "env": {"KEY": "${input:api-key}", "GONE": null},
                "dev": {"watch": "*.js"}, "gallery": true, "version": "1.0",
              }},
            }
            """,
            Map.of("MCP_INPUT_API_KEY", "k"));
    assertThat(settings(file.servers.get("s"), "command cwd env"))
        .containsExactly(
            "[node, " + folder.getFileName() + ", eu]",
            folder.toString(),
            "{A=1, B=x\ny \" \\, C=#$D, E=a#b, KEY=k}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"files.exclude\": {}, \"mcp\": {\"servers\": {\"s\": {\"command\": \"c\"}}}}",
        "{\"mcp.servers\": {\"//\": \"a note\", \"s\": {\"command\": \"c\", \"_exclude\": 1}}}",
        "{\"preferences\": {}, \"globalShortcut\": \"\", \"mcpServers\": {\"s\": {\"command\":"
            + " \"c\", \"autoApprove\": [], \"alwaysAllow\": [], \"comment\": \"\", \"trust\": true,"
            + " \"description\": \"\", \"headers\": {}, \"disabled\": false, \"enabled\": true}}}"
      })
  void ignoresOtherProgramsKeys(String content) throws IOException {
    ConfigFile file = Configs.read(folder.resolve("settings.json"), content, Map.of());
    assertThat(file.servers).containsOnlyKeys("s");
    assertThat(settings(file.servers.get("s"), "command cwd")).containsExactly("[c]", "null");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          url: 'http://h/', env: {}                          | transport    | HTTP
          serverUrl: 'http://h/', type: streamable-http      | transport    | HTTP
          httpUrl: 'http://h/', transport: streamableHttp    | url          | http://h/
          url: 'http://h/', transportType: SSE               | transport    | SSE
          url: 'http://h/', command: c, type: local          | transport    | STDIO
          url: 'http://h/', headers: {X: '${TOKEN}'}         | headers      | {X=t}
          command: npx -y "my server" --a='b c'              | command      | [npx, -y, my server, --a=b c]
          command: '/opt/my tools/run'                       | command      | [/opt/my tools/run]
          command: ~/bin/run, args: [1.10, true]             | command      | [/home/me/bin/run, 1.10, true]
          command: c, args: ['${A}${env:A}', '${TRICKY}']    | command      | [c, aa, ${A}$1\\]
          command: c, args: ['${EMPTY:-x}', '${A:-${NO}}']   | command      | [c, x, a]
          command: c, args: ['${NO:-${A}}', '${env:NO:-{}}'] | command      | [c, a, {}]
          command: c, args: ['$${A}', '$A', '${1}', '${A%b}']| command      | [c, ${A}, $A, ${1}, ${A%b}]
          command: c, timeout: 60                            | callTimeout  | PT1M
          command: c, timeout: 1800                          | callTimeout  | PT30M
          command: c, timeout: 30000                         | callTimeout  | PT30S
          command: c, timeout: 0                             | callTimeout  | PT2M
          command: c, timeout: 60, callTimeout: 500ms        | callTimeout  | PT0.5S
          command: c, startTimeout: 1.5m                     | startTimeout | PT1M30S
          command: c, idleTimeout: 0                         | idleTimeout  | PT0S
          command: c, pollInterval: 1h                       | pollInterval | PT1H
          command: c, maxMessageBytes: 100000000             | maxMessageBytes | 100000000
          """)
  void readsASetting(String keys, String name, String value) throws IOException {
    ServerConfig server =
        Configs.read(folder.resolve("c.yaml"), "servers: {s: {" + keys + "}}", VARIABLES)
            .servers
            .get("s");
    assertThat(setting(server, name)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          command: c, env: {K: '${NO}'}          | "env.K" needs the variable NO, which is not set
          command: '${EMPTY}'                    | "command" is blank once its variables are put in
          command: c, args: ['${input:api.key}'] | "args" needs the variable MCP_INPUT_API_KEY
          command: c, args: ['${config:a.b}']    | only an editor can resolve
          command: c, envFile: missing.env       | "envFile" does not exist
          command: c, envFile: c.yaml            | "envFile": line 1 is not NAME=value
          command: c, sandboxEnabled: true       | asks for a sandbox
          url: '${NO}'                           | "url" needs the variable NO
          url: '${A}'                            | "url" must be an http or https URL
          url: 'http://h/', headers: {X: "é"}    | the header "X" is not one line of ASCII
          url: 'unix:///s'                       | is for a socket
          type: ws                               | "type" is not stdio, http or sse
          """)
  void aServerThatCannotRunHereLeavesTheOthers(String keys, String reason) throws IOException {
    String content =
        "servers: {s: {%s}, fine: {command: c}, off: {command: '${NO}', enabled: false}}";
    ConfigFile file = Configs.read(folder.resolve("c.yaml"), content.formatted(keys), VARIABLES);
    assertThat(file.servers).containsOnlyKeys("fine");
    assertThat(file.skipped).containsOnlyKeys("s");
    assertThat(file.skipped.get("s")).contains(reason);
  }

  @Test
  void theCatalogSaysWhyAServerWasSkipped() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("c.yaml"), "servers: {s: {command: '${NO}'}, off: {disabled: true}}");
    try (McpCatalog catalog = McpConfigReader.create().withVariables(Map.of()).read(file).build()) {
      catalog.reload("s");
      assertThat(catalog.tools()).isEmpty();
      assertThat(catalog.servers())
          .singleElement()
          .asString()
          .startsWith("s: SKIPPED, 0 tools")
          .contains("the variable NO, which is not set");
    }
  }

  @Test
  void aUsersCursorFileDoesNotTakeHomeForTheWorkspace() throws IOException {
    Path path = folder.resolve(".cursor/mcp.json");
    String content = "{\"mcpServers\": {\"s\": {\"command\": \"${workspaceFolder}\"}}}";
    String home = folder.toString();
    assertThat(Configs.read(path, content, Map.of("HOME", home)).skipped.get("s"))
        .contains("workspaceFolder, which is not set");
    ConfigFile told = Configs.read(path, content, Map.of("HOME", home, "workspaceFolder", "/w"));
    assertThat(setting(told.servers.get("s"), "command")).isEqualTo("[/w]");
  }
}
