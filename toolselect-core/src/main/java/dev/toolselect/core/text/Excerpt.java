package dev.toolselect.core.text;

/** Bounded parts of text that may be of any length. */
public final class Excerpt {
  /** About 500 tokens, which is all that small embedding models read. */
  public static final int MAX_QUERY = 2_000;

  private Excerpt() {}

  /** Returns what is ranked of a user's message. */
  public static String ofQuery(String text) {
    return ends(strip(text), MAX_QUERY);
  }

  /** Returns at most the first {@code max} characters, never half of a surrogate pair. */
  public static String start(String text, int max) {
    return text.length() <= max ? text : text.substring(0, boundary(text, max));
  }

  /** Returns at most the last {@code max} characters and the rest of a pair that they cut. */
  public static String end(String text, int max) {
    return text.length() <= max ? text : text.substring(boundary(text, text.length() - max));
  }

  /** Returns the start and the end of a text: people put their request before or after a paste. */
  public static String ends(String text, int max) {
    if (text.length() <= max) {
      return text;
    }
    return start(text, max / 2) + "\n" + end(text, max / 2);
  }

  /** Returns whether a text shows nothing, counting no-break and zero-width spaces as nothing. */
  public static boolean isBlank(String text) {
    return firstVisible(text) == text.length();
  }

  /** Removes from both ends what shows nothing, so that no excerpt of the rest is blank. */
  public static String strip(String text) {
    int start = firstVisible(text);
    int end = text.length();
    while (end > start && isInvisible(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  /** Returns a name in quotes, short and on one line, for a message or a log. */
  public static String quoted(String name) {
    return '"' + start(name, 200).replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?") + '"';
  }

  private static int firstVisible(String text) {
    int at = 0;
    while (at < text.length() && isInvisible(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private static boolean isInvisible(char c) {
    int type = Character.getType(c);
    return Character.isSpaceChar(c) || type == Character.FORMAT || type == Character.CONTROL;
  }

  private static int boundary(String text, int index) {
    return Character.isLowSurrogate(text.charAt(index)) ? index - 1 : index;
  }
}
