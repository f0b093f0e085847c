/**
 * The vector stores that need no database.
 *
 * <p>The file store is tested only on Linux with local disks. It keeps these files beside {@code
 * tools.index}:
 *
 * <ul>
 *   <li>{@code tools.index.lock}: The writers' lock. It is empty, and a dead process never holds
 *       it. Delete it only when no process uses the store.
 *   <li>{@code tools.index.rewrite}: A compaction in progress. One left by a crash is replaced by
 *       the next.
 *   <li>{@code tools.index.damaged-1}, {@code -2}, ...: Damaged files, which the store never
 *       overwrites or deletes.
 * </ul>
 *
 * <p>It meets faults as follows:
 *
 * <ul>
 *   <li>A crash or {@code kill -9} in mid-write: Ignores the whole unfinished write, and loses
 *       nothing acknowledged.
 *   <li>Flipped bytes, or a file cut short: Warns once, sets the file aside, and goes on with every
 *       record that still checks.
 *   <li>Damage in a read-only folder or a resource: Warns once, and serves the records that still
 *       check.
 *   <li>A file of another kind, or of a later version: Leaves it untouched. Every call throws
 *       {@code StoreException}.
 *   <li>A missing resource: Every call throws {@code StoreException}.
 *   <li>A full disk, or a read-only folder: Reads work. Writes throw {@code StoreException} until
 *       there is room or permission.
 *   <li>Another process hangs with the lock: Reads work. A write throws {@code StoreException}
 *       after 30 seconds, or when interrupted.
 *   <li>A compaction fails: Warns, keeps the write, and tries again later.
 * </ul>
 *
 * <p>A file that is deleted or cut to no bytes cannot be told from a new store. One whose magic and
 * first checksum are both destroyed counts as a file of another kind. When a record is lost, an
 * earlier one that it had replaced may come back: if the model has changed behind its id,
 * regenerate the index.
 *
 * <p>A packed index's name starts at the root of the classpath, and the thread's context class
 * loader looks it up. In a named module, put the file at the root or under {@code META-INF}. New
 * vectors and what is learned stay in memory, and go with the process. The resource's bytes stay on
 * the heap until the JVM needs the room.
 */
@NullMarked
package dev.toolselect.core.store;

import org.jspecify.annotations.NullMarked;
