package dev.toolselect.core.text;

import java.util.ArrayList;
import java.util.List;

/** Finds the words of a text that look like names in code, not like prose. */
public final class Identifiers {
  private Identifiers() {}

  /** Returns the words with an underscore, inner punctuation or a camel-case hump. */
  public static List<String> in(String text) {
    List<String> found = new ArrayList<>();
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = start;
      while (end < text.length() && isNamePart(text.charAt(end))) {
        end++;
      }
      int last = end;
      while (last > start && isPunctuation(text.charAt(last - 1))) {
        last--;
      }
      if (isIdentifier(text, start, last)) {
        found.add(text.substring(start, last));
      }
      int bare = start;
      while (bare < last && isPunctuation(text.charAt(bare))) {
        bare++;
      }
      // A name may begin with a slash, or follow one as a command does.
      if (bare > start && isIdentifier(text, bare, last)) {
        found.add(text.substring(bare, last));
      }
    }
    return found;
  }

  /** Returns the words of two or three capitals, without the "s" of a plural. */
  public static List<String> initialsIn(String text) {
    List<String> found = new ArrayList<>();
    for (int start = 0, end; start < text.length(); start = end + 1) {
      end = start;
      while (end < text.length() && text.charAt(end) >= 'A' && text.charAt(end) <= 'Z') {
        end++;
      }
      if (end - start == 2 || end - start == 3) {
        int after = text.startsWith("s", end) ? end + 1 : end;
        if ((start == 0 || text.charAt(start - 1) == ' ')
            && (after == text.length() || !Character.isLetterOrDigit(text.charAt(after)))) {
          found.add(text.substring(start, end));
        }
      }
    }
    return found;
  }

  /** Returns what a host has put before a tool's own name, with its separator; "" if nothing. */
  public static String prefix(String name) {
    int underscores = name.lastIndexOf("__");
    int end =
        Math.max(Math.max(name.lastIndexOf('.'), name.lastIndexOf('/')), name.lastIndexOf(':')) + 1;
    end = Math.max(end, underscores > 0 ? underscores + 2 : 0);
    return end > 1 && end < name.length() ? name.substring(0, end) : "";
  }

  /** Returns a tool's name without its {@link #prefix}. */
  public static String bare(String name) {
    return name.substring(prefix(name).length());
  }

  private static boolean isIdentifier(String text, int start, int end) {
    for (int i = start + 1; i < end; i++) {
      char c = text.charAt(i);
      boolean hump = Character.isUpperCase(c) && Character.isLowerCase(text.charAt(i - 1));
      if (hump || c == '_' || isPunctuation(c)) {
        return true;
      }
    }
    return false;
  }

  /** Scripts without spaces put their own letters right beside a name, so those end it. */
  private static boolean isNamePart(char c) {
    return (c < 0x0E00 && Character.isLetterOrDigit(c)) || c == '_' || isPunctuation(c);
  }

  private static boolean isPunctuation(char c) {
    return c == '.' || c == '-' || c == '/' || c == ':';
  }
}
