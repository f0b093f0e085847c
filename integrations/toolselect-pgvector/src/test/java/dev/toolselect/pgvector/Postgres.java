package dev.toolselect.pgvector;

import com.zaxxer.hikari.HikariDataSource;
import dev.toolselect.testservers.PgvectorServer;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;

/** One test's schema, role and pools on a server, which are gone when it is closed. */
final class Postgres implements AutoCloseable {
  private final String url;
  private final String id = UUID.randomUUID().toString().substring(0, 8);
  private final List<HikariDataSource> pools = new ArrayList<>();
  private boolean hasRole;

  /** Every test has a name that breaks careless quoting. */
  final String schema = "Test \"" + id + "\"; it's 100% ? {a}";

  final String quoted = "\"" + schema.replace("\"", "\"\"") + "\"";
  final String role = "\"Role " + id + "\"";

  Postgres(String url) {
    this.url = url;
  }

  static Postgres shared() {
    return new Postgres(PgvectorServer.sharedUrl());
  }

  DataSource plain() {
    PGSimpleDataSource source = new PGSimpleDataSource();
    source.setUrl(url);
    return source;
  }

  /** Returns a pool that has not started, and can still be configured. */
  HikariDataSource pool() {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(url);
    pool.setMinimumIdle(0);
    pool.setMaximumPoolSize(4);
    pools.add(pool);
    return pool;
  }

  /** Returns connections that log in as a role with no rights. */
  DataSource asRole() {
    String password = "password-" + id;
    if (!hasRole) {
      run("CREATE ROLE " + role + " LOGIN PASSWORD '" + password + "'");
      hasRole = true;
    }
    PGSimpleDataSource source = new PGSimpleDataSource();
    source.setUrl(url);
    source.setUser("Role " + id);
    source.setPassword(password);
    return source;
  }

  PgVectorStore.Builder builder(DataSource source) {
    return PgVectorStore.builder(source).schema(schema);
  }

  PgVectorStore store() {
    return builder(plain()).build();
  }

  /** Runs SQL as the superuser, and returns the first column of the first result. */
  List<String> run(String sql) {
    try (Connection connection = plain().getConnection();
        Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      List<String> values = new ArrayList<>();
      if (statement.execute(sql)) {
        for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
          values.add(rows.getString(1));
        }
      }
      connection.commit();
      return values;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    pools.forEach(HikariDataSource::close);
    run("DROP SCHEMA IF EXISTS " + quoted + " CASCADE");
    if (hasRole) {
      run("DROP OWNED BY " + role + "; DROP ROLE " + role);
    }
  }
}
