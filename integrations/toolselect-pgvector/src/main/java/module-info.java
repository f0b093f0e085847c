/** A vector store in PostgreSQL with pgvector. */
module dev.toolselect.pgvector {
  requires transitive dev.toolselect.api;
  requires transitive java.sql;

  exports dev.toolselect.pgvector;
}
