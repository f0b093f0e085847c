package dev.toolselect.pgvector;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Runs work on the store's tables, once they are known to be there. */
final class Database {

  /** Work that reads. It is given the quoted schema of the extension. */
  interface Reading<T> {
    T run(Transaction transaction, String extension) throws SQLException;
  }

  /** Work that writes. It is given the quoted schema of the extension. */
  interface Writing {
    void run(Transaction transaction, String extension) throws SQLException;
  }

  private final TransactionRunner transactions;
  private final Tables tables;
  private final SchemaSetup setup;
  private volatile @Nullable SchemaStatus prepared;

  Database(TransactionRunner transactions, Tables tables, boolean mayCreate) {
    this.transactions = transactions;
    this.tables = tables;
    this.setup = new SchemaSetup(transactions, tables, mayCreate);
  }

  Tables tables() {
    return tables;
  }

  <T> T read(Reading<T> work) {
    return run(work, false);
  }

  /** Writers with one lock name take turns, so they cannot deadlock on each other's rows. */
  void write(String lockName, Writing work) {
    Reading<Boolean> locked =
        (transaction, extension) -> {
          transaction.lock(tables.schemaName() + "/" + lockName);
          // A newer release may have migrated the tables while this instance was running.
          setup.checkVersion(transaction);
          work.run(transaction, extension);
          return true;
        };
    run(locked, true);
  }

  private <T> T run(Reading<T> work, boolean writes) {
    SchemaStatus status = status();
    try {
      return transactions.run(transaction -> work.run(transaction, status.extension()));
    } catch (SQLException e) {
      // The tables may have been dropped, or the database replaced: the next call looks again.
      prepared = null;
      throw SqlErrors.ofUse(e, status, tables, writes);
    }
  }

  private SchemaStatus status() {
    SchemaStatus status = prepared;
    if (status == null) {
      try {
        status = setup.prepare();
      } catch (SQLException e) {
        throw SqlErrors.of(e);
      }
      prepared = status;
    }
    return status;
  }
}
