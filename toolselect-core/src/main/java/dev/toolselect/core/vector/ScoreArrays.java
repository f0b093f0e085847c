package dev.toolselect.core.vector;

import java.util.Arrays;

/**
 * Passes over one score a tool, each written so that the JIT compiler can vectorise or overlap it.
 */
public final class ScoreArrays {
  private ScoreArrays() {}

  /** Sums in doubles, so that the tools' order does not show in the float result. */
  public static float mean(float[] row) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; i + 3 < row.length; i += 4) {
      a += row[i];
      b += row[i + 1];
      c += row[i + 2];
      d += row[i + 3];
    }
    for (; i < row.length; i++) {
      a += row[i];
    }
    return (float) ((a + b + c + d) / row.length);
  }

  public static float max(float[] row) {
    float max = Float.NEGATIVE_INFINITY;
    for (float value : row) {
      if (value > max) {
        max = value;
      }
    }
    return max;
  }

  /**
   * Returns the value that has this rank, counting from 1; negative infinity if there are fewer.
   */
  public static float nthHighest(float[] row, int rank) {
    if (rank > row.length) {
      return Float.NEGATIVE_INFINITY;
    }
    float[] heap = new float[rank]; // The highest so far, with the lowest of them at the root.
    Arrays.fill(heap, Float.NEGATIVE_INFINITY);
    for (float value : row) {
      if (value > heap[0]) {
        int at = 0;
        for (int child = 1; child < rank; child = 2 * at + 1) {
          child += child + 1 < rank && heap[child + 1] < heap[child] ? 1 : 0;
          if (heap[child] >= value) {
            break;
          }
          heap[at] = heap[child];
          at = child;
        }
        heap[at] = value;
      }
    }
    return heap[0];
  }

  /** Returns where a value is, or -1 unless it is there exactly once. */
  public static int onlyPosition(float[] row, float value) {
    int position = -1;
    for (int i = 0; i < row.length; i++) {
      if (row[i] == value) {
        if (position >= 0) {
          return -1;
        }
        position = i;
      }
    }
    return position;
  }

  /** Sets each value to {@code value * scale + offset}. */
  public static void rescale(float[] row, float scale, float offset) {
    for (int i = 0; i < row.length; i++) {
      row[i] = row[i] * scale + offset;
    }
  }

  /** Sets each value to {@code value * own + other * weight}. */
  public static void mix(float[] row, float own, float[] other, float weight) {
    for (int i = 0; i < row.length; i++) {
      row[i] = row[i] * own + other[i] * weight;
    }
  }

  /** Raises each value to at least {@code other * scale + offset}. */
  public static void raise(float[] row, float[] other, float scale, float offset) {
    for (int i = 0; i < row.length; i++) {
      row[i] = Math.max(row[i], other[i] * scale + offset);
    }
  }
}
