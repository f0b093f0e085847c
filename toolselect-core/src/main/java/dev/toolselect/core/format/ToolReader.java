package dev.toolselect.core.format;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.syntax.DocumentParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads tool lists. Immutable, and safe from any number of threads.
 *
 * <p>The content is JSON, JSON Lines or YAML, and holds a plain list of tools, an MCP {@code
 * tools/list} result, or a request body for OpenAI, Anthropic, Gemini or Bedrock. A tool may also
 * have the keys {@code category}, {@code exampleQueries}, {@code prerequisites} and {@code
 * outputSchema}. Other keys are ignored, and a provider's built-in tools are skipped. Schemas are
 * handed on whole, as compact JSON. A name that is blank or occurs twice is an error.
 */
public final class ToolReader {
  private final DocumentParser parser;

  private ToolReader(DocumentParser parser) {
    this.parser = parser;
  }

  /** Returns a reader of Unicode content of up to 256 MiB, nested up to 200 deep. */
  public static ToolReader create() {
    return new ToolReader(DocumentParser.DEFAULT);
  }

  /**
   * Returns a copy that reads content that is not UTF-8, UTF-16 or UTF-32.
   *
   * @param charset the encoding of such content, which is refused by default
   * @throws NullPointerException if it is null
   */
  public ToolReader withCharset(Charset charset) {
    return new ToolReader(parser.withCharset(charset));
  }

  /**
   * Returns a copy that refuses larger content.
   *
   * @param maxBytes 256 MiB by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000,000,000
   */
  public ToolReader withMaxBytes(int maxBytes) {
    return new ToolReader(parser.withMaxBytes(maxBytes));
  }

  /**
   * Returns a copy that refuses objects and lists that are nested deeper.
   *
   * @param maxDepth 200 by default
   * @throws IllegalArgumentException if it is not from 1 to 1,000
   */
  public ToolReader withMaxDepth(int maxDepth) {
    return new ToolReader(parser.withMaxDepth(maxDepth));
  }

  /**
   * Reads a file.
   *
   * @return an unmodifiable list of the tools, in the file's order
   * @throws FormatException if the content is malformed or past a limit
   * @throws IOException if the file cannot be read
   */
  public List<ToolDefinition> read(Path file) throws IOException {
    return FormatException.translating(() -> ToolListParser.of(parser.read(file)));
  }

  /**
   * As {@link #read(Path)}, for a stream, which is read to its end and left open.
   *
   * @throws IOException if the stream does
   */
  public List<ToolDefinition> read(InputStream input) throws IOException {
    return FormatException.translating(() -> ToolListParser.of(parser.read(input, "")));
  }

  /** As {@link #read(Path)}, for text. Its size is that of its UTF-8 form. */
  public List<ToolDefinition> parse(String text) {
    return FormatException.translating(() -> ToolListParser.of(parser.parse(text, "")));
  }
}
