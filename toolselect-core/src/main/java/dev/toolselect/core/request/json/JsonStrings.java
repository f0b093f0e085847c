package dev.toolselect.core.request.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;

/**
 * Walks the inside of valid JSON strings by byte offset, which a parser cannot do: it decodes a
 * whole string, however long, and forgets where each character was.
 */
public final class JsonStrings {
  /** Far more than is ranked of any text, even if all of it is escaped. */
  public static final int MAX_DECODED = 32 << 10;

  private final byte[] bytes;

  public JsonStrings(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Returns a text as a JSON string. */
  public static String of(String text) {
    return TextNode.valueOf(text).toString();
  }

  /** Returns the offset after the escape or the byte at an offset. */
  public int next(int at) {
    if (bytes[at] != '\\') {
      return at + 1;
    }
    return at + (bytes[at + 1] == 'u' ? 6 : 2);
  }

  /** Returns the escaped or ASCII character at an offset, and a negative number for any other. */
  public int charAt(int at) {
    if (bytes[at] != '\\') {
      return bytes[at];
    }
    return switch (bytes[at + 1]) {
      case 'u' -> Integer.parseInt(new String(bytes, at + 2, 4, UTF_8), 16);
      case 'n' -> '\n';
      case 'r' -> '\r';
      case 't' -> '\t';
      case 'b' -> '\b';
      case 'f' -> '\f';
      default -> bytes[at + 1];
    };
  }

  /** Returns the offset after an ASCII word that stands at an offset, or -1 if it does not. */
  public int after(String word, int from, int to) {
    int at = from;
    for (int i = 0; i < word.length(); i++, at = next(at)) {
      if (at >= to || charAt(at) != word.charAt(i)) {
        return -1;
      }
    }
    return at;
  }

  /** Decodes a range, or both ends of a very long one. */
  public String excerpt(int from, int to) {
    return excerpt(from, to, MAX_DECODED);
  }

  /** Decodes a range, or both ends of one that has more than so many bytes. */
  public String excerpt(int from, int to, int maxBytes) {
    if (to - from <= maxBytes) {
      return decode(from, to);
    }
    int headEnd = boundary(from, from + maxBytes / 2);
    return decode(from, headEnd) + "\n" + decode(boundary(headEnd, to - maxBytes / 2), to);
  }

  private int boundary(int from, int earliest) {
    int at = from;
    while (at < earliest || (bytes[at] & 0xC0) == 0x80) {
      at = next(at);
    }
    return at;
  }

  private String decode(int from, int to) {
    StringBuilder text = new StringBuilder();
    int run = from;
    for (int at = from; at < to; at = next(at)) {
      if (bytes[at] == '\\') {
        text.append(new String(bytes, run, at - run, UTF_8)).append((char) charAt(at));
        run = next(at);
      }
    }
    String rest = new String(bytes, run, to - run, UTF_8);
    return run == from ? rest : text.append(rest).toString();
  }
}
