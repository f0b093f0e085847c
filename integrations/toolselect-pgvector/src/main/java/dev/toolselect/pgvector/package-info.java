/**
 * A vector store in PostgreSQL: {@link dev.toolselect.pgvector.PgVectorStore}.
 *
 * <p>By default a selector loads the vectors once. With {@code searchInStore(true)} it queries with
 * {@code <=>} for each clause of each selection, holds only the vectors that it has synced,
 * embedded or learned about, and sees at once what another instance regenerates. Both give the same
 * tools. pgvector sums in single precision, so cosines differ in their last digits (by under 1e-5
 * in the tests), and tools as close as that may swap places. The search is exact among the caller's
 * tools. There is no HNSW or IVFFlat index, since those filter after an approximate scan and lose
 * rows.
 *
 * <p>A selector asks for the cosine of every tool, because ranking needs their mean. Call {@code
 * store.nearest(modelId, keys, query, minSimilarity, limit)} yourself to have the database apply a
 * threshold and a limit.
 *
 * <p>The role needs these privileges:
 *
 * <ul>
 *   <li>Create the extension: To be a superuser, on most servers. Otherwise have one run {@code
 *       CREATE EXTENSION vector;}.
 *   <li>Create the schema: {@code CREATE} on the database.
 *   <li>Create the tables: {@code USAGE} and {@code CREATE} on the schema.
 *   <li>Read, and sync a catalog that has not changed: {@code USAGE} on the schema and on the
 *       extension's, and {@code SELECT} on the three tables.
 *   <li>Write: Also {@code INSERT}, {@code UPDATE} and {@code DELETE} on {@code toolselect_vectors}
 *       and {@code toolselect_state}.
 * </ul>
 *
 * <p>Each call borrows a connection, runs one {@code READ COMMITTED} transaction and leaves no
 * session state, so a pool may have {@code autoCommit} off or another isolation level. Do not pass
 * a data source that joins the application's own transaction. Limit the time to connect in the
 * pool.
 */
@NullMarked
package dev.toolselect.pgvector;

import org.jspecify.annotations.NullMarked;
