package dev.toolselect.core.eval;

import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads files of recorded runs. Immutable, and safe from any number of threads.
 *
 * <p>The content is JSON Lines with one object a run. Each has {@code messages} as in OpenAI Chat
 * Completions or Anthropic Messages, and may have {@code id} and {@code system}. Other keys are
 * ignored, {@code tools} among them, so a logged request body will do. A list of runs works too,
 * and so does a line that is only a list of messages. One file may hold runs of both formats, but
 * one run may not mix them. An unknown role, a user message without content and a call without a
 * name are errors.
 *
 * <p>{@link dev.toolselect.core.format} describes encodings and syntax.
 */
public final class RunReader {
  private final DocumentParser parser;

  private RunReader(DocumentParser parser) {
    this.parser = parser;
  }

  /** Returns a reader of Unicode content of up to 256 MiB, nested up to 200 deep. */
  public static RunReader create() {
    return new RunReader(DocumentParser.DEFAULT);
  }

  /**
   * Returns a copy that reads content that is not UTF-8, UTF-16 or UTF-32.
   *
   * @param charset the encoding of such content, which is refused by default
   * @throws NullPointerException if it is null
   */
  public RunReader withCharset(Charset charset) {
    return new RunReader(parser.withCharset(charset));
  }

  /**
   * Returns a copy that refuses larger content.
   *
   * @param maxBytes 256 MiB by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000,000,000
   */
  public RunReader withMaxBytes(int maxBytes) {
    return new RunReader(parser.withMaxBytes(maxBytes));
  }

  /**
   * Returns a copy that refuses objects and lists that are nested deeper.
   *
   * @param maxDepth 200 by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000
   */
  public RunReader withMaxDepth(int maxDepth) {
    return new RunReader(parser.withMaxDepth(maxDepth));
  }

  /**
   * Reads a file.
   *
   * @return an unmodifiable list of the runs, in the file's order
   * @throws FormatException if the content is malformed or past a limit
   * @throws IOException if the file cannot be read
   */
  public List<RecordedRun> read(Path file) throws IOException {
    try {
      return RunListParser.of(parser.read(file));
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  /**
   * As {@link #read(Path)}, for a stream, which is read to its end and left open.
   *
   * @throws IOException if the stream does
   */
  public List<RecordedRun> read(InputStream input) throws IOException {
    try {
      return RunListParser.of(parser.read(input, ""));
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  /** As {@link #read(Path)}, for text. Its size is that of its UTF-8 form. */
  public List<RecordedRun> parse(String text) {
    try {
      return RunListParser.of(parser.parse(text, ""));
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }
}
