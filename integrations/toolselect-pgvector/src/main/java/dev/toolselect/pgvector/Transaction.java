package dev.toolselect.pgvector;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** Runs statements in an open transaction. */
final class Transaction {
  /** "tool" in ASCII: sets these advisory locks apart from the application's. */
  private static final int LOCK_SPACE = 0x746f6f6c;

  /** Reads the current row. */
  interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  private final Connection connection;

  Transaction(Connection connection) {
    this.connection = connection;
  }

  /** Runs statements that have no parameters. */
  void script(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  void execute(String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, parameters);
      statement.execute();
    }
  }

  void batch(String sql, List<Object[]> rows) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (Object[] parameters : rows) {
        bind(statement, parameters);
        statement.addBatch();
      }
      statement.executeBatch();
    }
  }

  <T> List<T> query(String sql, Row<T> reader, Object... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, parameters);
      try (ResultSet rows = statement.executeQuery()) {
        List<T> results = new ArrayList<>();
        while (rows.next()) {
          results.add(reader.read(rows));
        }
        return results;
      }
    }
  }

  /**
   * Excludes others who lock this name, until the transaction ends. No transaction takes two locks,
   * so names with one hash only wait for each other.
   */
  void lock(String lockName) throws SQLException {
    execute("SELECT pg_advisory_xact_lock(?, ?)", LOCK_SPACE, lockName.hashCode());
  }

  private void bind(PreparedStatement statement, Object[] parameters) throws SQLException {
    for (int i = 0; i < parameters.length; i++) {
      if (parameters[i] instanceof String[] texts) {
        statement.setArray(i + 1, connection.createArrayOf("text", texts));
      } else if (parameters[i] instanceof float[] vector) {
        Float[] boxed = new Float[vector.length];
        for (int d = 0; d < boxed.length; d++) {
          boxed[d] = vector[d];
        }
        statement.setArray(i + 1, connection.createArrayOf("float4", boxed));
      } else {
        statement.setObject(i + 1, parameters[i]);
      }
    }
  }
}
