package dev.toolselect.pgvector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.HexFormat;

/** Turns any Java string into text that PostgreSQL takes, and keeps different strings apart. */
final class SqlText {
  /** Two keys of this many characters fit the 2,704 bytes of an index entry. */
  private static final int MAX_KEY_CHARS = 320;

  private static final int KEPT_OF_LONG_KEY = 40;

  private SqlText() {}

  static String identifier(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** Escapes NUL, which the server refuses, and lone surrogates, which the driver would replace. */
  static String storable(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      if (c == '\\') {
        escaped.append("\\\\");
      } else if (c == 0 || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)) {
        escaped.append("\\u").append(HexFormat.of().toHexDigits((char) c));
      } else {
        escaped.appendCodePoint(c);
      }
    }
    return escaped.toString();
  }

  /** Returns text for an indexed column. It is only ever compared, never read back. */
  static String key(String text) {
    String whole = storable(text);
    if (whole.codePointCount(0, whole.length()) <= MAX_KEY_CHARS) {
      return whole;
    }
    // No escaped text has a backslash of its own before a '#'.
    return storable(text.substring(0, KEPT_OF_LONG_KEY)) + "\\#" + sha256(whole);
  }

  static String[] keys(Collection<String> texts) {
    return texts.stream().map(SqlText::key).toArray(String[]::new);
  }

  private static String sha256(String text) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return HexFormat.of().formatHex(hash);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }
}
