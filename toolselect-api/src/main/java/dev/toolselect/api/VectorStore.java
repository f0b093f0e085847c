package dev.toolselect.api;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Keeps tools' vectors, each under a model id and a content key, so that they are made once.
 *
 * <p><b>Isolation.</b> Nothing done under one model id is seen under another. Ids and keys are
 * opaque, case-sensitive text. Models may differ in their dimensions.
 *
 * <p><b>Arrays.</b> A vector comes back bit for bit as it was saved, in an array that belongs to
 * the caller.
 *
 * <p><b>Failure.</b> Throw {@link StoreException}, or any other unchecked one. A selector then
 * embeds for itself, so a store that is down costs time and not answers.
 *
 * <p><b>Threads.</b> Calls come from many threads at once, and from several selectors.
 */
public interface VectorStore {

  /** Returns the vectors that are stored under these keys. An unknown key is left out. */
  Map<String, float[]> load(String modelId, Collection<String> keys);

  /** Stores vectors, replacing those with the same keys. The write is complete on return. */
  void save(String modelId, Collection<ToolVector> vectors);

  /** Removes the vectors under these keys. An unknown key is ignored. */
  void remove(String modelId, Collection<String> keys);

  /**
   * Finds, exactly, the vectors among these keys with the highest cosine to a query. A vector of
   * another length than the query's, or of all zeros, is never found.
   *
   * @param query a vector that is not all zeros, and need not be normalised
   * @param minSimilarity the lowest cosine to return; -1 for all
   * @param limit the most results to return, 1 or more
   * @return the best first, ties in the order of their keys
   */
  default List<Neighbor> nearest(
      String modelId, Collection<String> keys, float[] query, double minSimilarity, int limit) {
    Arguments.positive(limit, "limit");
    List<Neighbor> found = new ArrayList<>();
    load(modelId, keys)
        .forEach(
            (key, vector) -> {
              double similarity =
                  vector.length == query.length ? cosine(query, vector) : Double.NaN;
              if (similarity >= minSimilarity) {
                found.add(new Neighbor(key, similarity));
              }
            });
    found.sort(
        Comparator.comparingDouble(Neighbor::similarity).reversed().thenComparing(Neighbor::key));
    return List.copyOf(found.subList(0, Math.min(limit, found.size())));
  }

  /**
   * Returns where this store keeps records beside its vectors. Without one, a selector's catalog
   * and what it has learned last only as long as the selector. It must not block.
   */
  default Optional<StateStore> state() {
    return Optional.empty();
  }

  private static double cosine(float[] a, float[] b) {
    double dot = 0;
    double squaresA = 0;
    double squaresB = 0;
    for (int i = 0; i < a.length; i++) {
      dot += (double) a[i] * b[i];
      squaresA += (double) a[i] * a[i];
      squaresB += (double) b[i] * b[i];
    }
    return Math.max(-1, Math.min(1, dot / Math.sqrt(squaresA * squaresB)));
  }

  /**
   * A result of {@link VectorStore#nearest}.
   *
   * @param key the vector's content key
   * @param similarity its cosine to the query, from -1 to 1
   */
  record Neighbor(String key, double similarity) {}
}
