package dev.toolselect.core.text;

import java.text.Normalizer;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A name as a ban reads it. Its parts are what {@code __} divides, as in {@code server__tool}. The
 * sets hold positions in {@code letters}, and are never changed.
 *
 * @param caseless the name with its separators, in one case
 * @param letters its letters and digits, in one case
 * @param wordEdges where a word may start or end
 * @param partStarts where each part starts
 * @param serverStarts where each part but the last starts
 */
record Spelling(
    String caseless, String letters, BitSet wordEdges, BitSet partStarts, BitSet serverStarts) {
  private static final Pattern BETWEEN_PARTS = Pattern.compile("__++");

  static Spelling of(String name) {
    StringBuilder letters = new StringBuilder();
    BitSet wordEdges = new BitSet();
    BitSet partStarts = new BitSet();
    BitSet serverStarts = new BitSet();
    String[] parts = BETWEEN_PARTS.split(name, -1);
    for (int i = 0; i < parts.length; i++) {
      int start = letters.length();
      partStarts.set(start);
      List<String> words = words(parts[i]);
      for (String word : words) {
        wordEdges.set(letters.length());
        letters.append(word);
      }
      if (i < parts.length - 1) {
        serverStarts.set(start);
      } else if (words.size() == 1) {
        wordEdges.set(start, letters.length()); // Nothing shows where "deleteuser" divides.
      }
    }
    wordEdges.set(letters.length());
    return new Spelling(withoutCase(name), letters.toString(), wordEdges, partStarts, serverStarts);
  }

  /** Returns the words in upper case, which alone makes ß and SS, or ς and σ, the same. */
  static List<String> words(String text) {
    List<String> words = Words.ofName(Normalizer.normalize(text, Normalizer.Form.NFKC));
    return words.stream().map(word -> word.toUpperCase(Locale.ROOT)).toList();
  }

  /** Changes each character on its own, so that a pattern's {@code ?} still stands for one. */
  static String withoutCase(String text) {
    StringBuilder caseless = new StringBuilder(text.length());
    text.codePoints().map(Character::toUpperCase).forEach(caseless::appendCodePoint);
    return caseless.toString();
  }
}
