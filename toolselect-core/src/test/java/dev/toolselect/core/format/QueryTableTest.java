package dev.toolselect.core.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Queries in CSV, TSV and plain lines. */
class QueryTableTest {
  private static final QueryReader READER = QueryReader.create();
  private static final List<LabelledQuery> EXPECTED =
      READER.parse(
          """
          {"query": "Café, \\"now\\";\\nplease", "relevant": ["find", "GET /pay"]}
          {"query": "hello", "relevant": []}
          """);

  @TempDir Path folder;

  static List<String> saved() {
    String cell = "\"Café, \"\"now\"\";\nplease\"";
    return List.of(
            "query,relevant\n@,\"find, GET /pay\"\nhello,\n",
            "query,relevant\r\n@,find;GET /pay\r\nhello\r\n,\r\n,\r\n\r\n",
            "query;relevant\r@;find|GET /pay\rhello;",
            "sep=;\nQuery;Relevant\n@;find, GET /pay\nhello;\n",
            "\uFEFFsep=:\nquery:relevant\n@:find, GET /pay\nhello:\n",
            " RELEVANT\u00A0\tNotes\tQuery\t\n\"find\nGET /pay\"\tx\t@\ty\n\t\thello\t\n",
            "\"query\", \"relevant\"\n @ , \"['find', 'GET /pay']\"\n\"hello\", []\n",
            "Our queries,\n,\nquery,relevant\n@,find\nhello,\nquery,relevant\n@,GET /pay\n@,find\n",
            "query,relevant,relevant\n@,find,GET /pay\nhello,,,,\n")
        .stream()
        .map(text -> text.replace("@", cell))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("saved")
  void everyWayOfSavingGivesTheSameQueries(String text) throws IOException {
    assertThat(READER.parse(text)).isEqualTo(EXPECTED);
    assertThat(READER.read(Files.writeString(folder.resolve("q.csv"), text))).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "x-UTF-16LE-BOM", "UTF-16", "UTF-16LE", "windows-1252"})
  void encodings(String name) throws IOException {
    Path file = Files.writeString(folder.resolve("q.txt"), saved().get(1), Charset.forName(name));
    assertThat(READER.withCharset(Charset.forName("windows-1252")).read(file)).isEqualTo(EXPECTED);
  }

  @Test
  void theOtherKeysAreColumnsToo() {
    assertThat(READER.parse("id,query,history,called\n7,yes,\"a, b\nc\",x;y\n007,yes,,\n007,yes,,"))
        .isEqualTo(
            READER.parse(
                """
                {"id": 7, "query": "yes", "history": ["a, b", "c"], "called": ["x", "y"]}
                {"id": "007", "query": "yes"}
                {"id": "007", "query": "yes"}
                """));
  }

  @Test
  void aSingleColumnAndQuotesWithinACellNeedNoEscaping() {
    assertThat(READER.parse("Query\nyes, now; ok\n\"a, b\"\nHamlet on a 5\" screen\n"))
        .extracting(query -> query.request().query())
        .containsExactly("yes, now; ok", "a, b", "Hamlet on a 5\" screen");
  }

  @Test
  void plainLinesAreQueriesWithoutLabels() {
    assertThat(READER.parse("\uFEFF#12 is late\r\n\r\nNote: a, \"b\r\nquery\r\n- 5 [x]\r\n"))
        .extracting(LabelledQuery::id, query -> query.request().query(), LabelledQuery::hasLabels)
        .containsExactly(
            tuple("1", "#12 is late", false),
            tuple("2", "Note: a, \"b", false),
            tuple("3", "query", false),
            tuple("4", "- 5 [x]", false));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          q.csv   | query,relevant~a,b~secret, x,b        | q.csv, row 3: it has 3 cells, but the header has 2
          q.csv   | query,relevant~"a~b",c~"secret,b~d,e  | row 3 (line 4): a quoted cell is not closed
          q.csv   | query,relevant~"secret,b~"d",e        | row 2: a quoted cell is not closed
          q.csv   | query,relevant~"secret" tickets,b     | row 2: a quoted cell is not closed, or text follows
          q.csv   | query,relevant~secret,a~,b            | row 3: the query is empty
          q.csv   | query,Query~secret,a                  | row 1: two columns are headed "query"
          q.csv   | secret,a~b,c                          | no column is headed "query"
          q.txt   | question;relevant~secret;a            | row 1: no column is headed "query"
          q.txt   | secret>a~b>c                          | every line has a tab
          q.txt   | {"query": "a"}~{"query": "secret"     | invalid JSON
          q.csv   | {"query": "a"~{"query": "secret"}     | invalid JSON
          q.txt   | ["a", secret]                         | invalid JSON
          q.txt   | "query": "secret"}~{"query": "b"}     | line 1: expected a JSON
          q.txt   | starting up~{"prompt": "secret"}      | line 1: invalid JSON
          q.txt   | "a",~"secret"]                        | line 1:
          q.txt   | - query: a~ - query: secret: b        | invalid YAML
          q.jsonl | secret~words                          | expected a JSON or YAML object or list
          q.txt   | ~~                                    | the content is empty
          """)
  void badContentNamesThePlaceButNotTheWords(String name, String text, String message)
      throws IOException {
    Path file = Files.writeString(folder.resolve(name), text.replace('~', '\n').replace('>', '\t'));
    assertThatThrownBy(() -> READER.read(file))
        .isInstanceOf(FormatException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void limits() {
    assertThatThrownBy(() -> READER.parse("query,relevant\n" + ",".repeat(16_384)))
        .hasMessage("row 2: the table is past the limit of 16,384 columns");
    assertThatThrownBy(() -> READER.parse("query,relevant" + "\n,".repeat(1 << 20)))
        .hasMessageContaining("limit of 1,048,576 rows");
    assertThatThrownBy(() -> READER.parse("a\n".repeat((1 << 20) + 1)))
        .hasMessageContaining("limit of 1,048,576 lines");
    assertThatThrownBy(() -> READER.withMaxBytes(5).parse("query\na"))
        .hasMessageContaining("maxBytes");
  }
}
