package dev.toolselect.core.format;

import dev.toolselect.core.syntax.DocumentParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads query files. Immutable, and safe from any number of threads.
 *
 * <p>The content is JSON Lines with one object a query, or a JSON or YAML list of them. Each has
 * {@code query}, and may have {@code id}, {@code history}, {@code called} and {@code relevant}.
 * Other keys are ignored. An entry of {@code history} is a text or a chat message; of messages,
 * only the user's text is kept.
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
    return FormatException.translating(() -> QueryListParser.of(parser.read(file)));
  }

  /**
   * As {@link #read(Path)}, for a stream, which is read to its end and left open.
   *
   * @throws IOException if the stream does
   */
  public List<LabelledQuery> read(InputStream input) throws IOException {
    return FormatException.translating(() -> QueryListParser.of(parser.read(input, "")));
  }

  /** As {@link #read(Path)}, for text. Its size is that of its UTF-8 form. */
  public List<LabelledQuery> parse(String text) {
    return FormatException.translating(() -> QueryListParser.of(parser.parse(text, "")));
  }
}
