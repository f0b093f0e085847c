package dev.toolselect.core.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.core.guard.Checks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;

/**
 * Parses JSON, JSON Lines, YAML and TOML as people save them. Bad content throws {@link
 * SyntaxException}.
 *
 * @param charset the encoding of content that is not UTF-8, UTF-16 or UTF-32
 * @param maxBytes the most bytes that are read
 * @param maxDepth how deep objects and lists may nest
 */
public record DocumentParser(Charset charset, int maxBytes, int maxDepth) {
  /** The limits for files: 256 MiB, nested 200 deep. */
  public static final DocumentParser DEFAULT = new DocumentParser(UTF_8, 256 << 20, 200);

  /** Jackson writes nothing deeper, and recursion this deep fits in a default thread stack. */
  private static final int DEPTH_CEILING = 1000;

  /** The most UTF-16 characters that a Java string holds, about. */
  private static final int BYTES_CEILING = 1_000_000_000;

  /** Checks the settings. */
  public DocumentParser {
    Checks.present(charset, "charset");
    Checks.inRange(maxBytes, 1, BYTES_CEILING, "maxBytes");
    Checks.inRange(maxDepth, 1, DEPTH_CEILING, "maxDepth");
  }

  /** Returns a copy with another charset. */
  public DocumentParser withCharset(Charset charset) {
    return new DocumentParser(charset, maxBytes, maxDepth);
  }

  /** Returns a copy with another size limit. */
  public DocumentParser withMaxBytes(int maxBytes) {
    return new DocumentParser(charset, maxBytes, maxDepth);
  }

  /** Returns a copy with another nesting limit. */
  public DocumentParser withMaxDepth(int maxDepth) {
    return new DocumentParser(charset, maxBytes, maxDepth);
  }

  /** Reads a file, which may be a pipe. */
  public Document read(Path file) throws IOException {
    return parse(source(file));
  }

  /** Reads a stream to its end, and leaves it open. Messages name the source, unless it is "". */
  public Document read(InputStream input, String source) throws IOException {
    return parse(source(input, source));
  }

  /** Reads a file whose syntax the caller will tell. */
  public SourceText source(Path file) throws IOException {
    return SourceText.of(decode(file), file.toString());
  }

  /** As {@link #source(Path)}, for a stream. */
  public SourceText source(InputStream input, String source) throws IOException {
    return SourceText.of(decode(input, source), source);
  }

  /** As {@link #source(Path)}, for text. */
  public SourceText source(String text, String source) {
    Checks.present(text, "text");
    if (text.length() > maxBytes || text.chars().mapToLong(c -> utf8Size(c)).sum() > maxBytes) {
      throw tooLarge(source);
    }
    return SourceText.of(text, source);
  }

  /** Reads a file in another syntax, as text whose line ends are line feeds. */
  public String readText(Path file) throws IOException {
    return Decoding.normalise(decode(file));
  }

  private String decode(Path file) throws IOException {
    String source = Checks.present(file, "file").toString();
    if (Files.isDirectory(file)) {
      throw new FileSystemException(source, null, "is a folder, not a file");
    }
    if (Files.isRegularFile(file) && Files.size(file) > maxBytes) {
      throw tooLarge(source);
    }
    try (InputStream input = Files.newInputStream(file)) {
      return decode(input, source);
    }
  }

  private String decode(InputStream input, String source) throws IOException {
    Checks.present(input, "input");
    byte[] bytes = BoundedInput.read(input, maxBytes).orElseThrow(() -> tooLarge(source));
    return Decoding.decode(bytes, charset, source);
  }

  /** Parses text, whose size is that of its UTF-8 form. Messages name the source, unless "". */
  public Document parse(String text, String source) {
    return parse(source(text, source));
  }

