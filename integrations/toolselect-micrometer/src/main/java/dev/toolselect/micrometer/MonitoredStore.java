package dev.toolselect.micrometer;

import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A store whose failures are counted. */
record MonitoredStore(VectorStore store, FailureCount failures) implements VectorStore {
  @Override
  public Map<String, float[]> load(String modelId, Collection<String> keys) {
    return failures.call(() -> store.load(modelId, keys));
  }

  @Override
  public void save(String modelId, Collection<ToolVector> vectors) {
    failures.run(() -> store.save(modelId, vectors));
  }

  @Override
  public void remove(String modelId, Collection<String> keys) {
    failures.run(() -> store.remove(modelId, keys));
  }

  @Override
  public List<Neighbor> nearest(
      String modelId, Collection<String> keys, float[] query, double minSimilarity, int limit) {
    return failures.call(() -> store.nearest(modelId, keys, query, minSimilarity, limit));
  }

  @Override
  public Optional<StateStore> state() {
    return store.state().map(state -> new MonitoredState(state, failures));
  }

  private record MonitoredState(StateStore state, FailureCount failures) implements StateStore {
    @Override
    public Optional<byte[]> read(String name) {
      return failures.call(() -> state.read(name));
    }

    @Override
    public void update(String name, Function<Optional<byte[]>, byte[]> change) {
      failures.run(() -> state.update(name, change));
    }
  }
}
