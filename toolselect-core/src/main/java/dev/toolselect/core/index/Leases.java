package dev.toolselect.core.index;

import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Workers;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Sets an expiry time for the vectors that selections save. They are in no catalog until a sync
 * puts them there, so each may be deleted once no selection has saved or loaded it for the
 * retention time.
 */
final class Leases {
  /** The record holds every key, so a stream of new tools is written in batches. */
  private static final Duration PAUSE = Duration.ofSeconds(10);

  /** While the store's records cannot be written, keys past this many get no lease. */
  private static final int MAX_PENDING = 100_000;

  /** What one model's keys are waiting for: a lease, or a longer one if they have any. */
  record Batch(Set<String> saved, Set<String> used) {}

  private final BiConsumer<String, Batch> writer;
  private Map<String, Batch> pending = new HashMap<>();
  private long writtenAt = System.nanoTime() - PAUSE.toNanos();
  private boolean scheduled;

  Leases(BiConsumer<String, Batch> writer) {
    this.writer = writer;
  }

  /** Notes the keys, and writes them on this thread unless there was a write just now. */
  void add(String model, List<AnalyzedTool> saved, List<AnalyzedTool> used) {
    synchronized (this) {
      Batch batch =
          pending.computeIfAbsent(model, id -> new Batch(new HashSet<>(), new HashSet<>()));
      if (batch.saved().size() < MAX_PENDING && batch.used().size() < MAX_PENDING) {
        saved.forEach(tool -> batch.saved().add(tool.key()));
        used.forEach(tool -> batch.used().add(tool.key()));
      }
      if (System.nanoTime() - writtenAt < PAUSE.toNanos()) {
        if (!scheduled) {
          scheduled = true;
          Workers.startAfter(PAUSE, this::flush);
        }
        return;
      }
    }
    flush();
  }

  /** Writes what is pending. What cannot be written waits for the next time. */
  void flush() {
    Map<String, Batch> batches;
    synchronized (this) {
      batches = pending;
      pending = new HashMap<>();
      writtenAt = batches.isEmpty() ? writtenAt : System.nanoTime();
      scheduled = false;
    }
    batches.forEach(
        (model, batch) -> {
          try {
            writer.accept(model, batch);
          } catch (SelectionException e) {
            putBack(model, batch); // The store has logged it.
          }
        });
  }

  private synchronized void putBack(String model, Batch batch) {
    Batch newer = pending.put(model, batch);
    if (newer != null) {
      batch.saved().addAll(newer.saved());
      batch.used().addAll(newer.used());
    }
  }
}
