package dev.toolselect.core.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ToolExamplesTest {
  @TempDir Path folder;

  private ToolExamples read(String content) throws IOException {
    return ToolExamples.read(Files.writeString(folder.resolve("e.json"), content));
  }

  @Test
  void readsTheVersionedForm() throws IOException {
    ToolExamples examples =
        read(
            """
            {"version": 1, "tools": {
              "pay": {"queries": {"de": ["Zahl das", "Settle up"], "en": ["Settle up", " "]},
                      "heldBack": {"en": ["Square the bill"]}, "prerequisites": ["login"]},
              "clock": {"queries": ["What day is it?"], "generalPurpose": true},
              "login": ["Let me in"]}}
            """);

    assertThat(examples.names()).containsExactly("clock", "login", "pay");
    assertThat(examples.queries("pay")).containsExactly("Settle up", "Zahl das");
    assertThat(examples.queries("login")).containsExactly("Let me in");
    assertThat(examples.prerequisites("pay")).containsExactly("login");
    assertThat(examples.isGeneralPurpose("clock")).isTrue();
    assertThat(examples.isGeneralPurpose("pay")).isFalse();
    assertThat(examples.queries("Pay")).isEmpty();
    assertThat(examples.heldBack())
        .singleElement()
        .satisfies(
            query -> {
              assertThat(query.request().query()).isEqualTo("Square the bill");
              assertThat(query.relevant()).containsExactly("pay");
            });
  }

  @Test
  void plainFormMayHaveToolsCalledVersionAndTools() throws IOException {
    ToolExamples examples =
        read("{\"version\": [\"Which build?\"], \"tools\": \"What can you do?\"}");

    assertThat(examples.queries("version")).containsExactly("Which build?");
    assertThat(examples.queries("tools")).containsExactly("What can you do?");
  }

  @Test
  void readsFilesAsPeopleSaveThem() throws IOException {
    String content = "// ours\r\n{\r\n\"a\": [\"Grüße\",],\r\n\r\n}\r\n";
    Path wide = Files.writeString(folder.resolve("wide.json"), content, UTF_16);
    Path latin = Files.writeString(folder.resolve("latin.json"), content, ISO_8859_1);

    assertThat(ToolExamples.read(wide).queries("a")).containsExactly("Grüße");
    assertThat(ToolExamples.read(latin, ISO_8859_1, 100).queries("a")).containsExactly("Grüße");
    assertThat(read("a:\n  - Grüße\n").queries("a")).containsExactly("Grüße");
    assertThatThrownBy(() -> ToolExamples.read(latin, ISO_8859_1, 10))
        .hasMessageContaining("limit of 10 bytes");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"version": 2, "entries": []}                       | line 1: this examples file has version 2
          {"version": 0.5, "tools": {}}                       | must be a whole number
          {"tools": {"a": []}}                                | the key "version" is missing
          {"version": 1}                                      | the key "tools" is missing
          {"version": 1, "tools": []}                         | "tools" must be an object
          {"version": 1, "tools": {}, "a": []}                | unknown key "a"
          {"version": 1, "tools": {~"a": {"querys": []}}}     | line 2: tool "a": unknown key "querys"
          {"a": [],~~"b": ["x", {"q": "secret"}]}             | line 3: tool "b": its queries must be a list of texts, but item 2
          {"a": {"generalPurpose": "yes"}}                    | tool "a": "generalPurpose" must be true or false
          {"a": [],~"a": []}                                  | line 2: the key "a" occurs twice
          {"a": []}~{"b": []}                                 | line 2: a second value
          {" ": []}                                           | name is blank
          [{"name": "a"}]                                     | but found a list
          """)
  void namesThePlaceOfAFault(String content, String message) {
    assertThatThrownBy(() -> read(content.replace('~', '\n')))
        .isInstanceOf(FormatException.class)
        .hasMessageContaining("e.json")
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void namesAMissingResource() {
    assertThatThrownBy(() -> ToolExamples.fromClassPath("/no/such.json"))
        .isInstanceOf(FileNotFoundException.class)
        .hasMessageContaining("no/such.json");
  }
}
