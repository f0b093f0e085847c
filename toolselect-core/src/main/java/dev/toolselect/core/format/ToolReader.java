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
 * <p>The content is JSON, JSON Lines or YAML, and holds one of these:
 *
 * <ul>
 *   <li>a plain list of tools, or one tool a line, with {@code name}, {@code description} and
 *       {@code inputSchema};
 *   <li>an MCP {@code tools/list} result, also inside a JSON-RPC response, or its pages one after
 *       another;
 *   <li>OpenAI's function and custom tools, for Chat Completions or Responses, the older {@code
 *       functions} list, or a namespace, whose name is its tools' default category;
 *   <li>Anthropic's tools, with {@code input_schema};
 *   <li>any number of Gemini's {@code functionDeclarations} groups, with {@code parameters} or
 *       {@code parametersJsonSchema}, also in snake case;
 *   <li>Bedrock's {@code toolConfig};
 *   <li>an OpenAPI 3 or Swagger 2 description.
 * </ul>
 *
 * <p>A whole request body reads like its tool list, and a provider's built-in tools are skipped. A
 * name loses its surrounding spaces, and one that is blank or occurs twice is an error. A blank
 * description gives way to {@code title}, and then to {@code annotations.title}. The input schema,
 * and {@code outputSchema} or Gemini's {@code response} or {@code responseJsonSchema}, are handed
 * on as compact JSON with every key and digit; a string that holds the JSON works too. The {@code
 * annotations} {@code readOnlyHint}, {@code destructiveHint}, {@code idempotentHint} and {@code
 * openWorldHint} must be true or false, and become hints. A tool may also have a {@code category},
 * which is stripped and composed (NFC), and {@code exampleQueries} and {@code prerequisites}, each
 * a list of texts or one text. Other keys are ignored, and null counts as absent.
 *
 * <p>Each operation under an OpenAPI description's {@code paths} is a tool. Its name is the {@code
 * operationId}, or else made of the method and the path, as in {@code get_pets_petId}. The input
 * schema has the parameters and the body's properties; a body that is not a plain object, or that
 * shares a name with a parameter, is the property {@code body}. The output schema is that of the
 * first successful response that has one, and the category is the first tag. Safe methods such as
 * GET are read-only, and DELETE is destructive.
 *
 * <p>A {@code $ref} within that description is replaced by its target, nearest first, until a
 * schema has 2,000 values or 40 levels. Past that, and where a schema contains itself, only the
 * target's type and description remain. The schemas together may be as long as {@link
 * #withMaxBytes} allows. A {@code $ref} to another file is never fetched: it stays in the schema,
 * and is an error where it stands for a path or an operation.
 *
 * <p>{@linkplain dev.toolselect.core.format The package} describes encodings and syntax.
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
    return FormatException.translating(
        () -> ToolListParser.of(parser.read(file), parser.maxBytes()));
  }

  /**
   * As {@link #read(Path)}, for a stream, which is read to its end and left open.
   *
   * @throws IOException if the stream does
   */
  public List<ToolDefinition> read(InputStream input) throws IOException {
    return FormatException.translating(
        () -> ToolListParser.of(parser.read(input, ""), parser.maxBytes()));
  }

  /** As {@link #read(Path)}, for text. Its size is that of its UTF-8 form. */
  public List<ToolDefinition> parse(String text) {
    return FormatException.translating(
        () -> ToolListParser.of(parser.parse(text, ""), parser.maxBytes()));
  }
}
