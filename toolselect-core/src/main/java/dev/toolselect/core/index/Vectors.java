package dev.toolselect.core.index;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic on arrays of floats, which hold an embedding or one score for each tool. Each loop is
 * written so that the JIT compiler can vectorise or overlap it.
 */
public final class Vectors {
  private Vectors() {}

  /** Says what makes a vector from a plug-in unusable, or returns null if nothing does. */
  public static @Nullable String fault(float @Nullable [] vector, int dimensions) {
    if (vector == null) {
      return "null in place of a vector";
    }
    if (vector.length != dimensions) {
      return "a vector of " + vector.length + " dimensions in place of " + dimensions;
    }
    double length = length(vector);
    if (!Double.isFinite(length)) {
      return "a vector that holds NaN or an infinity";
    }
    return length == 0 ? "a vector of zeros" : null;
  }

  public static double length(float[] vector) {
    double even = 0; // Two sums, so that one addition need not wait for the other.
    double odd = 0;
    int i = 0;
    for (; i + 1 < vector.length; i += 2) {
      even += (double) vector[i] * vector[i];
      odd += (double) vector[i + 1] * vector[i + 1];
    }
    return Math.sqrt(even + odd + (i < vector.length ? (double) vector[i] * vector[i] : 0));
  }

  /** Returns a copy of length 1. The vector must not be all zeros. */
  public static float[] unit(float[] vector) {
    double scale = 1 / length(vector);
    float[] unit = new float[vector.length];
    for (int i = 0; i < unit.length; i++) {
      unit[i] = (float) (vector[i] * scale);
    }
    return unit;
  }

  /** Adds a multiple of a vector to a sum. */
  public static void add(float[] sum, float weight, float[] vector) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += weight * vector[i];
    }
  }

  /** Returns the cosine of two unit vectors, where rounding could overshoot by a last bit. */
  public static float cosine(float[] a, float[] b) {
    return Math.max(-1, Math.min(1, dot(a, b)));
  }

  /** Returns the dot product, four dimensions at a time, so that few additions wait for another. */
  public static float dot(float[] query, float[] row) {
    float sum = 0;
    int d = 0;
    for (; d + 3 < query.length; d += 4) {
      sum +=
          (query[d] * row[d] + query[d + 1] * row[d + 1])
              + (query[d + 2] * row[d + 2] + query[d + 3] * row[d + 3]);
    }
    for (; d < query.length; d++) {
      sum += query[d] * row[d];
    }
    return sum;
  }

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
    float least = rank > row.length ? Float.NEGATIVE_INFINITY : Float.POSITIVE_INFINITY;
    for (int position : highest(row, rank)) {
      least = Math.min(least, row[position]);
    }
    return least;
  }

  /**
   * Returns the ascending positions of so many highest values, and of any that tie with the last.
   */
  public static int[] highest(float[] row, int count) {
    if (count >= row.length) {
      return IntStream.range(0, row.length).toArray();
    }
    float[] heap = new float[count]; // A min-heap of the highest values so far.
    Arrays.fill(heap, Float.NEGATIVE_INFINITY);
    int[] found = new int[Math.min(row.length, 8 * heap.length)];
    int size = 0;
    float least = Float.NEGATIVE_INFINITY;
    for (int i = next(row, 0, least); i < row.length; i = next(row, i + 1, least)) {
      found = size < found.length ? found : Arrays.copyOf(found, 2 * size);
      found[size++] = i;
      least = replaceRoot(heap, row[i]);
    }
    int kept = 0;
    for (int i = 0; i < size; i++) {
      found[kept] = found[i];
      kept += row[found[i]] >= least ? 1 : 0;
    }
    return Arrays.copyOf(found, kept);
  }

  private static int next(float[] row, int from, float least) {
    for (int i = from; i < row.length; i++) {
      if (row[i] >= least) {
        return i;
      }
    }
    return row.length;
  }

  /** Replaces the root of a min-heap with a value, and returns the new root. */
  private static float replaceRoot(float[] heap, float value) {
    int at = 0;
    for (int child = 1; child < heap.length; child = 2 * at + 1) {
      child += child + 1 < heap.length && heap[child + 1] < heap[child] ? 1 : 0;
      if (heap[child] >= value) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = value;
    return heap[0];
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
