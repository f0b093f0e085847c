package dev.toolselect.pgvector;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.StoreException;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;

/**
 * Keeps vectors in PostgreSQL 12 or later with the pgvector extension, for any number of
 * application instances to share.
 *
 * <p>Making a store does not connect. The first call that reaches the database creates the tables
 * if they are missing. Each call borrows a connection for a transaction of its own and leaves no
 * session state behind, so there is nothing to close. Failures are {@link StoreException}s.
 *
 * <p>A vector has at most 16,000 dimensions, which is pgvector's limit.
 */
public final class PgVectorStore implements VectorStore {
  private static final String DEFAULT_SCHEMA = "toolselect";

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
  private final CosineSearch search;
  private final StateStore state;

  private PgVectorStore(Database database) {
    this.database = database;
    table = database.tables().vectors();
    search = new CosineSearch(database);
    state = new StateRows(database);
  }

  /** Returns a store with the default settings. */
  public static PgVectorStore of(DataSource dataSource) {
    return builder(dataSource).build();
  }

  /** Returns a builder for a store on this data source, which should be a pool. */
  public static Builder builder(DataSource dataSource) {
    return new Builder(requireNonNull(dataSource, "dataSource must not be null"));
  }

  /** Returns the SQL that creates the tables in the schema {@code toolselect}, for a migration. */
  public static String ddl() {
    return ddl(DEFAULT_SCHEMA);
  }

  /**
   * Returns the SQL that creates the tables in this schema, for a migration. It expects the
   * extension's schema on the search path.
   */
  public static String ddl(String schema) {
    return new Tables(schema).migration();
  }

  @Override
  public Map<String, float[]> load(String modelId, Collection<String> keys) {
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

  @Override
  public void save(String modelId, Collection<ToolVector> entries) {
    String model = SqlText.key(modelId);
    // One row a key: a driver may merge the batch into one statement, which cannot hit a row twice.
    Map<String, Object[]> rows = new LinkedHashMap<>();
    for (ToolVector entry : entries) {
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
          lockName(model),
          (transaction, extension) ->
              transaction.batch(SAVE.formatted(table, extension), List.copyOf(rows.values())));
    }
  }

  @Override
  public void remove(String modelId, Collection<String> keys) {
    String model = SqlText.key(modelId);
    String sql = "DELETE FROM " + table + " WHERE model_id = ? AND content_hash = ANY (?::text[])";
    if (!keys.isEmpty()) {
      database.write(
          lockName(model),
          (transaction, extension) -> transaction.execute(sql, model, SqlText.keys(keys)));
    }
  }

  /** Searches in the database, where cosines are summed in single precision. */
  @Override
  public List<Neighbor> nearest(
      String modelId, Collection<String> keys, float[] query, double minSimilarity, int limit) {
    return search.nearest(modelId, keys, query, minSimilarity, limit);
  }

  @Override
  public Optional<StateStore> state() {
    return Optional.of(state);
  }

  private static String lockName(String model) {
    return "vectors/" + model;
  }

  private static float[] decode(byte[] binary) {
    float[] vector = new float[(binary.length - HEADER_BYTES) / Float.BYTES];
    ByteBuffer.wrap(binary).position(HEADER_BYTES).asFloatBuffer().get(vector);
    return vector;
  }

  /** Collects a store's settings. Not thread-safe. */
  public static final class Builder {
    private final DataSource dataSource;
    private Tables tables = new Tables(DEFAULT_SCHEMA);
    private boolean createSchema = true;
    private Duration queryTimeout = Duration.ofSeconds(10);

    private Builder(DataSource dataSource) {
      this.dataSource = dataSource;
    }

    /**
     * Sets the schema of the tables. Their names begin with {@code toolselect_}, so it may hold
     * others too.
     *
     * @param name its exact name without quotes; {@code toolselect} by default
     * @throws IllegalArgumentException if it is blank, holds NUL or is longer than 63 bytes
     * @throws NullPointerException if it is null
     */
    public Builder schema(String name) {
      tables = new Tables(name);
      return this;
    }

    /**
     * Sets whether the store creates the extension, the schema and the tables if they are missing.
     *
     * @param create true by default; false if a migration runs {@link PgVectorStore#ddl(String)}
     */
    public Builder createSchema(boolean create) {
      createSchema = create;
      return this;
    }

    /**
     * Has the server cancel a statement after this long. A server that is silent for twice as long
     * is given up on. The time to get a connection is the data source's to limit.
     *
     * @param timeout 10 seconds by default
     * @throws IllegalArgumentException if it is not from a millisecond to a day
     * @throws NullPointerException if it is null
     */
    public Builder queryTimeout(Duration timeout) {
      requireNonNull(timeout, "queryTimeout must not be null");
      if (timeout.compareTo(Duration.ofMillis(1)) < 0
          || timeout.compareTo(Duration.ofDays(1)) > 0) {
        throw new IllegalArgumentException(
            "queryTimeout must be from a millisecond to a day, but is " + timeout);
      }
      queryTimeout = timeout;
      return this;
    }

    /** Returns the store, without connecting. */
    public PgVectorStore build() {
      TransactionRunner transactions = new TransactionRunner(dataSource, queryTimeout);
      return new PgVectorStore(new Database(transactions, tables, createSchema));
    }
  }
}
