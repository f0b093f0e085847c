package dev.toolselect.core.rank;

import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The one order of tools: by score, and then by name. */
final class Order {
  private Order() {}

  /** Returns the positions of the best tools, without those that do not match at all. */
  static int[] best(AnalyzedList list, float[] scores, int count) {
    int[] found = Vectors.highest(scores, count);
    int size = 0;
    for (int position : found) {
      found[size] = position;
      size += scores[position] != Scores.NO_MATCH ? 1 : 0;
    }
    return Arrays.copyOf(sorted(list, scores, Arrays.copyOf(found, size)), Math.min(size, count));
  }

  /** Returns some positions, best first. */
  static int[] sorted(AnalyzedList list, float[] scores, int[] positions) {
    // Each key holds a score above its position, so that a sort of numbers does most of the work.
    long[] keys = new long[positions.length];
    for (int i = 0; i < keys.length; i++) {
      int bits = Float.floatToIntBits(0 - scores[positions[i]]);
      keys[i] = (long) (bits ^ ((bits >> 31) & Integer.MAX_VALUE)) << 32 | positions[i];
    }
    Arrays.sort(keys);
    int[] sorted = new int[keys.length];
    for (int from = 0, to; from < keys.length; from = to) {
      for (to = from; to < keys.length && keys[to] >> 32 == keys[from] >> 32; to++) {
        sorted[to] = (int) keys[to];
      }
      if (to - from > 1) {
        List<Integer> tied = new ArrayList<>(Arrays.stream(sorted, from, to).boxed().toList());
        tied.sort(Comparator.comparing(position -> list.get(position).name()));
        for (int i = from; i < to; i++) {
          sorted[i] = tied.get(i - from);
        }
      }
    }
    return sorted;
  }
}
