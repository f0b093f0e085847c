package dev.toolselect.onnx;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits a text into the tokens that a model takes, reading little more of it than is kept. */
final class TokenWindow {
  /** English has four or five; a guess that falls short is doubled. */
  private static final int CHARACTERS_PER_TOKEN = 6;

  /**
   * A stretch of text may end in the middle of a word, whose tokens are then wrong, so this many
   * more are read than kept. BERT splits a word into 100 pieces at most.
   */
  private static final int SPARE_TOKENS = 128;

  final Tokenizer tokenizer;
  private final int maxInputTokens;
  private final int openingTokens;
  private final int closingTokens;

  TokenWindow(Tokenizer tokenizer, int maxInputTokens) {
    this.tokenizer = tokenizer;
    this.maxInputTokens = maxInputTokens;
    long[] special = tokenizer.encode("");
    long[] word = tokenizer.encode("a");
    if (word.length <= special.length) {
      throw new IllegalArgumentException(
          "The tokenizer must not pad or truncate, but gives %s ids for no text and %s for a word"
              .formatted(special.length, word.length));
    }
    openingTokens = Arrays.mismatch(special, word);
    closingTokens = special.length - openingTokens;
  }

  boolean hasClosingToken() {
    return closingTokens > 0;
  }

  /** Throws unless the limit has room for both ends of a text, the special tokens and a prefix. */
  void checkRoomAfter(String prefix) {
    int needed = 2 * (tokenizer.encode(prefix).length + 1);
    if (maxInputTokens < needed) {
      throw new IllegalArgumentException(
          ("maxInputTokens must be %s or more to leave room beside the special tokens and the prefix"
                  + " \"%s\", but is %s")
              .formatted(needed, prefix, maxInputTokens));
    }
  }

  /** Returns the ids of prefix and text, without the end of a text that is too long. */
  long[] keepStart(String prefix, String text) {
    long[] ids = readStart(prefix, text, maxInputTokens);
    return ids.length <= maxInputTokens ? ids : join(ids, ids, closingTokens);
  }

  /** Returns the ids of prefix and text, without the middle of a text that is too long. */
  long[] keepBothEnds(String prefix, String text) {
    long[] ids = readStart(prefix, text, maxInputTokens);
    if (ids.length <= maxInputTokens) {
      return ids;
    }
    int fromEnd = maxInputTokens / 2;
    return join(ids, readEnd(prefix, text, fromEnd), fromEnd);
  }

  /**
   * Finds a query's parts among its ids.
   *
   * <p>Many tokenizers treat the start of a text specially, so a part is not tokenized alone.
   * Instead, the query is tokenized up to each part, and those ids must be a prefix of the query's.
   *
   * @return where each part starts and then where the last one ends, or null if the query was cut,
   *     or a token spans two parts
   */
  int @Nullable [] locate(String prefix, List<String> parts, long[] ids) {
    int[] bounds = new int[parts.size() + 1];
    if (ids.length == maxInputTokens
        && !Arrays.equals(ids, readStart(prefix, String.join("", parts), maxInputTokens))) {
      return null;
    }
    StringBuilder start = new StringBuilder(prefix);
    for (int i = 0; i < parts.size(); i++) {
      bounds[i] = start.isEmpty() ? openingTokens : endIn(ids, start.toString());
      if (bounds[i] < (i == 0 ? 0 : bounds[i - 1])) {
        return null;
      }
      start.append(parts.get(i));
    }
    bounds[parts.size()] = ids.length - closingTokens;
    return bounds;
  }

  /** Returns how many ids a text has before its closing special tokens. */
  int endOf(String text) {
    return tokenizer.encode(text).length - closingTokens;
  }

  /** Returns where a start of a text ends among the text's ids, or -1 if that is inside a token. */
  private int endIn(long[] ids, String start) {
    // Outside WordPiece, a space belongs to the word that follows it.
    for (String candidate : List.of(start, start.stripTrailing())) {
      long[] own = tokenizer.encode(candidate);
      int end = own.length - closingTokens;
      if (own.length <= ids.length && Arrays.equals(own, 0, end, ids, 0, end)) {
        return end;
      }
    }
    return -1;
  }

  /** Returns the ids of the whole text, or of a start that has tokens to spare. */
  private long[] readStart(String prefix, String text, int tokens) {
    for (long length = firstLength(tokens); length < text.length(); length *= 2) {
      long[] ids = tokenizer.encode(prefix.concat(text.substring(0, boundary(text, (int) length))));
      if (ids.length - SPARE_TOKENS >= tokens) {
        return ids;
      }
    }
    return tokenizer.encode(prefix.concat(text));
  }

  private long[] readEnd(String prefix, String text, int tokens) {
    for (long length = firstLength(tokens); length < text.length(); length *= 2) {
      long[] ids = tokenizer.encode(text.substring(boundary(text, text.length() - (int) length)));
      if (ids.length - SPARE_TOKENS >= tokens) {
        return ids;
      }
    }
    return tokenizer.encode(prefix.concat(text));
  }

  private static long firstLength(int tokens) {
    return ((long) tokens + SPARE_TOKENS) * CHARACTERS_PER_TOKEN;
  }

  private static int boundary(String text, int index) {
    return Character.isLowSurrogate(text.charAt(index)) ? index - 1 : index;
  }

  private long[] join(long[] start, long[] end, int fromEnd) {
    long[] ids = Arrays.copyOf(start, maxInputTokens);
    System.arraycopy(end, end.length - fromEnd, ids, maxInputTokens - fromEnd, fromEnd);
    return ids;
  }
}
