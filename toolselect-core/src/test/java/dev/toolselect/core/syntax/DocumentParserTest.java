package dev.toolselect.core.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentParserTest {
  private static final DocumentParser PARSER = DocumentParser.DEFAULT;

  private static String parse(String text) {
    return PARSER.parse(text, "f").values().toString();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "// note\n{\"a\": [1,], /* more */}",
        "# note\n\t{\"a\": [1]}",
        "```json\n{\"a\": [1]}\n```\n",
        "```yaml\na: [1]\n```",
        "# note\n---\na:\n  - 1\n---\n"
      })
  void theSyntaxIsRecognisedByContent(String text) {
    assertThat(parse(text)).isEqualTo("[{\"a\":[1]}]");
  }

  @Test
  void onlyAYamlNameMakesBrokenJsonYaml() {
    assertThat(PARSER.parse("[{a: b}]", "f.YML").values()).hasToString("[[{\"a\":\"b\"}]]");
    assertThatThrownBy(() -> parse("[{a: b}]")).hasMessageContaining("invalid JSON");
  }

  @Test
  void jsonLinesKeepTheirLineNumbers() {
    Document document = PARSER.parse("{}\n\n  \n{}\n", "f");
    assertThat(document.values()).extracting(document::line).containsExactly(1, 4);
  }

  @Test
  void numbersKeepEveryDigit() {
    String numbers = "[123456789012345678901234567890,0.1000000000000000000001,1.50,1E+400,-7]";
    assertThat(parse(numbers)).isEqualTo("[" + numbers + "]");
    assertThat(parse("a: " + numbers)).isEqualTo("[{\"a\":" + numbers + "}]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {"a":1,~"a":2}       | f, line 2: the key "a" occurs twice
          {"a":1~{"b":2}       | in the value that starts on line 1: it goes wrong at or just before the character {
          [1,~2                | ends too early
          {"a": secret}        | put text in double quotes
          {"a": "secret~"}     | U+000A (LINE FEED
          {"a": "C:\\secret"}  | backslash
          [NaN]                | line 1: invalid JSON at column
          [007]                | line 1: invalid JSON at column
          [1e99999999999]      | exponent is out of range
          {“a”: 1}             | U+201C (LEFT DOUBLE QUOTATION MARK)
          {"a" 1}              | colons
          [1}                  | brackets
          a secret sentence    | expected a JSON or YAML object or list, but found text
          ~ ~                  | f: the content is empty
          // secret            | f: the content is empty
          """)
  void errorsNameTheCauseAndDoNotQuoteValues(String text, String message) {
    assertThatThrownBy(() -> parse(text.replace('~', '\n')))
        .isInstanceOf(SyntaxException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret")
        .hasNoCause();
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 1000})
  void nestingIsLimited(int limit) {
    DocumentParser parser = limit == 200 ? PARSER : PARSER.withMaxDepth(limit);
    String deepest = "[".repeat(limit) + "]".repeat(limit);

    assertThat(parser.parse(deepest, "").values().get(0)).hasToString(deepest);
    assertThat(parser.parse("--- " + deepest, "").values().get(0)).hasToString(deepest);
    for (String text : new String[] {"[" + deepest + "]", "a: " + deepest, "- ".repeat(99_999)}) {
      assertThatThrownBy(() -> parser.parse(text, ""))
          .hasMessage("line 1: nested deeper than the limit of " + limit + " levels (maxDepth)");
    }
  }

  @Test
  void sizeIsLimitedForTextFilesAndEndlessStreams(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("f"), "[\"é\"]");
    DocumentParser five = PARSER.withMaxBytes(5);
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return ' ';
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            return length;
          }
        };
    String message = "larger than the limit of 5 bytes (maxBytes)";

    assertThat(PARSER.withMaxBytes(6).read(file).values()).hasSize(1);
    assertThatThrownBy(() -> five.read(file)).hasMessageContaining(message);
    assertThatThrownBy(() -> five.parse("[\"é\"]", "")).hasMessageContaining(message);
    assertThatThrownBy(() -> five.read(endless, "")).hasMessageContaining(message);
  }

  @Test
  void aLongTextIsReadInJsonAndRefusedAtOnceInYaml() {
    String text = "x".repeat(20_000_001);

    assertThat(
            PARSER
                .parse("{\"a\": \"" + text + "\"}", "")
                .values()
                .get(0)
                .get("a")
                .asText()
                .length())
        .isEqualTo(text.length());
    assertThatThrownBy(() -> PARSER.parse("a: 1\nb: " + text, ""))
        .hasMessageContainingAll("line 2", "1,000,000");
  }

  @Test
  void anEndlessNumberIsRefused() {
    assertThatThrownBy(() -> parse("[" + "9".repeat(1001) + "]"))
        .hasMessageContaining("limit of 1000 digits");
  }

  @Test
  void unreadableFilesAreIoFailures(@TempDir Path folder) {
    assertThatThrownBy(() -> PARSER.read(folder.resolve("none")))
        .isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> PARSER.read(folder))
        .isInstanceOf(IOException.class)
        .hasMessage(folder + ": is a folder, not a file");
  }

  @Test
  void settingsAreChecked() {
    assertThatThrownBy(() -> PARSER.withMaxDepth(1001))
        .hasMessage("maxDepth must be from 1 to 1000, but is 1001");
    assertThatThrownBy(() -> PARSER.withMaxBytes(0)).hasMessageContaining("maxBytes");
    assertThatThrownBy(() -> PARSER.withCharset(null)).hasMessage("charset must not be null");
  }
}
