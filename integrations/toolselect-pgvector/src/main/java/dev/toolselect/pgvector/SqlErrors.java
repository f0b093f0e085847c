package dev.toolselect.pgvector;

import dev.toolselect.api.StoreException;
import java.net.SocketTimeoutException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Says what a failure means and what to do, from its SQLSTATE. The driver's own words are not used,
 * since they may quote the URL or a statement's parameters.
 */
final class SqlErrors {
  private static final String NOT_ALLOWED = "42501";
  private static final Pattern SECRET = Pattern.compile("(?i)jdbc:|://|password\\s*=");
  private static final int MAX_CAUSES = 20;

  private SqlErrors() {}

  static StoreException ofExtension(SQLException e, SchemaStatus status) {
    String remedy =
        "as a superuser, in the database %s, run: %s"
            .formatted(status.database(), Tables.CREATE_EXTENSION);
    return switch (state(e)) {
      case NOT_ALLOWED, "3F000" ->
          failure(
              e, "the role " + status.role() + " cannot create the pgvector extension; " + remedy);
      // The first from PostgreSQL 15 on, the second before.
      case "0A000", "58P01" ->
          failure(
              e,
              "the PostgreSQL server lacks pgvector; install it there (the package is usually "
                  + "postgresql-VERSION-pgvector), and then "
                  + remedy);
      default -> of(e);
    };
  }

  static StoreException ofCreation(SQLException e, SchemaStatus status, Tables tables) {
    String grant =
        status.hasSchema()
            ? "GRANT USAGE, CREATE ON SCHEMA %s TO %s;".formatted(tables.schema(), status.role())
            : "CREATE SCHEMA %s AUTHORIZATION %s;".formatted(tables.schema(), status.role());
    return denial(e, status, "create the tables in " + tables.schema(), grant);
  }

  static StoreException ofUse(SQLException e, SchemaStatus status, Tables tables, boolean writes) {
    String grant =
        "GRANT USAGE ON SCHEMA %1$s TO %2$s; GRANT SELECT ON %3$s, %4$s, %5$s TO %2$s;"
            .formatted(
                tables.schema(), status.role(), tables.vectors(), tables.state(), tables.version());
    if (writes) {
      grant +=
          " GRANT INSERT, UPDATE, DELETE ON %s, %s TO %s;"
              .formatted(tables.vectors(), tables.state(), status.role());
    }
    return denial(
        e, status, (writes ? "write" : "read") + " the tables in " + tables.schema(), grant);
  }

  static StoreException of(SQLException e) {
    String state = state(e);
    boolean silent = causes(e).anyMatch(SocketTimeoutException.class::isInstance);
    String meaning = meaning(silent && state.equals("08006") ? "57014" : state);
    return failure(e, state.isEmpty() ? meaning : meaning + " (SQLSTATE " + state + ")");
  }

  private static String meaning(String state) {
    return switch (state) {
      case "" -> "the DataSource gave no working connection; check it and the size of its pool";
      case "08004", "28000", "28P01" ->
          "PostgreSQL refused the login; check the user, the password, SSL and pg_hba.conf";
      case "3D000" -> "the database does not exist; check its name, or run CREATE DATABASE";
      case "57014", "55P03", "25P03" ->
          "PostgreSQL gave no answer in time; if it is only slow, raise queryTimeout";
      case "57P01", "57P02", "57P03" -> "PostgreSQL is shutting down or starting up";
      case "53100" -> "the disk of PostgreSQL is full";
      case "53300" -> "PostgreSQL has too many connections; use a pool, or a smaller one";
      case "25006" -> "the database or the connection is read-only; index on the primary";
      case "22P05" -> "the database's encoding cannot hold a name; use one with ENCODING 'UTF8'";
      case "42P05", "26000" ->
          "a pooler mixed up prepared statements; add prepareThreshold=0 to the JDBC URL";
      case "42P01", "3F000" -> "the tables are gone; the next call looks for them again";
      default ->
          state.startsWith("08")
              ? "PostgreSQL cannot be reached; check that it runs, and the JDBC URL"
              : "PostgreSQL reported an error; its log has the details";
    };
  }

  private static StoreException denial(
      SQLException e, SchemaStatus status, String action, String grant) {
    if (!state(e).equals(NOT_ALLOWED)) {
      return of(e);
    }
    String extension =
        status.extension().isEmpty()
            ? ""
            : " GRANT USAGE ON SCHEMA %s TO %s;".formatted(status.extension(), status.role());
    return failure(
        e,
        "the role %s may not %s; as an administrator, in the database %s, run: %s%s"
            .formatted(status.role(), action, status.database(), grant, extension));
  }

  /** Keeps the cause for those who debug, unless a stack trace would then show a URL. */
  private static StoreException failure(SQLException e, String message) {
    // A batch's own exception spells out a whole statement; the next one is the server's.
    SQLException cause = Objects.requireNonNullElse(e.getNextException(), e);
    boolean secret = causes(cause).anyMatch(t -> SECRET.matcher(t.toString()).find());
    return new StoreException(message, secret ? null : cause);
  }

  private static String state(SQLException e) {
    return Objects.requireNonNullElse(e.getSQLState(), "");
  }

  private static Stream<Throwable> causes(Throwable e) {
    return Stream.iterate(e, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES);
  }
}
