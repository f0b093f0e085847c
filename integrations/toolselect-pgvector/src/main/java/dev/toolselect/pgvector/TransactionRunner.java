package dev.toolselect.pgvector;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.time.Duration;
import javax.sql.DataSource;

/**
 * Borrows a connection for each transaction, and gives it back as it was. Every setting is local to
 * the transaction, because behind a pooler the next one may get another session.
 */
final class TransactionRunner {

  /** What happens in one transaction. */
  interface Work<T> {
    T run(Transaction transaction) throws SQLException;
  }

  private final DataSource dataSource;
  private final int networkTimeoutMillis;
  private final String settings;

  TransactionRunner(DataSource dataSource, Duration timeout) {
    this.dataSource = dataSource;
    this.networkTimeoutMillis = Math.toIntExact(2 * timeout.toMillis());
    // Under a stricter isolation, a transaction would not see what it waited for at a lock. The
    // idle timeout frees the lock of an instance that has frozen. Many keys make a plan look
    // costly enough to compile, which takes longer than running it.
    this.settings =
        """
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
        SET LOCAL statement_timeout = %s;
        SET LOCAL idle_in_transaction_session_timeout = %s;
        SET LOCAL jit = off
        """
            .formatted(timeout.toMillis(), networkTimeoutMillis);
  }

  /** Commits the work, or rolls it back if it throws. */
  <T> T run(Work<T> work) throws SQLException {
    try (Connection connection = connect();
        BorrowedConnection borrowed = new BorrowedConnection(connection)) {
      Transaction transaction = borrowed.begin();
      T result = work.run(transaction);
      borrowed.commit();
      return result;
    }
  }

  private Connection connect() throws SQLException {
    try {
      return dataSource.getConnection();
    } catch (RuntimeException e) { // As pools throw when they start on first use.
      String state = e.getCause() instanceof SQLException cause ? cause.getSQLState() : null;
      throw new SQLException("the DataSource gave no connection", state, e);
    }
  }

  private final class BorrowedConnection implements AutoCloseable {
    private static final int NO_NETWORK_TIMEOUT = -1;

    private final Connection connection;
    private final boolean autoCommit;
    private int networkTimeout = NO_NETWORK_TIMEOUT;
    private boolean open;

    BorrowedConnection(Connection connection) throws SQLException {
      this.connection = connection;
      this.autoCommit = connection.getAutoCommit();
    }

    Transaction begin() throws SQLException {
      try {
        int before = connection.getNetworkTimeout();
        connection.setNetworkTimeout(Runnable::run, networkTimeoutMillis);
        networkTimeout = before;
      } catch (SQLFeatureNotSupportedException e) {
        // The server's own timeout still holds.
      }
      connection.setAutoCommit(false);
      open = true;
      Transaction transaction = new Transaction(connection);
      transaction.script(settings);
      return transaction;
    }

    void commit() throws SQLException {
      connection.commit();
      open = false;
    }

    @Override
    public void close() throws SQLException {
      if (open) {
        connection.rollback();
      }
      connection.setAutoCommit(autoCommit);
      if (networkTimeout != NO_NETWORK_TIMEOUT) {
        connection.setNetworkTimeout(Runnable::run, networkTimeout);
      }
    }
  }
}
