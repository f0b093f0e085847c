package dev.toolselect.core.index;

/**
 * A unit vector rounded to bytes, for the first pass over a long list.
 *
 * <p>The levels' squares sum to less than 2^15, so by Cauchy-Schwarz any dot product of two such
 * vectors fits 16 bits, and a machine word can work on several at once. Rounding moves a cosine by
 * about 0.002, whatever the number of dimensions. Integer sums are exact in any order, so every
 * layout gives the same result.
 */
final class Quantized {
  /** A little under the root of 2^15, which leaves room for the rounding. */
  private static final float SCALE = 178;

  /** The rounded values, padded with zeros to a multiple of four. */
  final byte[] levels;

  /** What one level is worth. */
  final float step;

  private Quantized(byte[] levels, float step) {
    this.levels = levels;
    this.step = step;
  }

  static Quantized of(float[] unit) {
    float largest = 0;
    for (float value : unit) {
      largest = Math.max(largest, Math.abs(value));
    }
    byte[] levels = new byte[(unit.length + 3) & ~3];
    for (float scale = Math.min(SCALE, Byte.MAX_VALUE / largest); ; scale *= 0.97f) {
      int squares = 0;
      for (int d = 0; d < unit.length; d++) {
        int level = (int) (unit[d] * scale + 256.5f) - 256; // Rounds, without a branch.
        levels[d] = (byte) level;
        squares += level * level;
      }
      if (squares <= Short.MAX_VALUE) {
        return new Quantized(levels, 1 / scale);
      }
    }
  }

  /** Returns each four levels as the digits of one number in base 2^16, lowest first. */
  long[] asRow() {
    return pack(0, 1, 2, 3);
  }

  /** As {@link #asRow()}, but highest first. */
  long[] asQuery() {
    return pack(3, 2, 1, 0);
  }

  private long[] pack(int a, int b, int c, int d) {
    long[] words = new long[levels.length / 4];
    for (int w = 0; w < words.length; w++) {
      long high = levels[4 * w + c] + ((long) levels[4 * w + d] << 16);
      words[w] = levels[4 * w + a] + ((long) levels[4 * w + b] << 16) + (high << 32);
    }
    return words;
  }

  /** Returns one level of a row. */
  static int level(long[] row, int dimension) {
    // Half a digit is added to each, so that none borrows from the next.
    return (short) (((row[dimension >> 2] + 0x8000_8000_8000_8000L) >>> (dimension << 4)) ^ 0x8000);
  }

  /** The top digit of two words' product is the dot product of their four levels. */
  static int dot(long[] query, long[] row) {
    long sum = 1L << 47; // Rounds the lower digits away.
    for (int w = 0; w < query.length; w++) {
      sum += query[w] * row[w];
    }
    return (int) (sum >> 48);
  }
}
