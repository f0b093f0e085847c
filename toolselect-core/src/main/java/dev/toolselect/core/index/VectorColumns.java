package dev.toolselect.core.index;

import java.util.Arrays;
import java.util.List;

/**
 * A list's vectors laid out by dimension. The JIT compiler does not vectorise a dot product,
 * because that would reorder its additions, but it does vectorise adding one dimension to the
 * scores of many tools.
 */
final class VectorColumns {
  /** Four columns and a few rows of scores of this many tools stay in the first-level cache. */
  private static final int TILE = 2_048;

  /** A cache line from each of this many rows stays in the first-level cache. */
  private static final int PASSING_TILE = 256;

  private final int size;
  private final float[][][] tiles;

  VectorColumns(float[][] rows, int dimensions) {
    size = rows.length;
    tiles = new float[(size + TILE - 1) / TILE][][];
    for (int t = 0; t < tiles.length; t++) {
      int width = Math.min(TILE, size - t * TILE);
      tiles[t] = new float[dimensions][width];
      for (int i = 0; i < width; i++) {
        float[] row = rows[t * TILE + i];
        for (int d = 0; d < dimensions; d++) {
          tiles[t][d][i] = row[d];
        }
      }
    }
  }

  /** Returns each query's dot product with every tool, reading the table once for all of them. */
  float[][] dots(List<float[]> queries) {
    float[][] results = new float[queries.size()][size];
    // The compiler vectorises only when all arrays have the same index, hence scores for a tile.
    float[][] sums = tiles.length == 1 ? results : new float[queries.size()][TILE];
    for (int t = 0; t < tiles.length; t++) {
      float[][] columns = tiles[t];
      int d = 0;
      for (; d + 3 < columns.length; d += 4) {
        for (int q = 0; q < sums.length; q++) {
          addFour(sums[q], queries.get(q), columns, d);
        }
      }
      for (; d < columns.length; d++) {
        for (int q = 0; q < sums.length; q++) {
          addOne(sums[q], queries.get(q)[d], columns[d]);
        }
      }
      for (int q = 0; tiles.length > 1 && q < sums.length; q++) {
        System.arraycopy(sums[q], 0, results[q], t * TILE, columns[0].length);
        Arrays.fill(sums[q], 0);
      }
    }
    return results;
  }

  /**
   * Returns what {@link #dots} would, but turns only four columns at a time and keeps none. That
   * costs about one scan by rows, which several queries repay.
   */
  static float[][] dotsInPassing(float[][] rows, int dimensions, List<float[]> queries) {
    float[][] results = new float[queries.size()][rows.length];
    float[][] sums = new float[queries.size()][PASSING_TILE];
    float[][] four = new float[4][PASSING_TILE];
    float[][] columns = new float[dimensions][];
    Arrays.setAll(columns, d -> four[d % 4]);
    for (int start = 0; start < rows.length; start += PASSING_TILE) {
      int width = Math.min(PASSING_TILE, rows.length - start);
      int d = 0;
      for (; d + 3 < dimensions; d += 4) {
        turnFour(rows, start, width, d, four);
        for (int q = 0; q < sums.length; q++) {
          addFour(sums[q], queries.get(q), columns, d);
        }
      }
      for (int q = 0; q < sums.length; q++) {
        for (int rest = d; rest < dimensions; rest++) {
          for (int i = 0; i < width; i++) {
            sums[q][i] += queries.get(q)[rest] * rows[start + i][rest];
          }
        }
        System.arraycopy(sums[q], 0, results[q], start, width);
        Arrays.fill(sums[q], 0);
      }
    }
    return results;
  }

  private static void turnFour(float[][] rows, int start, int width, int d, float[][] four) {
    float[] c0 = four[0];
    float[] c1 = four[1];
    float[] c2 = four[2];
    float[] c3 = four[3];
    for (int i = 0; i < width; i++) {
      float[] row = rows[start + i];
      c0[i] = row[d];
      c1[i] = row[d + 1];
      c2[i] = row[d + 2];
      c3[i] = row[d + 3];
    }
  }

  private static void addFour(float[] sums, float[] query, float[][] columns, int d) {
    float q0 = query[d];
    float q1 = query[d + 1];
    float q2 = query[d + 2];
    float q3 = query[d + 3];
    float[] c0 = columns[d];
    float[] c1 = columns[d + 1];
    float[] c2 = columns[d + 2];
    float[] c3 = columns[d + 3];
    for (int i = 0; i < c0.length; i++) {
      sums[i] += (q0 * c0[i] + q1 * c1[i]) + (q2 * c2[i] + q3 * c3[i]);
    }
  }

  private static void addOne(float[] sums, float weight, float[] column) {
    for (int i = 0; i < column.length; i++) {
      sums[i] += weight * column[i];
    }
  }
}
