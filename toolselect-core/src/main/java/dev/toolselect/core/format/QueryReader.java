package dev.toolselect.core.format;

import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.DocumentParser.SourceText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads query files. Immutable, and safe from any number of threads.
 *
 * <p><b>JSON and YAML</b> hold one object a line, a list of objects or texts, or <code>
 * {"queries": [...]}</code>. Each object has {@code query}, and may have {@code id} (a text or a
 * number), {@code history}, {@code called} and {@code relevant}. Other keys are ignored. An entry
 * of {@code history} is a text or a chat message, oldest first; of messages, the user's text and
 * the model's last text of each turn are kept. An empty {@code relevant} means that no tool is
 * needed, and an absent one that the query is not labelled.
 *
 * <p><b>CSV and TSV</b> have columns with the same names, in any case and order. The header is
 * among the first 20 rows, and other columns and empty rows are ignored. Commas, semicolons, tabs
 * or bars separate the cells, or what a first line such as {@code sep=;} names. A cell of {@code
 * relevant} or {@code called} separates its names by commas, semicolons, bars or line breaks, and a
 * cell of {@code history} has one message a line. Rows that differ only in {@code relevant} are one
 * query. A table has at most 1,048,576 rows and 16,384 columns.
 *
 * <p><b>Any other text</b> has one query a line, without labels, and at most 1,048,576 of them.
 * Content that starts like JSON or a YAML list, that has the key {@code query} or {@code queries},
 * or whose file is named as JSON, YAML, CSV or TSV is never read in this way, however broken it is.
 *
 * <p>{@linkplain dev.toolselect.core.format The package} describes encodings and syntax.
 */
public final class QueryReader {
  private final DocumentParser parser;

  private QueryReader(DocumentParser parser) {
    this.parser = parser;
  }

  /** Returns a reader of Unicode content of up to 256 MiB, nested up to 200 deep. */
  public static QueryReader create() {
    return new QueryReader(DocumentParser.DEFAULT);
  }

  /**
   * Returns a copy that reads content that is not UTF-8, UTF-16 or UTF-32.
   *
   * @param charset the encoding of such content, which is refused by default
   * @throws NullPointerException if it is null
   */
  public QueryReader withCharset(Charset charset) {
    return new QueryReader(parser.withCharset(charset));
  }

  /**
   * Returns a copy that refuses larger content.
   *
   * @param maxBytes 256 MiB by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000,000,000
   */
  public QueryReader withMaxBytes(int maxBytes) {
    return new QueryReader(parser.withMaxBytes(maxBytes));
  }

  /**
   * Returns a copy that refuses objects and lists that are nested deeper.
   *
   * @param maxDepth 200 by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000
   */
  public QueryReader withMaxDepth(int maxDepth) {
    return new QueryReader(parser.withMaxDepth(maxDepth));
  }

  /**
   * Reads a file.
   *
   * @return an unmodifiable list of the queries, in the file's order
   * @throws FormatException if the content is malformed or past a limit
   * @throws IOException if the file cannot be read
   */
  public List<LabelledQuery> read(Path file) throws IOException {
    return FormatException.translating(() -> queries(parser.source(file)));
  }

  /**
   * As {@link #read(Path)}, for a stream, which is read to its end and left open.
   *
   * @throws IOException if the stream does
   */
  public List<LabelledQuery> read(InputStream input) throws IOException {
    return FormatException.translating(() -> queries(parser.source(input, "")));
  }

  /** As {@link #read(Path)}, for text. Its size is that of its UTF-8 form. */
  public List<LabelledQuery> parse(String text) {
    return FormatException.translating(() -> queries(parser.source(text, "")));
  }

  private List<LabelledQuery> queries(SourceText source) {
    if (source.startsLikeJson() || source.hasExtension("json", "jsonl", "ndjson", "yaml", "yml")) {
      return QueryListParser.of(parser.parse(source));
    }
    return QueryTable.read(source)
        .or(() -> QueryLines.read(source))
        .orElseGet(() -> QueryListParser.of(parser.parse(source)));
  }
}
