package dev.toolselect.pgvector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Objects;

/** The names and the definition of the tables in one schema. */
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
