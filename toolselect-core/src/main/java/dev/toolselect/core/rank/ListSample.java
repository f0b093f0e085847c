package dev.toolselect.core.rank;

import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Profile;
import dev.toolselect.core.index.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What is usual in one list, so that a likeness between two tools can be told from what all share.
 * It goes by a sample that depends only on the names, and so costs the same for a list of any size.
 */
final class ListSample {
  private static final int SIZE = 128;

  /** Says how rare a term is: 1 if none of the sample's tools has it, and 0 if all have. */
  private final float[] rarities;

  private final int[] positions;
  private final TermWeights counts = new TermWeights();
  private volatile @Nullable Centre centre;

  @SuppressWarnings("ArrayRecordComponent")
  private record Centre(float[][] vectors, float[] mean) {}

  static ListSample of(AnalyzedList list) {
    return list.derived(ListSample.class, () -> new ListSample(list));
  }

  private ListSample(AnalyzedList list) {
    positions = list.sample(SIZE);
    for (int position : positions) {
      Profile tool = list.get(position).profile();
      for (long[] terms : List.of(tool.name(), tool.arguments(), tool.group())) {
        for (long term : terms) {
          counts.add(term, 1);
        }
      }
    }
    int size = positions.length;
    rarities = new float[size + 1];
    for (int count = 0; count <= size; count++) {
      rarities[count] = (float) (Math.log((size + 1.0) / (count + 1)) / Math.log(size + 1.0));
    }
  }

  /** Returns, from 0 to 1, how few tools have one of a {@link Profile}'s terms. */
  float rarity(long term) {
    return rarities[Math.min(positions.length, Math.max(1, (int) counts.of(term)))];
  }

  /** Returns the mean of the tools' vectors, which is empty if none has one. Do not change it. */
  float[] centre(Function<int[], float[][]> vectorsAt) {
    float[][] vectors = vectorsAt.apply(positions);
    Centre known = centre;
    if (known == null || !Arrays.equals(known.vectors(), vectors)) {
      List<float[]> present = Arrays.stream(vectors).filter(each -> each.length > 0).toList();
      float[] mean = new float[present.isEmpty() ? 0 : present.get(0).length];
      // Dividing by one more than the count keeps a short list's mean apart from its tools.
      present.forEach(vector -> Vectors.add(mean, 1f / (present.size() + 1), vector));
      known = new Centre(vectors, mean);
      centre = known;
    }
    return known.mean();
  }
}
