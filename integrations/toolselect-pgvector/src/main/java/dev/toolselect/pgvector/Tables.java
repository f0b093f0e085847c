package dev.toolselect.pgvector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Objects;

/**
 * The names and the definition of the tables in one schema.
 *
 * <ul>
 *   <li>{@code toolselect_vectors}: {@code model_id} and {@code content_hash} (the key), {@code
 *       tool_name}, {@code embedding}, and the generated {@code dimensions} and {@code norm}.
 *   <li>{@code toolselect_state}: {@code name} and {@code content}: the records of catalogs and of
 *       what was learned.
 *   <li>{@code toolselect_version}: {@code version}, which is 1. A store refuses a higher one, on
 *       first use and in every write.
 * </ul>
 *
 * <ul>
 *   <li>Models of any dimensions share the table, up to pgvector's 16,000. Saving a longer vector
 *       throws a {@code StoreException}; a selector then keeps its vectors in memory.
 *   <li>In text columns a backslash is doubled, and NUL or a lone surrogate becomes a backslash,
 *       {@code u} and four hex digits. A model id, hash or record name that is then longer than 320
 *       characters becomes its first 40, {@code \#} and a SHA-256. Names outside ASCII need a
 *       database whose encoding holds them, such as UTF8.
 *   <li>Creating the tables, writing one model's vectors and updating one record each hold a
 *       transaction's advisory lock, with 1953460076 as the first of its two keys. Readers take
 *       none.
 * </ul>
 */
final class Tables {
  static final int VERSION = 1;
  static final String VECTORS = "toolselect_vectors";
  static final String STATE = "toolselect_state";
  static final String VERSIONS = "toolselect_version";
  static final List<String> ALL = List.of(VECTORS, STATE, VERSIONS);
  static final String CREATE_EXTENSION = "CREATE EXTENSION IF NOT EXISTS vector;";

  /** PostgreSQL cuts a longer name short, and two stores would then share their tables. */
  private static final int MAX_NAME_BYTES = 63;

  private final String schemaName;

  Tables(String schemaName) {
    Objects.requireNonNull(schemaName, "schema must not be null");
    if (schemaName.isBlank()
        || schemaName.indexOf(0) >= 0
        || schemaName.getBytes(UTF_8).length > MAX_NAME_BYTES) {
      throw new IllegalArgumentException(
          "schema must be a name of 1 to %s bytes without NUL, but is \"%s\""
              .formatted(MAX_NAME_BYTES, SqlText.storable(schemaName)));
    }
    this.schemaName = schemaName;
  }

  String schemaName() {
    return schemaName;
  }

  String schema() {
    return SqlText.identifier(schemaName);
  }

  String vectors() {
    return schema() + "." + VECTORS;
  }

  String state() {
    return schema() + "." + STATE;
  }

  String version() {
    return schema() + "." + VERSIONS;
  }

  String migration() {
    return CREATE_EXTENSION + "\n" + createSchema() + "\n\n" + createTables("");
  }

  String createSchema() {
    return "CREATE SCHEMA IF NOT EXISTS " + schema() + ";";
  }

  /**
   * Returns the tables' definition.
   *
   * @param extension the extension's schema and a dot, or "" to leave it to the search path
   */
  String createTables(String extension) {
    return """
        CREATE TABLE %1$s (
          model_id text COLLATE "C" NOT NULL,
          content_hash text COLLATE "C" NOT NULL,
          tool_name text NOT NULL,
          embedding %4$svector NOT NULL,
          dimensions integer GENERATED ALWAYS AS (%4$svector_dims(embedding)) STORED,
          norm double precision GENERATED ALWAYS AS (%4$svector_norm(embedding)) STORED,
          PRIMARY KEY (model_id, content_hash)
        );

        CREATE TABLE %2$s (
          name text COLLATE "C" PRIMARY KEY,
          content bytea NOT NULL
        );

        CREATE TABLE %3$s (version integer PRIMARY KEY);
        INSERT INTO %3$s VALUES (%5$s);
        """
        .formatted(vectors(), state(), version(), extension, VERSION);
  }
}
