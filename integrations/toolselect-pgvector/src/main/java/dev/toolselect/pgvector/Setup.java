package dev.toolselect.pgvector;

import dev.toolselect.api.StoreException;
import java.sql.SQLException;
import java.util.List;

/** Finds the store's tables, or creates them. */
final class Setup {
  /** One lock for all schemas, since they share the extension. */
  private static final String LOCK = "setup";

  private final Transactions transactions;
  private final Tables tables;
  private final boolean mayCreate;

  Setup(Transactions transactions, Tables tables, boolean mayCreate) {
    this.transactions = transactions;
    this.tables = tables;
    this.mayCreate = mayCreate;
  }

  /** Returns a site that has all the tables, in a version that this release knows. */
  Site prepare() throws SQLException {
    Site site = transactions.run(this::inspect);
    if (!site.present().isEmpty()) {
      return site;
    }
    if (!mayCreate) {
      throw new StoreException(
          "the schema %s of the database %s has no toolselect tables, and createSchema is off; %s"
              .formatted(tables.schema(), site.database(), "run the SQL of PgVectorStore.ddl"),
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

  private Site inspect(Transaction transaction) throws SQLException {
    Site site = Site.inspect(transaction, tables);
    // The version comes first, as a newer one may have other tables.
    if (site.present().contains(Tables.VERSIONS)) {
      try {
        checkVersion(transaction);
      } catch (SQLException e) {
        throw Diagnosis.ofUse(e, site, tables, false);
      }
    }
    List<String> missing = Tables.ALL.stream().filter(t -> !site.present().contains(t)).toList();
    if (!site.present().isEmpty() && !missing.isEmpty()) {
      throw new StoreException(
          "the schema %s has %s but lacks %s; restore that, or drop the rest to start afresh"
              .formatted(
                  tables.schema(), String.join(", ", site.present()), String.join(", ", missing)),
          null);
    }
    return site;
  }

  /** "IF NOT EXISTS" alone fails when two race, and asks for rights even if there is no need. */
  private Site create(Transaction transaction) throws SQLException {
    transaction.lock(LOCK);
    Site site = inspect(transaction);
    if (!site.present().isEmpty()) {
      return site;
    }
    if (site.extension().isEmpty()) {
      try {
        transaction.script(Tables.CREATE_EXTENSION);
      } catch (SQLException e) {
        throw Diagnosis.ofExtension(e, site);
      }
      site = inspect(transaction);
    }
    try {
      if (!site.hasSchema()) {
        transaction.script(tables.createSchema());
      }
      transaction.script(tables.createTables(site.extension() + "."));
    } catch (SQLException e) {
      throw Diagnosis.ofCreation(e, site, tables);
    }
    return inspect(transaction);
  }
}
