package dev.toolselect.core.index;

import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StateStore;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.Manifests.Manifest;
import dev.toolselect.core.store.MemoryVectorStore;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One catalog's entry among those that share a store. A vector that the catalog gives up is deleted
 * only after the retention time, because an older instance may still be serving its tool.
 *
 * <p>The state record {@code catalogs} is UTF-8 JSON with {@code "version": 1}, and times in
 * milliseconds since 1970. One that is newer or cannot be read is reported and left as it is. Under
 * {@code catalogs} it has, for each catalog and model, {@code name}, {@code model}, {@code
 * dimensions}, the time {@code changed}, and the vectors' {@code keys}. Under {@code retired} it
 * has, by model and key, when an unused vector may be deleted. A vector that was selected from but
 * never synced expires between half of the retention and all of it after a selection last saved or
 * loaded it, and the next sync or saving selection deletes it.
 */
final class CatalogManifest {
  private final @Nullable StoreAccess store;
  private final StateStore withoutStore = MemoryVectorStore.create().state().orElseThrow();
  private final String catalog;
  private final long retentionMillis;
  private final LongSupplier clock;
  private final Warning switched = new Warning();
  private final Leases leases = new Leases(this::lease);
  private volatile String checkedModel = "";

  /** Creates the entry, with a clock in epoch millis. */
  CatalogManifest(
      @Nullable StoreAccess store, String catalog, Duration retention, LongSupplier clock) {
    this.store = store;
    this.catalog = catalog;
    this.retentionMillis = Math.min(Long.MAX_VALUE / 2, TimeUnit.MILLISECONDS.convert(retention));
    this.clock = clock;
  }

  /** What the store says of this catalog and one model. */
  record Summary(
      Set<String> keys, int dimensions, long changed, int retired, Optional<String> otherModel) {}

  Summary summary(String model) {
    Manifests all = read(Deadline.NONE);
    Manifest own = all.of(catalog, model).orElse(new Manifest(catalog, model, 0, 0, Set.of()));
    return new Summary(
        own.keys(),
        own.dimensions(),
        own.changed(),
        all.retired(model).size(),
        all.otherModel(catalog, model));
  }

  /**
   * Records the catalog's vectors, and returns how many it gave up. Nothing is written if nothing
   * changed, so that a read-only store can be synced.
   */
  int record(String model, int dimensions, Set<String> keys, boolean vectorsChanged) {
    Optional<Manifest> before = read(Deadline.NONE).of(catalog, model);
    Set<String> givenUp = new HashSet<>(before.map(Manifest::keys).orElse(Set.of()));
    boolean same = before.isPresent() && givenUp.equals(keys) && !vectorsChanged;
    givenUp.removeAll(keys);
    long now = clock.getAsLong();
    if (!same) {
      Manifest manifest = new Manifest(catalog, model, dimensions, now, keys);
      change(all -> all.put(manifest, now + retentionMillis));
    }
    leases.flush();
    try {
      deleteExpired(model, now, Set.of());
    } catch (SelectionException e) {
      // The store has logged it. The index is complete all the same, and a later sync tries again.
    }
    return givenUp.size();
  }

  /** Gives up this catalog's vectors of a model, deletes those unused, and says how many it had. */
  int drop(String model) {
    leases.flush();
    int count = summary(model).keys().size();
    long now = clock.getAsLong();
    if (count > 0) {
      change(all -> all.drop(catalog, model, now));
    }
    deleteExpired(model, now, Set.of());
    return count;
  }

  /** Deletes before it forgets, so that a crash between the two leaves nothing behind for good. */
  private void deleteExpired(String model, long now, Set<String> spared) {
    Set<String> expired = read(Deadline.NONE).expired(model, now);
    expired.removeAll(spared);
    if (!expired.isEmpty()) {
      if (store != null) {
        store.remove(model, expired);
      }
      change(all -> all.retired(model).keySet().removeAll(expired));
    }
  }

  /** Returns the model that the catalog was indexed with, if it never was with this one. */
  Optional<String> otherModel(String model, Deadline deadline) {
    try {
      return read(deadline).otherModel(catalog, model);
    } catch (SelectionException e) {
      return Optional.empty(); // The store has logged it.
    }
  }

  /** Logs a change of model, once. */
  void aboutToEmbed(String model) {
    if (!checkedModel.equals(model)) {
      checkedModel = model;
      otherModel(model, Deadline.NONE)
          .ifPresent(
              old ->
                  switched.raise(
                      "The index was made with %s, but the provider is %s: embedding the tools again"
                          .formatted(old, model)));
    }
  }

  /** Notes which vectors a selection has saved, and which others it uses. */
  void usedBySelection(String model, List<AnalyzedTool> saved, List<AnalyzedTool> used) {
    leases.add(model, saved, used);
  }

  /** A lease is renewed when half of it is over, so that most starts write nothing. */
  private void lease(String model, Leases.Batch keys) {
    long now = clock.getAsLong();
    long due = now + retentionMillis / 2;
    Manifests seen = read(Deadline.NONE);
    if (seen.lease(model, keys, due, now + retentionMillis)) {
      change(all -> all.lease(model, keys, due, now + retentionMillis));
    }
    if (!keys.saved().isEmpty()) {
      deleteExpired(model, now, keys.used());
    }
  }

  private Manifests read(Deadline deadline) {
    return store == null
        ? Manifests.parse(withoutStore.read(Manifests.RECORD.name()))
        : store.read(Manifests.RECORD, Manifests::parse, deadline);
  }

  private void change(Consumer<Manifests> edit) {
    Function<Optional<byte[]>, byte[]> change =
        stored -> {
          Manifests all = Manifests.parse(stored);
          edit.accept(all);
          return all.toBytes();
        };
    if (store == null) {
      withoutStore.update(Manifests.RECORD.name(), change);
    } else {
      store.update(Manifests.RECORD, change);
    }
  }
}
