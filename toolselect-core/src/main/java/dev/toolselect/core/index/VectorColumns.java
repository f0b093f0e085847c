package dev.toolselect.core.index;

import java.util.Arrays;

/**
 * A table's quantized vectors laid out by dimension, at a byte a value. The JIT compiler does not
 * vectorise a dot product well, but it does vectorise adding one dimension to the scores of many
 * tools. Each int holds two dimensions of two tools, and each sum the scores of both.
 */
final class VectorColumns {
  /** Two columns and the sums of several queries for this many tools fit the first-level cache. */
  private static final int TILE = 2_048;

  private static final int LOW_BYTES = 0x00FF_00FF;

  /** Added to each level, so that it is stored without a sign. */
  private static final int BIAS = 128;

  private final int size;
  private final int[][][] tiles;

  VectorColumns(long[][] rows) {
    size = rows.length;
    int dimensions = 4 * Arrays.stream(rows).mapToInt(row -> row.length).max().orElse(0);
    tiles = new int[(size + TILE - 1) / TILE][][];
    for (int t = 0; t < tiles.length; t++) {
      int width = Math.min(TILE, size - t * TILE);
      tiles[t] = new int[dimensions / 2][(width + 1) / 2];
      for (int i = 0; i < width; i++) {
        long[] row = rows[t * TILE + i];
        for (int d = 0; d < dimensions; d++) {
          int level = row.length == 0 ? 0 : Quantized.level(row, d);
          tiles[t][d / 2][i / 2] |= (level + BIAS) << (16 * (i % 2) + 8 * (d % 2));
        }
      }
    }
  }

  /** Returns each query's dot product with every tool, reading the table once for all of them. */
  float[][] dots(Quantized[] queries) {
    float[][] dots = new float[queries.length][size];
    // The compiler vectorises only when all arrays have the same index, hence sums for a tile.
    int[][] sums = new int[queries.length][tiles[0][0].length];
    for (int t = 0; t < tiles.length; t++) {
      int[][] columns = tiles[t];
      for (int q = 0; q < queries.length; q++) {
        Arrays.fill(sums[q], -BIAS * total(queries[q].levels) * 0x1_0001);
      }
      for (int c = 0; c < columns.length; c += 2) {
        for (int q = 0; q < queries.length; q++) {
          addFour(sums[q], queries[q].levels, 2 * c, columns[c], columns[c + 1]);
        }
      }
      for (int q = 0; q < queries.length; q++) {
        unpack(sums[q], dots[q], t * TILE, Math.min(TILE, size - t * TILE));
      }
    }
    return dots;
  }

  private static int total(byte[] levels) {
    int total = 0;
    for (byte level : levels) {
      total += level;
    }
    return total;
  }

  private static void addFour(int[] sums, byte[] query, int d, int[] first, int[] second) {
    // An int is its low bytes plus 256 times its high ones, so the low ones need no mask.
    int q0 = query[d];
    int q1 = query[d + 1] - 256 * q0;
    int q2 = query[d + 2];
    int q3 = query[d + 3] - 256 * q2;
    for (int i = 0; i < first.length; i++) {
      sums[i] +=
          q0 * first[i]
              + q1 * ((first[i] >>> 8) & LOW_BYTES)
              + q2 * second[i]
              + q3 * ((second[i] >>> 8) & LOW_BYTES);
    }
  }

  private static void unpack(int[] sums, float[] dots, int start, int width) {
    for (int i = 0; i < width / 2; i++) {
      dots[start + 2 * i] = (short) sums[i];
      dots[start + 2 * i + 1] = (sums[i] + 0x8000) >> 16;
    }
    if (width % 2 == 1) {
      dots[start + width - 1] = (short) sums[width / 2];
    }
  }
}
