package dev.toolselect.core.index;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The vectors that a table's tools have of one model at one moment. */
final class VectorTable {
  /** Laying the vectors out by column costs about as much as this many scans by row. */
  private static final int SCANS_UNTIL_COLUMNS = 16;

  /** A scan by column is this many times as fast a tool, but cannot skip one. */
  private static final int COLUMN_ADVANTAGE = 4;

  private static final float[] NO_VECTOR = {};
  private static final long[] NO_ROW = {};

  final String modelId;
  final float[][] vectors;
  final int[] dimensions;
  private final long generation;
  private final long[][] rows;
  private final float[] steps;
  private final boolean uniform;
  private final AtomicLong rowsScanned = new AtomicLong();
  private final AtomicBoolean transposing = new AtomicBoolean();
  private volatile @Nullable VectorColumns columns;

  /**
   * Takes the tools' vectors.
   *
   * @param embeddings gives each row's embedding, which may be of another model
   * @param generation changes whenever a vector is replaced
   */
  VectorTable(
      int size, IntFunction<@Nullable Embedding> embeddings, String modelId, long generation) {
    this.modelId = modelId;
    this.generation = generation;
    this.vectors = new float[size][];
    this.dimensions = new int[size];
    this.rows = new long[size][];
    this.steps = new float[size];
    for (int i = 0; i < size; i++) {
      Embedding embedding = embeddings.apply(i);
      vectors[i] = NO_VECTOR;
      rows[i] = NO_ROW;
      if (embedding != null && embedding.modelId().equals(modelId)) {
        vectors[i] = embedding.vector();
        dimensions[i] = embedding.dimensions;
        rows[i] = embedding.packed;
        steps[i] = embedding.step;
      }
    }
    this.uniform = new ListVectors(this, Subset.all(size)).dimensions() > 0;
  }

  boolean isCurrent(String modelId, long generation) {
    return this.generation == generation && this.modelId.equals(modelId);
  }

  /** Returns each unit query's cosine to some tools, from their {@link Quantized} vectors. */
  float[][] estimate(List<float[]> queries, Subset tools) {
    Quantized[] quantized = new Quantized[queries.size()];
    Arrays.setAll(quantized, q -> Quantized.of(queries.get(q)));
    VectorColumns ready = columnsFor(tools, queries.size());
    float[][] dots = ready == null ? byRows(quantized, tools) : ready.dots(quantized);
    for (int q = 0; q < dots.length; q++) {
      float[] all = dots[q];
      float[] own =
          all.length == tools.size() && (ready == null || tools.isAll())
              ? all
              : new float[tools.size()];
      float step = quantized[q].step;
      for (int i = 0; i < own.length; i++) {
        int row = tools.row(i);
        float cosine = all[ready == null ? i : row] * steps[row] * step;
        own[i] = cosine > 1 ? 1 : cosine < -1 ? -1 : cosine;
      }
      dots[q] = own;
    }
    return dots;
  }

  /** One thread transposes; the others go on by rows meanwhile. */
  private @Nullable VectorColumns columnsFor(Subset tools, int queries) {
    if (!uniform || (long) tools.size() * COLUMN_ADVANTAGE < rows.length) {
      return null;
    }
    if (columns == null
        && rowsScanned.addAndGet((long) queries * tools.size())
            > (long) SCANS_UNTIL_COLUMNS * rows.length
        && transposing.compareAndSet(false, true)) {
      columns = new VectorColumns(rows);
    }
    return columns;
  }

  private float[][] byRows(Quantized[] queries, Subset tools) {
    long[][] packed = new long[queries.length][];
    Arrays.setAll(packed, q -> queries[q].asQuery());
    float[][] dots = new float[queries.length][tools.size()];
    for (int i = 0; i < tools.size(); i++) {
      long[] row = rows[tools.row(i)];
      for (int q = 0; q < dots.length && row.length > 0; q++) {
        dots[q][i] = Quantized.dot(packed[q], row);
      }
    }
    return dots;
  }
}
