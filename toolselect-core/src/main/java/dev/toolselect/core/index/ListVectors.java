package dev.toolselect.core.index;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The vectors of one list, by position. A short list gets exact cosines. A long one gets a first
 * pass over {@link Quantized} vectors, and then exact cosines for the best.
 */
final class ListVectors implements IntFunction<float[]> {
  /** Up to this many tools, exact cosines cost a hundredth of a small model's run. */
  private static final int EXACT_UP_TO = 256;

  private static final int RESCORED = 16;

  private final VectorTable table;
  private final Subset tools;
  private final BitSet missing = new BitSet();
  private final int dimensions;

  ListVectors(VectorTable table, Subset tools) {
    this.table = table;
    this.tools = tools;
    int common = 0;
    for (int i = 0; i < tools.size(); i++) {
      int own = table.dimensions[tools.row(i)];
      if (own == 0) {
        missing.set(i);
      } else if (own != common) {
        common = common == 0 ? own : -1;
      }
    }
    this.dimensions = common;
  }

  boolean isFrom(VectorTable other) {
    return table.equals(other);
  }

  String modelId() {
    return table.modelId;
  }

  /** Returns the length that the vectors have, or -1 if they differ. */
  int dimensions() {
    return dimensions;
  }

  /** Returns a tool's shared vector, which is empty if it has none. */
  @Override
  public float[] apply(int position) {
    return table.vectors[tools.row(position)];
  }

  /** Returns the positions of the tools that have no vector. Do not change it. */
  BitSet missing() {
    return missing;
  }

  /** Returns each unit query's cosine to every tool; 0 for a tool that has no vector. */
  float[][] cosines(List<float[]> queries) {
    boolean exact = tools.size() <= EXACT_UP_TO;
    float[][] cosines =
        exact ? new float[queries.size()][tools.size()] : table.estimate(queries, tools);
    for (int q = 0; q < cosines.length; q++) {
      float[] row = cosines[q];
      for (int i : Vectors.highest(row, exact ? row.length : RESCORED)) {
        if (!missing.get(i)) {
          row[i] = Vectors.cosine(queries.get(q), apply(i));
        }
      }
    }
    return cosines;
  }
}
