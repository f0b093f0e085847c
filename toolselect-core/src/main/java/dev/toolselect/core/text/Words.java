package dev.toolselect.core.text;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Splits identifiers and prose, in any script, into words and into the terms that BM25 matches. */
public final class Words {
  /** Accents, and the variation selectors that would join an emoji to the word after it. */
  private static final Pattern ACCENTS = Pattern.compile("[\\u0300-\\u036f\\ufe00-\\ufe0f]+");

  // Letters that Unicode does not split into a plain letter and an accent, and their plain letters.
  private static final String MARKED_LETTERS = "ıłŁøØđĐ";
  private static final String PLAIN_LETTERS = "ilLoOdD";

  /**
   * English function words. Particles that tell one tool from its opposite (on, off, up, down, out)
   * are not among them.
   */
  private static final Set<String> STOP_WORDS =
      Set.of(
          ("a about also am an and any are as at be been being but by can could did do does for"
                  + " from had has have he her here him his how i if in into is it its just ll me"
                  + " might must my no not of or our please re s shall she should so some such t"
                  + " than that the their them then there these they this those to us ve very was"
                  + " we were what when where which while who whom whose why will with would you"
                  + " your d m")
              .split(" "));

  private Words() {}

  /** Returns a name's words in lower case: "getHTTPStatus_v2" gives get, http, status, v2. */
  public static List<String> ofName(String name) {
    List<String> words = new ArrayList<>();
    int at = 0;
    while (at < name.length()) {
      int end = endOfRun(name, at, false);
      if (end == at) {
        at += Character.charCount(name.codePointAt(at));
        continue;
      }
      while (at < end) {
        int hump = nextHump(name, at, end);
        words.add(name.substring(at, hump).toLowerCase(Locale.ROOT));
        at = hump;
      }
    }
    return words;
  }

  /**
   * Returns a text's terms, in order and with repeats: stems without accents or stop words. A
   * camel-case word gives its parts and itself, since people write both "GitHub" and "github".
   * Scripts that have no spaces give overlapping pairs of characters.
   */
  public static List<String> terms(String original) {
    String text = fold(original);
    List<String> terms = new ArrayList<>();
    int at = 0;
    while (at < text.length()) {
      int first = text.codePointAt(at);
      if (isUnspaced(first) && isWordPart(first)) {
        at = addPairs(text, at, terms);
        continue;
      }
      int end = endOfRun(text, at, true);
      if (end == at) {
        at += Character.charCount(first);
        continue;
      }
      addStem(text.substring(at, end), terms);
      if (nextHump(text, at, end) < end) {
        for (int hump; at < end; at = hump) {
          hump = nextHump(text, at, end);
          addStem(text.substring(at, hump), terms);
        }
      }
      at = end;
    }
    return terms;
  }

  /** Returns the words of the scripts that have spaces, in lower case and without accents. */
  public static List<String> spaced(String original) {
    String text = fold(original);
    List<String> words = new ArrayList<>();
    for (int at = 0, end; at < text.length(); at = end) {
      end = endOfRun(text, at, true);
      if (end == at) {
        end += Character.charCount(text.codePointAt(at));
      } else if (Character.isLetter(text.charAt(at))) {
        words.add(text.substring(at, end).toLowerCase(Locale.ROOT));
      }
    }
    return words;
  }

  /** Counts the words that are not stop words, up to {@code enough}. */
  public static int countContent(String text, int enough) {
    return count(text, enough, STOP_WORDS);
  }

  /** Counts the words, up to {@code enough}. */
  public static int count(String text, int enough) {
    return count(text, enough, Set.of());
  }

  private static int count(String text, int enough, Set<String> ignored) {
    int halves = 0;
    for (int at = 0, end; at < text.length() && halves < 2 * enough; at = end) {
      int first = text.codePointAt(at);
      end = endOfRun(text, at, true);
      if (end > at) {
        halves += ignored.contains(text.substring(at, end).toLowerCase(Locale.ROOT)) ? 0 : 2;
      } else {
        // Where there are no spaces, a word is about two characters.
        halves += isUnspaced(first) && isWordPart(first) ? 1 : 0;
        end = at + Character.charCount(first);
      }
    }
    return halves / 2;
  }

