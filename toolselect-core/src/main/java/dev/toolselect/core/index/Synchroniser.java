package dev.toolselect.core.index;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Indexes a list on the caller's thread. Unlike a selection, it fails when the store does. */
public final class Synchroniser {

  /** What a run did. */
  public record Result(int embedded, int removed, Optional<String> previousModel) {}

  private final Indexer indexer;
  private final VectorLoader loader;
  private final CatalogManifest manifest;

  /** Keeps the vectors of the synced list in memory, whatever else the selector sees. */
  @SuppressWarnings("unused")
  private volatile @Nullable AnalyzedList synced;

  public Synchroniser(Indexer indexer, CatalogManifest manifest) {
    this.indexer = indexer;
    this.loader = indexer.loader();
    this.manifest = manifest;
  }

  public CatalogManifest manifest() {
    return manifest;
  }

  public String modelId() {
    return indexer.embedder().modelId();
  }

  /** Gives every tool a vector, here and in the store. */
  public Result sync(AnalyzedList list, IntConsumer progress) {
    String modelId = modelId();
    Optional<String> previousModel = manifest.summary(modelId).otherModel();
    loader.saveKnown(modelId, loader.load(modelId, list.tools()));
    int embedded = indexer.embedHere(modelId, list.tools(), progress);
    return finish(list, modelId, embedded, previousModel);
  }

  /** Embeds every tool again. Nothing is replaced until all have their new vector. */
  public Result regenerate(AnalyzedList list, IntConsumer progress) {
    String modelId = modelId();
    Optional<String> previousModel = manifest.summary(modelId).otherModel();
    List<float[]> fresh = new ArrayList<>();
    progress.accept(0);
    loader.embed(
        modelId,
        list.tools(),
        (batch, vectors) -> {
          fresh.addAll(vectors);
          progress.accept(fresh.size());
        });
    loader.replace(modelId, list.tools(), fresh);
    return finish(list, modelId, list.size(), previousModel);
  }

  /** Returns how many of the tools have no vector: in the store if there is one, else in memory. */
  public int stale(AnalyzedList list, String modelId) {
    return loader.absent(modelId, list.tools()).size();
  }

  public int dimensions() {
    return indexer.embedder().dimensions();
  }

  private Result finish(
      AnalyzedList list, String modelId, int embedded, Optional<String> previous) {
    synced = list;
    Set<String> keys = new HashSet<>();
    for (AnalyzedTool tool : list.tools()) {
      keys.add(tool.key());
    }
    int removed = manifest.record(modelId, keys.isEmpty() ? 0 : dimensions(), keys, embedded > 0);
    return new Result(embedded, removed, previous);
  }
}
