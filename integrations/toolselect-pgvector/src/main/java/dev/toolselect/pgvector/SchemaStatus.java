package dev.toolselect.pgvector;

import java.sql.SQLException;
import java.util.List;
import java.util.Objects;

/**
 * What a database has of the things that the store needs. Any role may look this up.
 *
 * @param role the current role, quoted
 * @param database the current database, quoted
 * @param extension the schema of pgvector, quoted; "" if it is not created
 * @param present which of the store's tables exist
 */
record SchemaStatus(
    String role, String database, String extension, boolean hasSchema, List<String> present) {

  private static final String QUERY =
      """
      SELECT current_user, current_database(),
        (SELECT n.nspname FROM pg_catalog.pg_extension e
          JOIN pg_catalog.pg_namespace n ON n.oid = e.extnamespace WHERE e.extname = 'vector'),
        s.oid IS NOT NULL,
        (SELECT string_agg(relname, ',' ORDER BY relname) FROM pg_catalog.pg_class
          WHERE relnamespace = s.oid AND relname = ANY (?::name[]))
      FROM (SELECT (SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = ?::name) AS oid) s
      """;

  static SchemaStatus inspect(Transaction transaction, Tables tables) throws SQLException {
    Transaction.Row<SchemaStatus> reader =
        row -> {
          String extension = Objects.requireNonNullElse(row.getString(3), "");
          String present = row.getString(5);
          return new SchemaStatus(
              SqlText.identifier(row.getString(1)),
              SqlText.identifier(row.getString(2)),
              extension.isEmpty() ? "" : SqlText.identifier(extension),
              row.getBoolean(4),
              present == null ? List.of() : List.of(present.split(",", -1)));
        };
    return transaction.query(QUERY, reader, SqlText.keys(Tables.ALL), tables.schemaName()).get(0);
  }
}
