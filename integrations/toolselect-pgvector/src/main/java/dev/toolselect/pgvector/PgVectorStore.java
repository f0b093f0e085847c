package dev.toolselect.pgvector;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.StoreException;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import java.time.Duration;
import java.util.Collection;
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

  private final VectorRows vectors;
  private final CosineSearch search;
  private final StateStore state;

  private PgVectorStore(Database database) {
    vectors = new VectorRows(database);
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
    return vectors.load(modelId, keys);
  }

  @Override
  public void save(String modelId, Collection<ToolVector> entries) {
    vectors.save(modelId, entries);
  }

  @Override
  public void remove(String modelId, Collection<String> keys) {
    vectors.remove(modelId, keys);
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
     * Sets the schema of the tables, by its exact name without quotes; {@code toolselect} by
     * default. The tables' names begin with {@code toolselect_}, so it may hold others too.
     */
    public Builder schema(String name) {
      tables = new Tables(name);
      return this;
    }

    /**
     * Sets whether the store creates the extension, the schema and the tables if they are missing;
     * on by default. Turn it off if a migration runs {@link PgVectorStore#ddl(String)}.
     */
    public Builder createSchema(boolean create) {
      createSchema = create;
      return this;
    }

    /**
     * Has the server cancel a statement after this long, from a millisecond to a day; 10 seconds by
     * default. A server that is silent for twice as long is given up on. The time to get a
     * connection is the data source's to limit.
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
      Transactions transactions = new Transactions(dataSource, queryTimeout);
      return new PgVectorStore(new Database(transactions, tables, createSchema));
    }
  }
}
