package dev.toolselect.core.rank;

/** A number for each of some terms, by their ids. Not thread-safe while it is filled. */
final class TermWeights {
  private long[] ids = new long[64];
  private float[] weights = new float[64];
  private int size;

  void add(long id, float weight) {
    int slot = slotOf(id);
    size += ids[slot] == 0 ? 1 : 0;
    ids[slot] = id;
    weights[slot] += weight;
    if (2 * size > ids.length) {
      long[] oldIds = ids;
      float[] oldWeights = weights;
      ids = new long[4 * oldIds.length];
      weights = new float[ids.length];
      for (int i = 0; i < oldIds.length; i++) {
        if (oldIds[i] != 0) {
          slot = slotOf(oldIds[i]);
          ids[slot] = oldIds[i];
          weights[slot] = oldWeights[i];
        }
      }
    }
  }

  /** Returns a term's number, or 0 if it has none. */
  float of(long id) {
    return weights[slotOf(id)];
  }

  /** Returns the sum of some terms' numbers. */
  float sum(long[] terms) {
    float sum = 0;
    for (long id : terms) {
      sum += of(id);
    }
    return sum;
  }

  private int slotOf(long id) {
    int slot = (int) (id >>> 40) & (ids.length - 1);
    while (ids[slot] != id && ids[slot] != 0) {
      slot = (slot + 1) & (ids.length - 1);
    }
    return slot;
  }
}
