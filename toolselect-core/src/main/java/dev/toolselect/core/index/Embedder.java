package dev.toolselect.core.index;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Failures;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.guard.SingleFlight;
import dev.toolselect.core.tool.AnalyzedTool;
import dev.toolselect.core.vector.Vectors;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The only caller of the provider. Every vector that leaves here is checked and of length 1. */
public final class Embedder {
  private static final String SUBJECT = "the embedding provider";
  private static final Fallback.Reason FAILED = Fallback.Reason.PROVIDER_FAILED;

  private record Query(String modelId, List<String> parts) {}

  private final EmbeddingProvider provider;
  private final Guard remote;
  private final Guard getters = Guard.ofCode(SUBJECT, FAILED);
  private final Cache<Query, List<float[]>> queries;
  private final SingleFlight<Query, List<float[]>> flights = new SingleFlight<>();

  public Embedder(EmbeddingProvider provider, Duration patience, int cachedQueries) {
    this.provider = provider;
    this.remote = Guard.ofService(SUBJECT, FAILED, patience);
    this.queries = Caffeine.newBuilder().executor(Runnable::run).maximumSize(cachedQueries).build();
  }

  public String modelId() {
    String id = getters.callHere(provider::modelId);
    if (id == null || id.isBlank()) {
      throw Failures.of(FAILED, SUBJECT + " gave a blank modelId");
    }
    return id;
  }

  public int dimensions() {
    return remote.call(provider::dimensions, Deadline.NONE);
  }

  boolean cannotRead(String text) {
    return getters.callHere(() -> provider.cannotRead(text));
  }

  public OptionalDouble suggestedMinSimilarity() {
    return Objects.requireNonNullElse(
        getters.callHere(provider::suggestedMinSimilarity), OptionalDouble.empty());
  }

  /**
   * Returns the shared vector of the joined parts, and then those of the parts if there are any.
   */
  public List<float[]> query(String modelId, List<String> parts, Deadline deadline) {
    Query key = new Query(modelId, parts);
    List<float[]> vectors = queries.getIfPresent(key);
    return vectors != null ? vectors : flights.call(key, () -> embedOnce(key, deadline), deadline);
  }

  private List<float[]> embedOnce(Query key, Deadline deadline) {
    List<float[]> justMade = queries.getIfPresent(key);
    if (justMade != null) {
      return justMade;
    }
    // The task fills the cache, so that an answer after the deadline serves the next selection.
    Supplier<List<float[]>> task =
        () -> {
          List<float[]> vectors = embedQuery(key.modelId(), key.parts());
          queries.put(key, vectors);
          return vectors;
        };
    boolean here = !deadline.isSet() && getters.callHere(provider::isLocal);
    return here ? remote.callHere(task) : remote.call(task, deadline);
  }

  private List<float[]> embedQuery(String modelId, List<String> parts) {
    if (parts.size() == 1) {
      return checked(modelId, Collections.singletonList(embedWhole(parts)), 1);
    }
    List<float[]> vectors = provider.embedQueryParts(parts);
    if (vectors == null || vectors.isEmpty()) {
      vectors = Collections.singletonList(embedWhole(parts));
    }
    return checked(modelId, vectors, vectors != null && vectors.size() == 1 ? 1 : parts.size() + 1);
  }

  // A mock answers null or an empty list from a default method that was not stubbed. Such an answer
  // is never valid, so these two ask again through the method that every provider must have.

  private float[] embedWhole(List<String> parts) {
    String query = String.join("", parts);
    float[] vector = provider.embedQuery(query);
    return vector != null ? vector : provider.embed(query);
  }

  private List<float[]> embedAll(List<String> texts) {
    List<float[]> vectors = provider.embedAll(texts);
    return vectors != null && !vectors.isEmpty()
        ? vectors
        : texts.stream().map(provider::embed).toList();
  }

  void forgetQueries() {
    queries.invalidateAll();
  }

  /** Returns the tools' vectors, from one call of the provider. */
  List<float[]> tools(String modelId, List<AnalyzedTool> tools) {
    List<Map<String, Float>> passages = new ArrayList<>();
    Map<String, Integer> positions = new LinkedHashMap<>();
    for (AnalyzedTool tool : tools) {
      Map<String, Float> own = tool.text().passages();
      passages.add(own);
      own.keySet().forEach(text -> positions.putIfAbsent(text, positions.size()));
    }
    List<String> texts = List.copyOf(positions.keySet());
    List<float[]> embedded =
        remote.call(() -> checked(modelId, embedAll(texts), texts.size()), Deadline.NONE);
    List<float[]> vectors = new ArrayList<>();
    for (Map<String, Float> own : passages) {
      float[] sum = new float[embedded.get(0).length];
      own.forEach(
          (text, weight) ->
              Vectors.add(sum, weight, embedded.get(Objects.requireNonNull(positions.get(text)))));
      vectors.add(unit(sum, sum.length));
    }
    return vectors;
  }

  private List<float[]> checked(String modelId, @Nullable List<float[]> vectors, int count) {
    if (vectors == null || vectors.size() != count) {
      throw Failures.of(
          FAILED,
          "%s gave %s vectors for %s texts"
              .formatted(SUBJECT, vectors == null ? "no" : vectors.size(), count));
    }
    int dimensions = provider.dimensions();
    List<float[]> units = new ArrayList<>(count);
    for (float[] vector : vectors) {
      units.add(unit(vector, dimensions));
    }
    if (!modelId.equals(provider.modelId())) {
      throw Failures.of(Fallback.Reason.MODEL_MISMATCH, SUBJECT + " changed its model in mid-call");
    }
    return units;
  }

  private static float[] unit(float[] vector, int dimensions) {
    String fault = Vectors.fault(vector, dimensions);
    if (fault != null) {
      throw Failures.of(FAILED, SUBJECT + " gave " + fault);
    }
    return Vectors.unit(vector);
  }
}