  /** Returns whether a text has one of English's function words, as nearly any sentence does. */
  public static boolean hasFunctionWord(String text) {
    return Arrays.stream(text.toLowerCase(Locale.ROOT).split(" ")).anyMatch(STOP_WORDS::contains);
  }

  /** Returns whether no more than half of a text's letters are of other scripts than Latin. */
  public static boolean isMostlyLatin(String text) {
    int balance = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      // A character of the scripts that have no spaces stands for several letters.
      balance +=
          !Character.isLetter(c) ? 0 : c < 0x250 || (c >> 8) == 0x1E ? 1 : isUnspaced(c) ? -3 : -1;
    }
    return balance >= 0;
  }

  private static void addStem(String word, List<String> terms) {
    String lower = word.toLowerCase(Locale.ROOT);
    if (!STOP_WORDS.contains(lower)) {
      terms.add(Stemmer.stem(lower));
    }
  }

  private static int addPairs(String text, int start, List<String> terms) {
    int previous = -1;
    int at = start;
    while (at < text.length()) {
      int codePoint = text.codePointAt(at);
      if (!isUnspaced(codePoint) || !isWordPart(codePoint)) {
        break;
      }
      int next = at + Character.charCount(codePoint);
      if (Character.isIdeographic(codePoint)) {
        terms.add(text.substring(at, next)); // One ideograph is often a word.
      }
      if (previous >= 0) {
        terms.add(text.substring(previous, next));
      }
      previous = at;
      at = next;
    }
    if (previous == start && !Character.isIdeographic(text.codePointAt(start))) {
      terms.add(text.substring(start, at)); // A word of one character has no pair.
    }
    return at;
  }

  private static String fold(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        String bare =
            ACCENTS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD)).replaceAll("");
        for (int k = 0; k < MARKED_LETTERS.length(); k++) {
          bare = bare.replace(MARKED_LETTERS.charAt(k), PLAIN_LETTERS.charAt(k));
        }
        return Normalizer.normalize(bare, Normalizer.Form.NFC).replace("ß", "ss");
      }
    }
    return text;
  }

  private static int endOfRun(String text, int start, boolean spacedOnly) {
    int at = start;
    while (at < text.length()) {
      int codePoint = text.codePointAt(at);
      if (!isWordPart(codePoint) || (spacedOnly && isUnspaced(codePoint))) {
        break;
      }
      at += Character.charCount(codePoint);
    }
    return at;
  }

  /** Finds where the next camel-case word starts. The plural of an acronym ("URLs") is one word. */
  private static int nextHump(String text, int start, int end) {
    for (int at = start + 1; at < end; at++) {
      if (Character.isUpperCase(text.charAt(at))) {
        if (!Character.isUpperCase(text.charAt(at - 1))) {
          return at;
        }
        boolean startsWord = at + 1 < end && Character.isLowerCase(text.charAt(at + 1));
        if (startsWord && !isPluralEnding(text, at + 1, end)) {
          return at;
        }
      }
    }
    return end;
  }

  private static boolean isPluralEnding(String text, int at, int end) {
    return text.charAt(at) == 's' && (at + 1 == end || !Character.isLowerCase(text.charAt(at + 1)));
  }

  private static boolean isWordPart(int codePoint) {
    if (Character.isLetterOrDigit(codePoint)) {
      return true;
    } else if (codePoint < 0x300) {
      return false;
    }
    int type = Character.getType(codePoint);
    return type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
  }

  private static boolean isUnspaced(int codePoint) {
    if (codePoint < 0x0E00) {
      return false;
    }
    return switch (Character.UnicodeScript.of(codePoint)) {
      // Korean has spaces, but joins its particles to the word before them.
      case HAN, HIRAGANA, KATAKANA, HANGUL, THAI, LAO, KHMER, MYANMAR -> true;
      default -> codePoint == 'ー';
    };
  }
}
