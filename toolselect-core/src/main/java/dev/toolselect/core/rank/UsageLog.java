package dev.toolselect.core.rank;

import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Workers;
import dev.toolselect.core.index.StoreAccess;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The statistics, and their way into a store. A change applies here at once, and is replayed on the
 * stored ones a little later, so that instances that share a store add to each other's reports.
 *
 * <p>A write that timed out may still be committed. So the record counts each instance's changes,
 * and a replay skips those that it already has.
 */
final class UsageLog {
  private static final Duration WRITE_DELAY = Duration.ofSeconds(2);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(30);
  private static final long REFRESH_NANOS = Duration.ofMinutes(1).toNanos();

  /** The most changes queued for the store. Later ones apply here, but are never written. */
  private static final int MAX_UNWRITTEN = 10_000;

  private final @Nullable StoreAccess store;
  private final UsageRecord format;
  private final List<Consumer<UsageStats>> unwritten = new ArrayList<>();
  private final String writer = UUID.randomUUID().toString();

  /** The number of this instance's changes before the unwritten ones. */
  private long written;

  private final Object exchanging = new Object();
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private volatile UsageStats usage;
  private volatile long version;
  private volatile boolean tried;
  private volatile long exchangedAt;

  UsageLog(@Nullable StoreAccess store, String catalog, int capacity) {
    this.store = store;
    this.format = new UsageRecord(catalog, capacity);
    this.usage = new UsageStats(capacity);
  }

  /** Returns a number that changes whenever the statistics do. Read it before them. */
  long version() {
    return version;
  }

  UsageStats usage() {
    return usage;
  }

  synchronized UsageStats copy() {
    return usage.copy();
  }

  /** Waits for the stored statistics the first time, and later refreshes it in the background. */
  void catchUp(Deadline deadline) {
    if (store == null) {
      return;
    }
    if (!tried) {
      try {
        UsageStats stored = store.read(format.record, format::parse, deadline.half());
        adoptFirst(stored);
      } catch (SelectionException e) {
        schedule(WRITE_DELAY); // The store has logged it.
      }
      exchangedAt = System.nanoTime();
      tried = true;
    } else if (System.nanoTime() - exchangedAt > REFRESH_NANOS) {
      exchangedAt = System.nanoTime();
      schedule(Duration.ZERO);
    }
  }

  synchronized void change(Consumer<UsageStats> change) {
    change.accept(usage);
    version++;
    if (store != null) {
      if (unwritten.size() < MAX_UNWRITTEN) {
        unwritten.add(change);
      }
      schedule(WRITE_DELAY);
    }
  }

  /** Writes the changes so far, and takes over those of other instances. */
  void exchange() {
    if (store == null) {
      return;
    }
    synchronized (exchanging) {
      List<Consumer<UsageStats>> changes;
      long before;
      synchronized (this) {
        changes = List.copyOf(unwritten);
        before = written;
      }
      AtomicReference<@Nullable UsageStats> merged = new AtomicReference<>();
      if (changes.isEmpty()) {
        merged.set(store.read(format.record, format::parse, Deadline.NONE));
      } else {
        store.update(
            format.record,
            bytes -> {
              UsageStats stored = format.parse(bytes);
              int have = (int) Math.min(changes.size(), alreadyIn(stored, before));
              if (have < changes.size()) {
                changes.subList(have, changes.size()).forEach(change -> change.accept(stored));
                stored.wrote(writer, before + changes.size());
              }
              merged.set(stored);
              return format.toBytes(stored);
            });
      }
      adopt(Objects.requireNonNull(merged.get()));
    }
  }

  private synchronized void adoptFirst(UsageStats stored) {
    if (!tried) {
      adopt(stored);
    }
  }

  private long alreadyIn(UsageStats stored, long before) {
    return Math.max(0, stored.writers.getOrDefault(writer, 0L) - before);
  }

  private synchronized void adopt(UsageStats stored) {
    int have = (int) Math.min(unwritten.size(), alreadyIn(stored, written));
    unwritten.subList(0, have).clear();
    written += have;
    unwritten.forEach(change -> change.accept(stored));
    usage = stored;
    version++;
    exchangedAt = System.nanoTime();
    tried = true;
  }

  private void schedule(Duration delay) {
    if (scheduled.compareAndSet(false, true)) {
      Workers.startAfter(delay, this::exchangeInBackground);
    }
  }

  private void exchangeInBackground() {
    scheduled.set(false);
    try {
      exchange();
    } catch (SelectionException e) {
      // The store has logged it. The next report or selection tries again, so that a selector that
      // is no longer used does not live on in retries.
      exchangedAt = System.nanoTime() - REFRESH_NANOS + RETRY_DELAY.toNanos();
    }
  }
}
