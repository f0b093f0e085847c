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

  private final Transactions transactions;
  private final Tables tables;
  private final Setup setup;
  private volatile @Nullable Site prepared;

  Database(Transactions transactions, Tables tables, boolean mayCreate) {
    this.transactions = transactions;
    this.tables = tables;
    this.setup = new Setup(transactions, tables, mayCreate);
  }

  Tables tables() {
    return tables;
  }

  <T> T read(Reading<T> work) {
    return run(work, false);
  }

  /** Writers of one subject take turns, so they cannot deadlock on each other's rows. */
  void write(String subject, Writing work) {
    Reading<Boolean> inTurn =
        (transaction, extension) -> {
          transaction.lock(tables.schemaName() + "/" + subject);
          // A newer release may have migrated the tables while this instance was running.
          setup.checkVersion(transaction);
          work.run(transaction, extension);
          return true;
        };
    run(inTurn, true);
  }

  private <T> T run(Reading<T> work, boolean writes) {
    Site site = site();
    try {
      return transactions.run(transaction -> work.run(transaction, site.extension()));
    } catch (SQLException e) {
      // The tables may have been dropped, or the database replaced: the next call looks again.
      prepared = null;
      throw Diagnosis.ofUse(e, site, tables, writes);
    }
  }

  private Site site() {
    Site site = prepared;
    if (site == null) {
      try {
        site = setup.prepare();
      } catch (SQLException e) {
        throw Diagnosis.of(e);
      }
      prepared = site;
    }
    return site;
  }
}
