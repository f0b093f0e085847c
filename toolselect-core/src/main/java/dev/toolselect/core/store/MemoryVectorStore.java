package dev.toolselect.core.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.guard.Checks;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A store in memory, through which several selectors of one process share their vectors. A single
 * selector does not need it: it remembers its own.
 */
public final class MemoryVectorStore implements VectorStore {
  static final int DEFAULT_CAPACITY = 200_000;

  private record Key(String modelId, String content) {}

  private final Cache<Key, ToolVector> vectors;

  private final StateStore state = new MemoryState();

  private MemoryVectorStore(int capacity) {
    vectors = Caffeine.newBuilder().executor(Runnable::run).maximumSize(capacity).build();
  }

  /** Returns an empty store for up to 200,000 vectors. */
  public static MemoryVectorStore create() {
    return withCapacity(DEFAULT_CAPACITY);
  }

  /** Returns an empty store that forgets its least used vectors when it has more than these. */
  public static MemoryVectorStore withCapacity(int vectors) {
    Checks.atLeast(1, vectors, "capacity");
    return new MemoryVectorStore(vectors);
  }

  @Override
  public Map<String, float[]> load(String modelId, Collection<String> keys) {
    Map<String, float[]> found = new HashMap<>();
    for (String key : keys) {
      ToolVector entry = vectors.getIfPresent(new Key(modelId, key));
      if (entry != null) {
        found.put(key, entry.vector());
      }
    }
    return found;
  }

  @Override
  public void save(String modelId, Collection<ToolVector> entries) {
    entries.forEach(entry -> vectors.put(new Key(modelId, entry.key()), entry));
  }

  @Override
  public Optional<StateStore> state() {
    return Optional.of(state);
  }

  @Override
  public void remove(String modelId, Collection<String> keys) {
    keys.forEach(key -> vectors.invalidate(new Key(modelId, key)));
  }

  private static final class MemoryState implements StateStore {
    private final Map<String, byte[]> records = new HashMap<>();

    @Override
    public synchronized Optional<byte[]> read(String name) {
      return Optional.ofNullable(records.get(name)).map(byte[]::clone);
    }

    @Override
    public synchronized void update(String name, Function<Optional<byte[]>, byte[]> change) {
      records.put(name, change.apply(read(name)).clone());
    }
  }
}
