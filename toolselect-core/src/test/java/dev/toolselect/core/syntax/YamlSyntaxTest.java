package dev.toolselect.core.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

class YamlSyntaxTest {
  private static JsonNode parse(String text) {
    return DocumentParser.DEFAULT.parse(text, "f").values().get(0);
  }

  @Test
  void aliasesAndMergeKeysWork() {
    JsonNode tree =
        parse(
            """
            a: &a {x: &word text, y: 1}
            b: &b {y: 2, z: 2}
            copy: *a
            word: *word
            merged: {x: own, <<: [*a, *b]}
            literal: {"<<": *word}
            """);

    assertThat(tree.get("copy")).hasToString("{\"x\":\"text\",\"y\":1}");
    assertThat(tree.get("word").asText()).isEqualTo("text");
    assertThat(tree.get("merged")).hasToString("{\"x\":\"own\",\"y\":1,\"z\":2}");
    assertThat(tree.get("literal")).hasToString("{\"<<\":\"text\"}");
  }

  @Test
  void scalarsFollowYaml12() {
    assertThat(parse("on: [yes, no, 2024-01-02, 12:30, 010, '1', !!str 2, 0x1F, +.5, True, ~]"))
        .hasToString(
            "{\"on\":[\"yes\",\"no\",\"2024-01-02\",\"12:30\",\"010\",\"1\",\"2\",31,0.5,true,null]}");
  }

  @Test
  void anInvisibleLineSeparatorIsNamedAndNotTakenForALineEnd() {
    assertThatThrownBy(() -> parse("a: 1\nb: x\u2028c: 2"))
        .hasMessageContainingAll("line 2", "U+2028");
  }

  @Test
  void readsWhatSnakeYamlWritesInEveryStyle() {
    Random random = new Random(1);
    String[] pieces = {"word", " ", "\n", ": ", "#", "- ", "'", "\"", "é", "😀", "\t", "\\", "*"};
    for (DumperOptions.ScalarStyle style : DumperOptions.ScalarStyle.values()) {
      DumperOptions options = new DumperOptions();
      options.setDefaultScalarStyle(style);
      options.setExplicitStart(true);
      for (int run = 0; run < 100; run++) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(60), 0, pieces.length).forEach(i -> text.append(pieces[i]));
        Object value = Map.of("k", List.of(text.toString(), Map.of("n", 3, "t", text.toString())));
        String yaml = new Yaml(options).dump(value);
        JsonNode expected = new ObjectMapper().valueToTree(new Yaml().load(yaml));
        assertThat(parse(yaml)).as(yaml).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a: 1~a: 2                | line 2: the key "a" occurs twice
          a: {<<: {}, <<: {}}      | the key "<<" occurs twice
          a: {<<: secret}          | << merges only objects
          a: &x [*x]               | no complete anchor
          a: &x 1~---~b: *x        | line 3: an alias refers to no complete anchor
          a: *secret               | quote text that starts with *
          a: !include secret       | the tag "!include" is not supported
          a: !!java.io.File [x]    | the tag "!!java.io.File" is not supported
          a: {{secret}}            | a key is not text
          a:~\u00A0\u00A0b: 1      | line 2: a no-break space
          x: 1~a:\u00A0secret~b: 1 | line 3: invalid YAML: a no-break space
          a: .inf                  | JSON has no .inf
          a: 1~b: Note: secret     | line 2: invalid YAML: mapping values are not allowed
          a:~\tb: 1                | (TAB)
          a: "secret~b: 1          | while scanning a quoted scalar on line 1
          a: "\\UFFFFFFFF"         | invalid YAML
          """)
  void whatCannotBeJsonIsRefused(String text, String message) {
    assertThatThrownBy(() -> parse(text.replace('~', '\n')))
        .isInstanceOf(SyntaxException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void anAliasBombIsRefused() {
    StringBuilder bomb = new StringBuilder("a0: &a0 []\n");
    for (int i = 1; i < 80; i++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    assertThatThrownBy(() -> parse(bomb.toString()))
        .hasMessageContaining("aliases expand to more than the limit of 1,048,576 characters");
  }

  @Test
  void thousandsOfAliasesAreNoBomb() {
    assertThat(parse("- &a {type: object}\n" + "- *a\n".repeat(5000)).size()).isEqualTo(5001);
  }

  @Test
  void aliasesCountTowardsTheDepth() {
    String text = "a: &a [[1]]\nb: &b [*a]\nc: [*b]";
    assertThat(DocumentParser.DEFAULT.withMaxDepth(5).parse(text, "").values()).hasSize(1);
    assertThatThrownBy(() -> DocumentParser.DEFAULT.withMaxDepth(4).parse(text, ""))
        .hasMessageStartingWith("line 3: nested deeper");
  }

  @Test
  void withoutSnakeYamlJsonWorksAndYamlNamesTheDependency() throws Exception {
    URL[] path =
        Stream.of(DocumentParser.class, JsonNode.class, JsonFactory.class, JsonValue.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Class<?> type = loader.loadClass(DocumentParser.class.getName());
      Object parser = type.getField("DEFAULT").get(null);
      Method parse = type.getMethod("parse", String.class, String.class);

      assertThat(parse.invoke(parser, "[]", "f")).isNotNull();
      assertThatThrownBy(() -> parse.invoke(parser, "a: 1", "f"))
          .cause()
          .hasMessageContaining("needs the optional dependency org.yaml:snakeyaml");
    }
  }
}
