package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * SentencePiece's normalization rules, which {@code tokenizer.json} calls {@code Precompiled}.
 *
 * <p>The data is a length, a double-array trie of that many bytes, and the replacements, each ended
 * by a zero byte. Hugging Face applies the rules by grapheme, unlike SentencePiece, and so does
 * this.
 */
final class CharacterMap {
  private static final Pattern GRAPHEME = Pattern.compile("\\X");

  /** A grapheme of more bytes is looked up one character at a time. */
  private static final int MAX_GRAPHEME_BYTES = 5;

  // The fields of one of the trie's units.
  private static final int LABEL = 0x800000FF;
  private static final int HAS_VALUE = 1 << 8;
  private static final int LONG_OFFSET = 1 << 9;
  private static final int OFFSET_SHIFT = 10;

  private final byte[] data;
  private final int[] units;
  private final int replacementsStart;

  CharacterMap(String base64) {
    data = Base64.getDecoder().decode(base64);
    ByteBuffer buffer = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    int trieBytes = data.length < Integer.BYTES ? 0 : buffer.getInt();
    if (trieBytes < Integer.BYTES || trieBytes > buffer.remaining()) {
      throw new IllegalArgumentException("its precompiled_charsmap is cut off");
    }
    units = new int[trieBytes / Integer.BYTES];
    buffer.asIntBuffer().get(units);
    replacementsStart = Integer.BYTES + trieBytes;
  }

  String normalize(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (Matcher graphemes = GRAPHEME.matcher(text); graphemes.find(); ) {
      String grapheme = graphemes.group();
      byte[] bytes = grapheme.getBytes(UTF_8);
      String whole = bytes.length <= MAX_GRAPHEME_BYTES ? replacement(bytes) : null;
      if (whole != null) {
        out.append(whole);
      } else if (grapheme.length() == 1) {
        out.append(grapheme);
      } else {
        for (int c : grapheme.codePoints().toArray()) {
          String character = Character.toString(c);
          String single = replacement(character.getBytes(UTF_8));
          out.append(single == null ? character : single);
        }
      }
    }
    return out.toString();
  }

  /** Returns the replacement for the shortest start of the key that has one. */
  private @Nullable String replacement(byte[] key) {
    int node = offset(units[0]);
    for (byte b : key) {
      int label = Byte.toUnsignedInt(b);
      node ^= label;
      int unit = unit(node);
      if (label == 0 || (unit & LABEL) != label) {
        return null;
      }
      node ^= offset(unit);
      if ((unit & HAS_VALUE) != 0) {
        long value = unit(node) & Integer.MAX_VALUE;
        int start = (int) Math.min(data.length, replacementsStart + value);
        int end = start;
        while (end < data.length && data[end] != 0) {
          end++;
        }
        return new String(data, start, end - start, UTF_8);
      }
    }
    return null;
  }

  private int unit(int node) {
    return node < units.length ? units[node] : 0;
  }

  private static int offset(int unit) {
    return (unit >>> OFFSET_SHIFT) << ((unit & LONG_OFFSET) == 0 ? 0 : Byte.SIZE);
  }
}
