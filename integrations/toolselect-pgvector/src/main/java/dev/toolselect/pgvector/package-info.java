/** A vector store in PostgreSQL: {@link dev.toolselect.pgvector.PgVectorStore}. */
@NullMarked
package dev.toolselect.pgvector;

import org.jspecify.annotations.NullMarked;
