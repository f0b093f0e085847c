package dev.toolselect.core.index;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.catalog.Embedding;
import dev.toolselect.core.catalog.Listing;
import dev.toolselect.core.guard.Failures;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The vectors that one list has of one model at one moment. */
public final class VectorTable {
  private static final float[] ABSENT = {};

  private final String modelId;
  private final long generation;
  private final float[][] rows;
  private final BitSet missing = new BitSet();
  private final int dimensions;
  private final AtomicBoolean transposing = new AtomicBoolean();
  private volatile @Nullable VectorColumns columns;

  VectorTable(Listing listing, String modelId, long generation) {
    this.modelId = modelId;
    this.generation = generation;
    this.rows = new float[listing.size()][];
    int common = 0;
    for (int i = 0; i < rows.length; i++) {
      Embedding embedding = listing.profile(i).embedding();
      if (embedding == null || !embedding.modelId().equals(modelId)) {
        rows[i] = ABSENT;
        missing.set(i);
      } else {
        rows[i] = embedding.vector();
        common = common == 0 || common == rows[i].length ? rows[i].length : -1;
      }
    }
    this.dimensions = common;
  }

  public String modelId() {
    return modelId;
  }

  /** Returns a tool's shared vector, which is empty if it has none. */
  public float[] row(int position) {
    return rows[position];
  }

  boolean isCurrent(String modelId, long generation) {
    return this.generation == generation && this.modelId.equals(modelId);
  }

  /** Returns the positions of the tools that have no vector. Do not change it. */
  public BitSet missing() {
    return missing;
  }

  /** Returns each unit query's cosine to every tool; 0 for a tool that has no vector. */
  float[][] cosines(List<float[]> queries, boolean hot) {
    for (float[] query : queries) {
      if (query.length != dimensions) {
        throw Failures.of(
            Fallback.Reason.MODEL_MISMATCH,
            "the provider now gives %s dimensions, unlike the vectors indexed as %s; change its modelId or regenerate the index"
                .formatted(query.length, modelId));
      }
    }
    // One thread transposes; the others go on by rows meanwhile.
    if (columns == null && hot && missing.isEmpty() && transposing.compareAndSet(false, true)) {
      columns = new VectorColumns(rows, dimensions);
    }
    VectorColumns ready = columns;
    if (ready != null) {
      return ready.dots(queries);
    }
    return queries.size() > 2 && missing.isEmpty()
        ? VectorColumns.dotsInPassing(rows, dimensions, queries)
        : byRows(queries);
  }

  private float[][] byRows(List<float[]> queries) {
    float[][] results = new float[queries.size()][rows.length];
    for (int i = 0; i < rows.length; i++) {
      for (int q = 0; q < results.length && rows[i].length > 0; q++) {
        results[q][i] = Vectors.dot(queries.get(q), rows[i]);
      }
    }
    return results;
  }
}
