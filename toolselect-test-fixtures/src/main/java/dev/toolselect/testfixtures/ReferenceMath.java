package dev.toolselect.testfixtures;

/** The arithmetic that the fixtures check against; on purpose not that of the code under test. */
final class ReferenceMath {
  private ReferenceMath() {}

  /** Returns whether the vector is finite and not all zeros. */
  static boolean hasDirection(float[] vector) {
    double squares = dot(vector, vector);
    return Double.isFinite(squares) && squares > 0;
  }

  static double cosine(float[] a, float[] b) {
    return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  }

  /** Returns the distance between two vectors as a fraction of the first one's length. */
  static double relativeDistance(float[] a, float[] b) {
    double squares = 0;
    for (int i = 0; i < a.length; i++) {
      double difference = (double) a[i] - b[i];
      squares += difference * difference;
    }
    return Math.sqrt(squares / dot(a, a));
  }

  private static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (double) a[i] * b[i];
    }
    return sum;
  }
}
