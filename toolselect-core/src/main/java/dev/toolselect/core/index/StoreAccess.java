package dev.toolselect.core.index;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.store.MemoryVectorStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The only caller of the store. It works in chunks, so that each call is soon answered. Reading and
 * writing fail apart from each other, since a full or read-only store can still be read.
 */
public final class StoreAccess {
  private static final int CHUNK = 1_000;

  private final VectorStore store;
  private final Lane reads;
  private final Lane writes;

  /** Stands in for the state of a store that has none, for as long as the selector lives. */
  private final StateStore ownState = MemoryVectorStore.create().state().orElseThrow();

  public StoreAccess(VectorStore store, Duration patience) {
    this.store = store;
    this.reads = new Lane("The vector store cannot be read: ", patience);
    this.writes = new Lane("The vector store cannot be written: ", patience);
  }

  Map<String, float[]> load(String modelId, List<AnalyzedTool> tools) {
    Map<String, float[]> loaded = new HashMap<>();
    for (List<String> keys : chunks(tools.stream().map(AnalyzedTool::key).toList())) {
      loaded.putAll(reads.call(() -> new HashMap<>(store.load(modelId, keys)), Deadline.NONE));
    }
    return loaded;
  }

  /** Returns, for each query, the cosine of every stored vector among the keys. */
  List<List<VectorStore.Neighbor>> search(
      String modelId, List<String> keys, List<float[]> queries, Deadline deadline) {
    return reads.call(
        () ->
            queries.stream()
                .map(
                    query ->
                        List.copyOf(store.nearest(modelId, keys, query.clone(), -1, keys.size())))
                .toList(),
        deadline);
  }

  void save(String modelId, List<AnalyzedTool> tools, List<float[]> vectors) {
    Map<String, ToolVector> entries = new HashMap<>();
    for (int i = 0; i < tools.size(); i++) {
      AnalyzedTool tool = tools.get(i);
      entries.putIfAbsent(
          tool.key(), ToolVector.of(tool.key(), tool.tool().name(), vectors.get(i)));
    }
    for (List<ToolVector> chunk : chunks(List.copyOf(entries.values()))) {
      writes.run(() -> store.save(modelId, chunk));
    }
  }

  void remove(String modelId, Collection<String> keys) {
    for (List<String> chunk : chunks(List.copyOf(keys))) {
      writes.run(() -> store.remove(modelId, chunk));
    }
  }

  /** Reads a record and parses it, so that a damaged one is reported as the store's failure. */
  public <T> T read(StateRecord record, Function<Optional<byte[]>, T> parse, Deadline deadline) {
    return reads.call(() -> parse.apply(state().read(record.name())), deadline);
  }

  public void update(StateRecord record, Function<Optional<byte[]>, byte[]> change) {
    writes.run(() -> state().update(record.name(), change));
  }

  private StateStore state() {
    return store.state().orElse(ownState);
  }

  private static <T> List<List<T>> chunks(List<T> all) {
    List<List<T>> chunks = new ArrayList<>();
    for (int from = 0; from < all.size(); from += CHUNK) {
      chunks.add(all.subList(from, Math.min(all.size(), from + CHUNK)));
    }
    return chunks;
  }

  private static final class Lane {
    private final String trouble;
    private final Guard guard;
    private final Warning down = new Warning();

    Lane(String trouble, Duration patience) {
      this.trouble = trouble;
      this.guard = Guard.ofService("the vector store", Fallback.Reason.STORE_FAILED, patience);
    }

    void run(Runnable task) {
      Supplier<Boolean> returning =
          () -> {
            task.run();
            return true;
          };
      call(returning, Deadline.NONE);
    }

    <T> T call(Supplier<T> task, Deadline deadline) {
      try {
        T result = guard.call(task, deadline);
        down.clear();
        return result;
      } catch (SelectionException e) {
        if (e.reason() != Fallback.Reason.INTERRUPTED) {
          down.raise(trouble + e.getMessage());
        }
        throw e;
      }
    }
  }
}
