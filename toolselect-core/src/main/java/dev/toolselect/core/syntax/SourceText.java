package dev.toolselect.core.syntax;

import java.util.Arrays;
import java.util.Locale;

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
