package dev.toolselect.core.rank;

import dev.toolselect.core.index.Vectors;
import java.util.Arrays;
import java.util.BitSet;

/** Makes the columns that {@link Feature}s give. No column is ever changed. */
final class Columns {
  /** The column of a feature that has nothing to go by. Nobody may change it. */
  static final float[] NONE = {0};

  /** A result is not trusted, so it has a say on only this many tools. */
  static final int FROM_RESULT = 3;

  private static final float[] PLACES = new float[1024];

  static {
    for (int i = 0; i < PLACES.length; i++) {
      PLACES[i] = (float) Math.max(0, Math.log(64 / (i / 2.0 + 1)));
    }
  }

  private Columns() {}

  static float[] all(double value) {
    return new float[] {(float) value};
  }

  static float[] among(Measures m, BitSet tools) {
    return tools.isEmpty() ? NONE : m.column(i -> tools.get(m.positions[i]) ? 1 : 0);
  }

  static float[] times(float[] column, float factor) {
    float[] scaled = column.clone();
    Vectors.rescale(scaled, factor, 0);
    return scaled;
  }

  static float[] centred(float[] column) {
    float[] centred = column.clone();
    Vectors.rescale(centred, 1, -Vectors.mean(column));
    return centred;
  }

  static float[] share(float[] column) {
    return times(column, 1 / Math.max(Measures.FAINT, Vectors.max(column)));
  }

  /** Falls with the logarithm of the rank. Tools that tie share the middle of their ranks. */
  static float[] place(float[] column) {
    float[] sorted = column.clone();
    Arrays.sort(sorted);
    float[] places = new float[column.length];
    for (int i = 0; i < places.length && sorted[0] < sorted[sorted.length - 1]; i++) {
      int low = Arrays.binarySearch(sorted, column[i]);
      int high = low;
      while (low > 0 && sorted[low - 1] == column[i]) {
        low--;
      }
      while (high + 1 < sorted.length && sorted[high + 1] == column[i]) {
        high++;
      }
      places[i] = PLACES[Math.min(PLACES.length - 1, 2 * (sorted.length - 1) - low - high)];
    }
    return places;
  }

  static float[] fewBest(float[] column) {
    float next = Vectors.nthHighest(column, FROM_RESULT + 1);
    float[] few = new float[column.length];
    for (int i = 0; i < few.length; i++) {
      few[i] = column[i] > next ? column[i] : 0;
    }
    return few;
  }
}
