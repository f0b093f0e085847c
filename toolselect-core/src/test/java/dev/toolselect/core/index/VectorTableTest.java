package dev.toolselect.core.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorTableTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @CsvSource({"1, 1", "256, 5", "257, 1", "257, 384", "600, 7", "2049, 10", "300, 3072"})
  void bothLayoutsGiveTheSameBitsAndTheBestAreExact(int tools, int dimensions) {
    List<float[]> vectors = Stream.generate(() -> vector(dimensions)).limit(tools).toList();
    List<float[]> queries = List.of(vector(dimensions), vectors.get(0));
    ListVectors table =
        new ListVectors(
            new VectorTable(tools, i -> new Embedding("m", vectors.get(i)), "m", 0),
            Subset.all(tools));

    float[][] cosines = table.cosines(queries);

    for (int use = 0; use < 12; use++) {
      assertThat(table.cosines(queries)).isDeepEqualTo(cosines);
    }
    for (int q = 0; q < cosines.length; q++) {
      float[] query = queries.get(q);
      float[] exact = new float[tools];
      IntStream.range(0, tools).forEach(i -> exact[i] = Vectors.cosine(query, vectors.get(i)));
      assertThat(cosines[q]).containsExactly(exact, within(tools <= 256 ? 0 : 0.01f));
      assertThat(Vectors.max(cosines[q])).isEqualTo(Vectors.max(exact));
    }
  }

  /** Equal values all round the same way, which is the nearest that a sum comes to overflowing. */
  @Test
  void aVectorsProductWithItselfOrItsOppositeNeverOverflows() {
    for (int dimensions = 1; dimensions < 5_000; dimensions += 1 + dimensions / 50) {
      for (int sign : new int[] {1, -1}) {
        Quantized query = Quantized.of(constant(dimensions, 1));
        long[] row = Quantized.of(constant(dimensions, sign)).asRow();
        int expected = dimensions * query.levels[0] * Quantized.level(row, 0);

        assertThat(Quantized.dot(query.asQuery(), row)).isEqualTo(expected);
        assertThat(new VectorColumns(new long[][] {row, row}).dots(new Quantized[] {query})[0])
            .containsExactly(expected, expected);
      }
    }
  }

  private static float[] constant(int dimensions, float value) {
    float[] vector = new float[dimensions];
    Arrays.fill(vector, value);
    return Vectors.unit(vector);
  }

  private float[] vector(int dimensions) {
    float[] vector = new float[dimensions];
    for (int d = 0; d < dimensions; d++) {
      vector[d] = random.nextFloat(-1, 1);
    }
    return Vectors.unit(vector);
  }
}
