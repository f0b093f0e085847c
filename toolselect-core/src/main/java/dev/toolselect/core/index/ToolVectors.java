package dev.toolselect.core.index;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The tools' vectors in this process, and their way from the provider and to and from the store. A
 * vector stays in memory as long as a tool holds it, so the tool cache's bound is this one's too.
 */
final class ToolVectors {
  // Batches start small and grow while they are quick: a slow provider then still shows progress
  // within its timeout, and a fast one is not held up by round trips.
  private static final int FIRST_BATCH = 8;
  private static final int LARGEST_BATCH = 512;
  private static final long QUICK_BATCH = TimeUnit.SECONDS.toNanos(1);

  record Key(String modelId, String content) {}

  private final Cache<Key, Embedding> byContent =
      Caffeine.newBuilder().executor(Runnable::run).weakValues().build();
  private final AtomicLong generation = new AtomicLong();

  private final Embedder embedder;

  private final @Nullable StoreAccess store;

  ToolVectors(Embedder embedder, @Nullable StoreAccess store) {
    this.embedder = embedder;

    this.store = store;
  }

  /** Returns the vectors that the list has now. */
  ListVectors table(AnalyzedList list, String modelId) {
    return list.vectors(modelId, generation.get());
  }

  /** Gives each tool the vector of its content if there is one, and returns the rest. */
  List<AnalyzedTool> lacking(List<AnalyzedTool> tools, String modelId) {
    return tools.stream().filter(tool -> find(tool, modelId) == null).toList();
  }

  /** Returns a tool's vector, which it takes from a tool with the same content if need be. */
  private @Nullable Embedding find(AnalyzedTool tool, String modelId) {
    Embedding own = tool.embedding();
    if (own != null && own.modelId().equals(modelId)) {
      return own;
    }
    Embedding shared = byContent.getIfPresent(new Key(modelId, tool.key()));
    if (shared != null) {
      tool.embedding(shared);
    }
    return shared;
  }

  /** Records a vector. If it replaces another, the tables made so far are out of date. */
  private synchronized void put(AnalyzedTool tool, String modelId, float[] vector) {
    Key key = new Key(modelId, tool.key());
    Embedding old = byContent.getIfPresent(key);
    if (old != null && Arrays.equals(old.vector(), vector)) {
      tool.embedding(old);
      return;
    }
    Embedding embedding = new Embedding(modelId, vector);
    byContent.put(key, embedding);
    tool.embedding(embedding);
    if (old != null) {
      old.replaceWith(embedding);
      generation.incrementAndGet();
    }
  }

  /** Loads what the store has, and returns the tools for which it has nothing usable. */
  List<AnalyzedTool> load(String modelId, List<AnalyzedTool> tools) {
    return readStore(
        modelId,
        tools,
        (tool, vector) -> {
          // Scaling a unit vector again could move its last bits, and with them a tie.
          boolean unit = Math.abs(Vectors.length(vector) - 1) < 1e-5;
          put(tool, modelId, unit ? vector : Vectors.unit(vector));
        });
  }

  /** Returns the tools without a vector in the store, or in memory if there is no store. */
  List<AnalyzedTool> absent(String modelId, List<AnalyzedTool> tools) {
    return store == null
        ? lacking(tools, modelId)
        : readStore(modelId, tools, (tool, vector) -> {});
  }

  private List<AnalyzedTool> readStore(
      String modelId, List<AnalyzedTool> tools, BiConsumer<AnalyzedTool, float[]> found) {
    Map<String, float[]> stored = store == null ? Map.of() : store.load(modelId, tools);
    if (stored.isEmpty()) {
      return tools;
    }
    int dimensions = embedder.dimensions();
    List<AnalyzedTool> absent = new ArrayList<>();
    for (AnalyzedTool tool : tools) {
      float[] vector = stored.get(tool.key());
      if (vector == null || Vectors.fault(vector, dimensions) != null) {
        absent.add(tool);
      } else {
        found.accept(tool, vector);
      }
    }
    return absent;
  }

  /** Embeds tools, handing over each batch as it is done. */
  void embed(
      String modelId,
      List<AnalyzedTool> tools,
      BiConsumer<List<AnalyzedTool>, List<float[]>> done) {
    int size = FIRST_BATCH;
    for (int from = 0; from < tools.size(); ) {
      List<AnalyzedTool> batch = tools.subList(from, Math.min(tools.size(), from + size));
      long start = System.nanoTime();
      List<float[]> vectors = embedder.tools(modelId, batch);
      if (System.nanoTime() - start < QUICK_BATCH) {
        size = Math.min(LARGEST_BATCH, 4 * size);
      }
      done.accept(batch, vectors);
      from += batch.size();
    }
  }

  /** Replaces vectors in the store, and only then in memory. */
  void replace(String modelId, List<AnalyzedTool> tools, List<float[]> vectors) {
    save(modelId, tools, vectors);
    remember(modelId, tools, vectors);
    embedder.forgetQueries();
  }

  /** Saves those of the tools that have a vector in memory. */
  void saveKnown(String modelId, List<AnalyzedTool> tools) {
    List<AnalyzedTool> known = new ArrayList<>();
    List<float[]> vectors = new ArrayList<>();
    for (AnalyzedTool tool : tools) {
      Embedding embedding = find(tool, modelId);
      if (embedding != null) {
        known.add(tool);
        vectors.add(embedding.vector());
      }
    }
    save(modelId, known, vectors);
  }

  void remember(String modelId, List<AnalyzedTool> tools, List<float[]> vectors) {
    for (int i = 0; i < tools.size(); i++) {
      put(tools.get(i), modelId, vectors.get(i));
    }
  }

  void save(String modelId, List<AnalyzedTool> tools, List<float[]> vectors) {
    if (store != null) {
      store.save(modelId, tools, vectors);
    }
  }
}
