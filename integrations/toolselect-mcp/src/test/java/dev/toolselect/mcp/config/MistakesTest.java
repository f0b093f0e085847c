package dev.toolselect.mcp.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.core.format.FormatException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MistakesTest {
  private static final String SECRET = "s3cret";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          args: [s3cret]                                 | it needs "command" or "url"
          command: c, url: 'http://s3cret/'              | both "command" and "url"
          comand: c                                      | did you mean "command"?
          command: c, exlcude: [a]                       | did you mean "exclude"?
          command: c, max_risk: write                    | did you mean "maxRisk"?
          command: c, Disable: true                      | did you mean "disabled"?
          command: c, allowedTools: [a]                  | would restrict nothing
          command: c, deny-list: [a]                     | would restrict nothing
          command: c, views: {}                          | belongs at the top level
          command: c, tools: {a: {enabled: false}}       | an item of "tools" must be text
          command: c, disabled: s3cret                   | "disabled" must be true or false
          command: c, type: s3cret                       | "type" must be stdio, http or sse
          command: c, args: --key s3cret                 | "args" must be a list
          command: c, args: [0x1234567890abcdef12]       | put it in quotes
          command: c, args: ['${A:-s3cret']              | "args" has a ${ that is not closed
          command: c, args: ["s3cret\\0"]                | "args" holds a NUL
          command: c, env: [K=s3cret]                    | "env" must be an object
          command: c, env: {K=s3cret}                    | "env": a name is not valid
          command: '${NO}', callTimeout: 30              | "callTimeout" must be a number with ms
          command: c, startTimeout: 0s                   | "startTimeout" must be at least 1ms
          url: 'http://h/?key=s3cret x'                  | "url" must be an http or https URL
          url: 'http://h/', serverUrl: 'http://s3cret/'  | "url" and "serverUrl" differ
          url: 'http://h/', headers: {'X: s3cret': ''}   | "headers": a name is not valid
          command: c, include: []                        | "include" is empty
          command: c, exclude: 'a, b'                    | one name or pattern an item
          command: c, include: [git__push]               | drop "git__"
          command: c, transport: {command: s3cret}       | "command" and "transport.command" differ
          command: c, maxRisk: low                       | "maxRisk" must be read_only
          command: c, overrides: {a: {name: b c}}        | tool "a": "name": a new name must be
          command: c, overrides: {a: {parameters: {p: {hide: true}}}} | parameter "p": unknown key "hide"
          """)
  void aServersMistakeIsPlacedAndShowsNoValue(String keys, String problem) throws IOException {
    assertRefused("servers:\n  git: {" + keys + "}", "c.yaml, line 2: server \"git\": ", problem);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [s3cret]                                      | a config must be one object
          {git: {key: s3cret}}                          | nor another list of servers; it has "git"
          {mcp-server: {}}                              | did you mean "mcpServers"?
          {servers: [a]}                                | each item of "servers" must be an object with a "name"
          {servers: {a: s3cret}}                        | server "a" must be an object
          {servers: {a: {command: c}}, mcpServers: {a: {command: c}}} | another list
          {servers: {}, excludes: [a__b]}               | did you mean "exclude"?
          {servers: {}, disabledTools: [a__b]}          | would restrict nothing
          {servers: {}, include: [push]}                | can match no tool
          {servers: {}, callTimeout: 1s}                | belongs in a server
          {servers: {}, views: {v: {only: [a__b]}}}     | view "v": unknown key "only"
          {servers: {a: {command: c, env: {K: !s3cret }}}} | quote text that starts with !
          {servers: {}, overrides: {'*': {parameters: {p: {default: '${NO}'}}}}} | variable NO
          """)
  void aFilesMistakeIsNamed(String content, String problem) throws IOException {
    assertRefused(content, "c.yaml, line 1: ", problem);
  }

  @ParameterizedTest
  @ValueSource(strings = {"servers.json", "servers.yaml"})
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  @Tag("soak")
  void damagedFilesReadOrGetAOneLineMessage(String name) throws IOException {
    String[] pieces =
        ("{ } [ ] , : \" ' \\ \n # ${ ${A:- $${ ${env: ${input: * ? ~ ! null true 0 -1 1e999 \"\""
                + " [] {} [null] \\u0000 \\ud800 é __ type envFile timeout include views name")
            .split(" ", -1);
    String sample = Configs.sample(name);
    Random random = new Random(6);
    int read = 0;
    for (int round = 0; round < 1_500; round++) {
      // Whole words are swapped, so that most of the damage gets past the parser.
      String[] words = sample.split("(?<=[\\w\"])(?=[^\\w\"])|(?<=[^\\w\"])(?=[\\w\"])", -1);
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        int at = random.nextInt(words.length);
        String piece = pieces[random.nextInt(pieces.length)];
        words[at] =
            switch (random.nextInt(4)) {
              case 0 -> piece;
              case 1 -> '"' + piece + '"';
              case 2 -> words[random.nextInt(words.length)];
              default -> words[at].replaceFirst("\\w", "\\${A}");
            };
      }
      Path file = Files.writeString(folder.resolve(name), String.join("", words));
      try {
        Map<String, String> variables = Map.of("TOKEN", SECRET, "A", SECRET);
        McpConfigReader.create().withVariables(variables).read(file);
        assertThat(new ConfigFile(file, UTF_8, variables).skipped.toString())
            .doesNotContain(SECRET);
        read++;
      } catch (FormatException e) {
        assertThat(e.getMessage()).startsWith(file.toString()).hasLineCount(1);
        assertThat(e.getMessage()).doesNotContain(SECRET);
      }
    }
    assertThat(read).isBetween(50, 1_450);
  }

  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void hugeAndDeepValuesNeitherHangNorOverflow() throws IOException {
    int many = 200_000;
    Files.writeString(
        folder.resolve(".env"), "A=\"" + "\\n".repeat(many) + "\"\nB=" + "x#".repeat(many));
    String json = "{\"servers\": {\"s\": {\"envFile\": \".env\", \"command\": \"c %s\"}}}";
    for (String text : new String[] {"${".repeat(many), "a'".repeat(many), "b".repeat(many)}) {
      assertThat(Configs.read(folder.resolve("c.json"), json.formatted(text), Map.of()).skipped)
          .isEmpty();
    }
    assertRefused(json.formatted("${A:-".repeat(many) + "}".repeat(many)), "c.yaml", "nests");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "1.5", "64MiB", "2147483648"})
  void maxMessageBytesIsAWholeNumber(String value) throws IOException {
    assertRefused(
        "servers: {s: {command: c, maxMessageBytes: " + value + "}}",
        "server \"s\"",
        "\"maxMessageBytes\" must be a whole number from 1");
  }

  private void assertRefused(String content, String place, String problem) throws IOException {
    Path file = Files.writeString(folder.resolve("c.yaml"), content);
    assertThatThrownBy(() -> McpConfigReader.create().withVariables(Map.of()).read(file))
        .isInstanceOf(FormatException.class)
        .hasMessageContainingAll(place, problem)
        .hasMessageNotContaining(SECRET)
        .hasNoCause();
  }
}
