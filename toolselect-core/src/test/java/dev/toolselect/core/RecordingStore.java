package dev.toolselect.core;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.store.MemoryVectorStore;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

/** A store in memory that lists what it was given, and can be taken down. */
final class RecordingStore implements VectorStore {
  final List<ToolVector> saved = new CopyOnWriteArrayList<>();
  volatile boolean down;
  volatile StateStore state;
  volatile UnaryOperator<float[]> onLoad = vector -> vector;
  private final VectorStore memory = MemoryVectorStore.create();

  @Override
  public Map<String, float[]> load(String modelId, Collection<String> keys) {
    Map<String, float[]> found = new HashMap<>(reach().load(modelId, keys));
    found.replaceAll((key, vector) -> onLoad.apply(vector));
    return found;
  }

  @Override
  public void save(String modelId, Collection<ToolVector> vectors) {
    reach().save(modelId, vectors);
    saved.addAll(vectors);
  }

  @Override
  public void remove(String modelId, Collection<String> keys) {
    reach().remove(modelId, keys);
  }

  @Override
  public List<Neighbor> nearest(
      String modelId, Collection<String> keys, float[] query, double minSimilarity, int limit) {
    return reach().nearest(modelId, keys, query, minSimilarity, limit);
  }

  @Override
  public Optional<StateStore> state() {
    return state != null ? Optional.of(state) : reach().state();
  }

  private VectorStore reach() {
    if (down) {
      throw new IllegalStateException("no connection with password hunter2");
    }
    return memory;
  }
}
