package dev.toolselect.core.index;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The vectors in this process, by model and content. Each lives as long as a tool holds it, so the
 * tool cache's bound is this one's too.
 */
final class EmbeddingCache {
  record Key(String modelId, String content) {}

  private final Cache<Key, Embedding> byContent =
      Caffeine.newBuilder().executor(Runnable::run).weakValues().build();
  private final AtomicLong generation = new AtomicLong();

  /** Returns the vectors that the list has now. */
  ListVectors table(AnalyzedList list, String modelId) {
    return list.vectors(modelId, generation.get());
  }

  /** Gives each tool the vector of its content if there is one, and returns the rest. */
  List<AnalyzedTool> lacking(List<AnalyzedTool> tools, String modelId) {
    return tools.stream().filter(tool -> find(tool, modelId) == null).toList();
  }

  /** Returns a tool's vector, which it takes from a tool with the same content if need be. */
  @Nullable Embedding find(AnalyzedTool tool, String modelId) {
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
  synchronized void put(AnalyzedTool tool, String modelId, float[] vector) {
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
}
