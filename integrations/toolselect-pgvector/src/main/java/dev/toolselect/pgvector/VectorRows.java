package dev.toolselect.pgvector;

import dev.toolselect.api.StoreException;
import dev.toolselect.api.ToolVector;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Loads, saves and removes rows of the vectors table. */
final class VectorRows {
  static final int MAX_DIMENSIONS = 16_000;

  /** The binary form of a vector begins with its length and two unused bytes. */
  private static final int HEADER_BYTES = 4;

  // OFFSET 0 keeps this one index lookup a key, however stale the statistics of a new table are.
  private static final String LOAD =
      """
      SELECT k.place, %2$s.vector_send(v.embedding)
      FROM unnest(?::text[]) WITH ORDINALITY AS k(hash, place),
        LATERAL (SELECT embedding FROM %1$s
          WHERE model_id = ? AND content_hash = k.hash OFFSET 0) v
      """;
  private static final String SAVE =
      """
      INSERT INTO %1$s (model_id, content_hash, tool_name, embedding)
      VALUES (?, ?, ?, ?::real[]::%2$s.vector)
      ON CONFLICT (model_id, content_hash)
      DO UPDATE SET tool_name = excluded.tool_name, embedding = excluded.embedding
      """;

  private final Database database;
  private final String table;

  VectorRows(Database database) {
    this.database = database;
    this.table = database.tables().vectors();
  }

  Map<String, float[]> load(String modelId, Collection<String> keys) {
    Map<String, float[]> loaded = new HashMap<>();
    if (!keys.isEmpty()) {
      List<String> asked = keys.stream().distinct().toList();
      database
          .read(
              (transaction, extension) ->
                  transaction.query(
                      LOAD.formatted(table, extension),
                      row -> Map.entry(asked.get(row.getInt(1) - 1), decode(row.getBytes(2))),
                      SqlText.keys(asked),
                      SqlText.key(modelId)))
          .forEach(entry -> loaded.put(entry.getKey(), entry.getValue()));
    }
    return loaded;
  }

  void save(String modelId, Collection<ToolVector> vectors) {
    String model = SqlText.key(modelId);
    // One row a key: a driver may merge the batch into one statement, which cannot hit a row twice.
    Map<String, Object[]> rows = new LinkedHashMap<>();
    for (ToolVector entry : vectors) {
      float[] vector = entry.vector();
      if (vector.length > MAX_DIMENSIONS) {
        throw new StoreException(
            "the vectors of %s have %s dimensions, and pgvector holds at most %s; %s"
                .formatted(model, vector.length, MAX_DIMENSIONS, "use fewer, or another store"),
            null);
      }
      String key = SqlText.key(entry.key());
      rows.put(key, new Object[] {model, key, SqlText.storable(entry.toolName()), vector});
    }
    if (!rows.isEmpty()) {
      database.write(
          subject(model),
          (transaction, extension) ->
              transaction.batch(SAVE.formatted(table, extension), List.copyOf(rows.values())));
    }
  }

  void remove(String modelId, Collection<String> keys) {
    String model = SqlText.key(modelId);
    String sql = "DELETE FROM " + table + " WHERE model_id = ? AND content_hash = ANY (?::text[])";
    if (!keys.isEmpty()) {
      database.write(
          subject(model),
          (transaction, extension) -> transaction.execute(sql, model, SqlText.keys(keys)));
    }
  }

  private static String subject(String model) {
    return "vectors/" + model;
  }

  private static float[] decode(byte[] binary) {
    float[] vector = new float[(binary.length - HEADER_BYTES) / Float.BYTES];
    ByteBuffer.wrap(binary).position(HEADER_BYTES).asFloatBuffer().get(vector);
    return vector;
  }
}
