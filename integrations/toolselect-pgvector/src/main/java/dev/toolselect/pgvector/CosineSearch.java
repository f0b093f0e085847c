package dev.toolselect.pgvector;

import dev.toolselect.api.VectorStore.Neighbor;
import java.util.Collection;
import java.util.List;

/** An exact search among given keys. An approximate index would lose rows to the key filter. */
final class CosineSearch {
  // Keys go in sorted, so that their place breaks ties in Java's order. The distance stands in a
  // select list, where it is worked out only for rows of the query's length. It sums squares in
  // single precision, so vectors whose squares leave that range take the slow way.
  private static final String NEAREST =
      """
      SELECT place, similarity FROM (
        SELECT k.place, (
          SELECT CASE WHEN v.norm BETWEEN 1e-15 AND 1e15
            THEN 1 - (v.embedding OPERATOR(%2$s.<=>) q.query)
            ELSE (SELECT greatest(-1, least(1,
                sum(a::float8 * b::float8) / v.norm / %2$s.vector_norm(q.query)))
              FROM unnest(v.embedding::real[], q.query::real[]) AS pairs(a, b)) END
          FROM %1$s v
          WHERE v.model_id = ? AND v.content_hash = k.hash AND v.dimensions = ? AND v.norm > 0
        ) AS similarity
        FROM (SELECT ?::real[]::%2$s.vector AS query OFFSET 0) q,
          unnest(?::text[]) WITH ORDINALITY AS k(hash, place)
        OFFSET 0
      ) scored
      WHERE similarity >= ? ORDER BY similarity DESC, place LIMIT ?
      """;

  private final Database database;

  CosineSearch(Database database) {
    this.database = database;
  }

  List<Neighbor> nearest(
      String modelId, Collection<String> keys, float[] query, double minSimilarity, int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("limit must be 1 or more, but is " + limit);
    }
    float largest = 0;
    for (float value : query) {
      largest = Math.max(largest, Math.abs(value));
    }
    boolean hasDirection = largest > 0 && Float.isFinite(largest);
    if (keys.isEmpty() || !hasDirection || query.length > PgVectorStore.MAX_DIMENSIONS) {
      return List.of();
    }
    // A power of two brings the query into range without rounding it.
    float[] scaled = new float[query.length];
    for (int d = 0; d < scaled.length; d++) {
      scaled[d] = Math.scalb(query[d], -Math.getExponent(largest));
    }
    List<String> sorted = keys.stream().sorted().distinct().toList();
    return database.read(
        (transaction, extension) ->
            transaction.query(
                NEAREST.formatted(database.tables().vectors(), extension),
                row -> new Neighbor(sorted.get(row.getInt(1) - 1), row.getDouble(2)),
                SqlText.key(modelId),
                scaled.length,
                scaled,
                SqlText.keys(sorted),
                minSimilarity,
                limit));
  }
}
