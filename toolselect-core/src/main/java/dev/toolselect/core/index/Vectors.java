package dev.toolselect.core.index;

import org.jspecify.annotations.Nullable;

/** Arithmetic on single vectors. */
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
}
