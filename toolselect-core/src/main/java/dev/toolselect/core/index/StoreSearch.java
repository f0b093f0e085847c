package dev.toolselect.core.index;

import dev.toolselect.api.VectorStore;
import dev.toolselect.core.guard.Deadline;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Has the store work out a list's cosines. It asks for all of them, with no threshold or limit,
 * because ranking needs their mean; the result is then that of a search in memory.
 */
final class StoreSearch {
  final float[][] cosines;

  /** The tools of which the store has no vector, whose cosines are 0. */
  final BitSet absent = new BitSet();

  StoreSearch(
      StoreAccess store,
      AnalyzedList list,
      String modelId,
      List<float[]> queries,
      Deadline deadline) {
    List<String> keys = list.tools().stream().map(AnalyzedTool::key).distinct().toList();
    List<List<VectorStore.Neighbor>> found = store.search(modelId, keys, queries, deadline);
    cosines = new float[queries.size()][list.size()];
    for (int q = 0; q < cosines.length; q++) {
      Map<String, Double> byKey = new HashMap<>();
      found.get(q).forEach(neighbor -> byKey.put(neighbor.key(), neighbor.similarity()));
      for (int i = 0; i < list.size(); i++) {
        double cosine = byKey.getOrDefault(list.get(i).key(), Double.NaN);
        if (Double.isFinite(cosine)) {
          cosines[q][i] = (float) Math.max(-1, Math.min(1, cosine));
        } else {
          absent.set(i);
        }
      }
    }
  }
}
