package dev.toolselect.onnx;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Tells other languages by how an English vocabulary breaks their words into pieces. */
record EnglishCheck(Tokenizer tokenizer) {
  private static final int SAMPLE = 300;

  /** Fewer words may be a name or a product. */
  private static final int MIN_WORDS = 3;

  /** In English about one word in ten is not in the vocabulary whole. */
  private static final float BROKEN_SHARE = 0.3f;

  /**
   * Common in English and rare in other languages, they vouch for a sentence of technical terms.
   */
  private static final Pattern ENGLISH =
      Pattern.compile(
          "\\b(?:the|to|of|my|and|for|with|from|can|how|what|you|this|that|please)\\b",
          Pattern.CASE_INSENSITIVE);

  /** A word of prose: one that is not part of a name in code, an address or a number. */
  private static final Pattern WORD =
      Pattern.compile("(?<![^\\s¿¡(\"])\\p{L}\\p{Ll}{2,}(?=[.,;:!?)\"]*(?:\\s|$))");

  boolean isForeign(String text) {
    String sample = text.substring(0, Math.min(SAMPLE, text.length()));
    int balance = 0;
    for (int i = 0; i < sample.length(); i++) {
      char c = sample.charAt(i);
      // A character of the scripts of East Asia is about a word.
      balance += !Character.isLetter(c) ? 0 : c < 0x250 ? -1 : c < 0x2E80 ? 1 : 3;
    }
    if (balance > 0) {
      return true;
    }
    if (ENGLISH.matcher(sample).find()) {
      return false;
    }
    int empty = tokenizer.encode("").length;
    List<String> words = WORD.matcher(sample).results().map(MatchResult::group).toList();
    long broken = words.stream().filter(word -> tokenizer.encode(word).length > empty + 1).count();
    return words.size() >= MIN_WORDS && broken > BROKEN_SHARE * words.size();
  }
}