  /** Parses what has been read. */
  public Document parse(SourceText source) {
    // TOML may start as JSON or YAML does, so only the name tells it.
    if (source.hasExtension("toml") && !source.text().stripLeading().startsWith("{")) {
      return toml(source);
    }
    if (!source.startsLikeJson()) {
      try {
        return yaml(source.text(), source.name());
      } catch (SyntaxException e) {
        // JSON Lines whose first line is damaged should get JSON's error.
        if (!source.hasJsonLine() || source.hasExtension("yaml", "yml")) {
          throw e;
        }
      }
    }
    try {
      return JsonSyntax.parse(source.text(), new DocumentBuilder(source.name(), maxDepth));
    } catch (SyntaxException e) {
      // Much broken JSON is valid YAML that means something else, so only the name can allow this.
      if (source.hasExtension("yaml", "yml")) {
        return yaml(source.text(), source.name());
      }
      throw e;
    }
  }

  private static int utf8Size(int c) {
    if (c < 0x80) {
      return 1;
    }
    return c < 0x800 || Character.isSurrogate((char) c) ? 2 : 3;
  }

  private SyntaxException tooLarge(String source) {
    return SyntaxException.in(
        source,
        String.format(
            Locale.ROOT, "the content is larger than the limit of %,d bytes (maxBytes)", maxBytes));
  }

  private Document toml(SourceText source) {
    try {
      return TomlSyntax.parse(source, new DocumentBuilder(source.name(), maxDepth));
    } catch (LinkageError e) {
      throw source.error(
          "reading TOML needs the optional dependency"
              + " com.fasterxml.jackson.dataformat:jackson-dataformat-toml; add it (on the module"
              + " path, with --add-modules com.fasterxml.jackson.dataformat.toml)");
    }
  }

  private Document yaml(String text, String source) {
    DocumentBuilder builder = new DocumentBuilder(source, maxDepth);
    if (text.isBlank()) {
      return builder.build();
    }
    try {
      return YamlSyntax.parse(text, builder, maxBytes);
    } catch (LinkageError e) {
      throw SyntaxException.in(
          source,
          "the content is not JSON, which starts with { or [, and reading YAML needs the optional"
              + " dependency org.yaml:snakeyaml, version 2; add it (on the module path, with"
              + " --add-modules org.yaml.snakeyaml)");
    }
  }

  /** Parses one line of JSON Lines, given its number. */
  public Document parseLine(String line, String source, int number) {
    return JsonSyntax.parse(
        Decoding.normalise(line), new DocumentBuilder(source, maxDepth, number - 1));
  }

  /**
   * Decoded content, before any syntax is applied.
   *
   * @param text the content, whose line ends are line feeds
   * @param name what messages call it, or ""
   */
  public record SourceText(String text, String name) {
    private static final String FENCE = "```";

    static SourceText of(String decoded, String name) {
      String text = withoutFence(Decoding.normalise(decoded));
      int nul = text.indexOf('\0');
      if (nul >= 0) {
        throw SyntaxException.at(
            name,
            Decoding.lineAt(text, nul),
            "found a NUL character; the file is binary or mixes encodings, so save it as UTF-8 text");
      }
      return new SourceText(text, name);
    }

    /** Returns whether the name has one of these lower-case extensions, in any case. */
    public boolean hasExtension(String... extensions) {
      String lower = name.toLowerCase(Locale.ROOT);
      return Arrays.stream(extensions).anyMatch(extension -> lower.endsWith('.' + extension));
    }

    /** Returns an exception that names the source. */
    public SyntaxException error(String problem) {
      return SyntaxException.in(name, problem);
    }

    /** Returns whether a bracket comes first, comments aside. */
    public boolean startsLikeJson() {
      boolean inComment = false;
      for (int i = 0; i < text.length(); i++) {
        char c = text.charAt(i);
        inComment = c == '#' || (inComment && c != '\n');
        if (!inComment && !Character.isWhitespace(c)) {
          return c == '{' || c == '[' || text.startsWith("//", i) || text.startsWith("/*", i);
        }
      }
      return false;
    }

    /** Returns whether a line after the first starts as a line of JSON Lines does. */
    public boolean hasJsonLine() {
      return text.contains("\n{\"");
    }

    /** Drops a Markdown code fence that was copied along, keeping the line numbers. */
    private static String withoutFence(String text) {
      if (!text.startsWith(FENCE)) {
        return text;
      }
      String fenced = text.stripTrailing();
      return fenced.endsWith("\n" + FENCE)
          ? fenced.substring(fenced.indexOf('\n'), fenced.length() - FENCE.length())
          : text;
    }
  }
}
