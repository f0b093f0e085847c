package dev.toolselect.pgvector;

import dev.toolselect.api.StoreException;
import java.sql.SQLException;
import java.util.List;

/** Finds the store's tables, or creates them. */
final class SchemaSetup {
  /** One lock for all schemas, since they share the extension. */
  private static final String LOCK = "setup";

  private final TransactionRunner transactions;
  private final Tables tables;
  private final boolean mayCreate;

  SchemaSetup(TransactionRunner transactions, Tables tables, boolean mayCreate) {
    this.transactions = transactions;
    this.tables = tables;
    this.mayCreate = mayCreate;
  }

  /**
   * Returns the status of a schema that has all the tables, in a version that this release knows.
   */
  SchemaStatus prepare() throws SQLException {
    SchemaStatus status = transactions.run(this::inspect);
    if (!status.present().isEmpty()) {
      return status;
    }
    if (!mayCreate) {
      throw new StoreException(
          "the schema %s of the database %s has no toolselect tables, and createSchema is off; %s"
              .formatted(tables.schema(), status.database(), "run the SQL of PgVectorStore.ddl"),
          null);
    }
    return transactions.run(this::create);
  }

  /** Throws unless the tables are of this release's version. */
  void checkVersion(Transaction transaction) throws SQLException {
    int version =
        transaction.query("SELECT max(version) FROM " + tables.version(), r -> r.getInt(1)).get(0);
    if (version > Tables.VERSION) {
      throw new StoreException(
          "the tables in the schema %s have version %s, and this release reads up to %s; %s"
              .formatted(tables.schema(), version, Tables.VERSION, "upgrade toolselect-pgvector"),
          null);
    }
    if (version < 1) {
      throw new StoreException(
          "%1$s holds no version; if the tables are of this release, run: %2$s %1$s VALUES (%3$s);"
              .formatted(tables.version(), "INSERT INTO", Tables.VERSION),
          null);
    }
  }

  private SchemaStatus inspect(Transaction transaction) throws SQLException {
    SchemaStatus status = SchemaStatus.inspect(transaction, tables);
    // The version comes first, as a newer one may have other tables.
    if (status.present().contains(Tables.VERSIONS)) {
      try {
        checkVersion(transaction);
      } catch (SQLException e) {
        throw SqlErrors.ofUse(e, status, tables, false);
      }
    }
    List<String> missing = Tables.ALL.stream().filter(t -> !status.present().contains(t)).toList();
    if (!status.present().isEmpty() && !missing.isEmpty()) {
      throw new StoreException(
          "the schema %s has %s but lacks %s; restore that, or drop the rest to start afresh"
              .formatted(
                  tables.schema(), String.join(", ", status.present()), String.join(", ", missing)),
          null);
    }
    return status;
  }

  /** Creates under a lock. "IF NOT EXISTS" alone fails in a race, and always needs the rights. */
  private SchemaStatus create(Transaction transaction) throws SQLException {
    transaction.lock(LOCK);
    SchemaStatus status = inspect(transaction);
    if (!status.present().isEmpty()) {
      return status;
    }
    if (status.extension().isEmpty()) {
      try {
        transaction.script(Tables.CREATE_EXTENSION);
      } catch (SQLException e) {
        throw SqlErrors.ofExtension(e, status);
      }
      status = inspect(transaction);
    }
    try {
      if (!status.hasSchema()) {
        transaction.script(tables.createSchema());
      }
      transaction.script(tables.createTables(status.extension() + "."));
    } catch (SQLException e) {
      throw SqlErrors.ofCreation(e, status, tables);
    }
    return inspect(transaction);
  }
}
