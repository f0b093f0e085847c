package dev.toolselect.openai;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import com.knuddels.jtokkit.api.IntArrayList;
import java.util.function.Supplier;

/** Cuts a text to a number of tokens, between characters. */
final class Truncation {
  /** Bounds the work on a huge text. Prose has about 4, so this cuts nothing that would fit. */
  private static final int MAX_CHARS_PER_TOKEN = 16;

  private final int maxTokens;
  private final Supplier<Encoding> tokenizer;

  Truncation(int maxTokens) {
    this(maxTokens, () -> Cl100k.ENCODING);
  }

  Truncation(int maxTokens, Supplier<Encoding> tokenizer) {
    this.maxTokens = maxTokens;
    this.tokenizer = tokenizer;
  }

  /** Cuts a description, whose start says what the tool is. */
  String keepStart(String text) {
    return cut(text, false);
  }

  /** Cuts a query, where the request comes before or after whatever was pasted into it. */
  String keepEnds(String text) {
    return cut(text, true);
  }

  private String cut(String original, boolean keepEnd) {
    // Stripped, so that what is kept of a padded text is not blank.
    String text = original.strip();
    long maxChars = (long) maxTokens * MAX_CHARS_PER_TOKEN;
    if (text.length() > maxChars) {
      int tail = keepEnd ? (int) (maxChars / 2) : 0;
      text = join(text.substring(0, (int) maxChars - tail), text.substring(text.length() - tail));
    }
    // Encoding also turns half a surrogate pair, which is not valid in a request, into '?'.
    byte[] bytes = text.getBytes(UTF_8);
    String kept = new String(bytes, UTF_8);
    if (bytes.length <= maxTokens) {
      return kept;
    }
    Encoding encoding = tokenizer.get();
    IntArrayList tokens = encoding.encodeOrdinary(kept);
    // Text can split into other tokens at a cut, so the result is counted again.
    int count = tokens.size();
    for (int budget = maxTokens; count > maxTokens; budget--) {
      int tail = keepEnd ? budget / 2 : 0;
      int headEnd = byteLength(encoding, tokens, 0, budget - tail);
      int tailStart = bytes.length - byteLength(encoding, tokens, tokens.size() - tail, tail);
      kept =
          join(wholeCharacters(bytes, 0, headEnd), wholeCharacters(bytes, tailStart, bytes.length));
      count = encoding.countTokensOrdinary(kept);
    }
    return kept;
  }

  private static String join(String head, String tail) {
    return tail.isEmpty() ? head : head + '\n' + tail;
  }

  private static int byteLength(Encoding encoding, IntArrayList tokens, int start, int count) {
    IntArrayList part = new IntArrayList(count);
    for (int i = start; i < start + count; i++) {
      part.add(tokens.get(i));
    }
    return encoding.decodeBytes(part).length;
  }

  /** A token may hold part of a character, so both bounds move inwards to a character's start. */
  private static String wholeCharacters(byte[] utf8, int from, int to) {
    int start = from;
    int end = to;
    while (start < end && continuesCharacter(utf8[start])) {
      start++;
    }
    while (start < end && end < utf8.length && continuesCharacter(utf8[end])) {
      end--;
    }
    return new String(utf8, start, end - start, UTF_8);
  }

  private static boolean continuesCharacter(byte value) {
    return (value & 0xC0) == 0x80;
  }

  /** Loads the slow token table on first use: when a text has more bytes than the token limit. */
  private static final class Cl100k {
    static final Encoding ENCODING =
        Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.CL100K_BASE);
  }
}
