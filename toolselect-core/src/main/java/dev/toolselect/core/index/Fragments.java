package dev.toolselect.core.index;

import dev.toolselect.core.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Splits words into overlapping runs of three letters, by which inflected forms and compounds match
 * in any language without a stemmer for it (McNamee and Mayfield, "Character N-Gram Tokenization
 * for European Language Text Retrieval", 2004). English has its stemmer, and gives none.
 */
final class Fragments {

  private static final int LENGTH = 3;
  private static final int MAX_WORD = 40;

  /** Nearly every English sentence has one of these, and few sentences of another language do. */
  private static final Set<String> ENGLISH =
      Set.of(
          ("the to of my and for with from can how what you this that please is are it which who"
                  + " when where why does did about these those there our your some any have")
              .split(" "));

  private Fragments() {}

  /** Returns a text's fragments, in order and with repeats; none if it looks like English. */
  static List<String> of(String text) {
    List<String> words = Words.spaced(text);
    // Other languages have one of those words here and there: "to" in Polish, "is" in Dutch.
    long english = words.stream().filter(ENGLISH::contains).count();
    if (english > 1 || (english == 1 && isPlain(text))) {
      return List.of();
    }
    List<String> fragments = new ArrayList<>();
    for (String word : words) {
      String marked = " " + word + " ";
      for (int at = 0; word.length() <= MAX_WORD && at + LENGTH <= marked.length(); at++) {
        fragments.add(marked.substring(at, at + LENGTH));
      }
    }
    return fragments;
  }

  /** Returns whether a text has no letter beyond a to z. */
  static boolean isPlain(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80 && Character.isLetter(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }
}
