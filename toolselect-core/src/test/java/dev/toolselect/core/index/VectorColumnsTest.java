package dev.toolselect.core.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorColumnsTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @CsvSource({"1, 1", "7, 3", "256, 4", "257, 384", "600, 7", "2049, 10"})
  void everyLayoutGivesTheSameBits(int tools, int dimensions) {
    float[][] rows = vectors(tools, dimensions);
    List<float[]> queries = List.of(vectors(3, dimensions));
    float[][] expected = new float[queries.size()][tools];
    for (int q = 0; q < queries.size(); q++) {
      for (int i = 0; i < tools; i++) {
        expected[q][i] = Vectors.dot(queries.get(q), rows[i]);
      }
    }

    assertThat(new VectorColumns(rows, dimensions).dots(queries)).isDeepEqualTo(expected);
    assertThat(VectorColumns.dotsInPassing(rows, dimensions, queries)).isDeepEqualTo(expected);
  }

  private float[][] vectors(int count, int dimensions) {
    float[][] vectors = new float[count][dimensions];
    for (float[] vector : vectors) {
      for (int d = 0; d < dimensions; d++) {
        vector[d] = random.nextFloat(-1, 1);
      }
    }
    return vectors;
  }
}
