package dev.toolselect.core.index;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Guard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The only caller of the provider. Every vector that leaves here is checked and of length 1. */
final class Embedder {
  private static final String SUBJECT = "the embedding provider";
  private static final Fallback.Reason FAILED = Fallback.Reason.PROVIDER_FAILED;

  /** A text in parts. A standing text is built in, and user queries never evict its vector. */
  record Query(String modelId, List<String> parts, boolean standing) {}

  private final EmbeddingProvider provider;

  /**
   * Mockito answers an empty list from a default method that was not stubbed. From any other
   * provider that is a failure.
   */
  private final boolean isMock;

  private final Guard remote;
  private final Guard getters = Guard.ofCode(SUBJECT, FAILED);
  private final Cache<Query, List<float[]>> queries;
  private final Cache<Query, List<float[]>> standing =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(256).build();
  private final SingleFlight<List<Query>, Map<Query, List<float[]>>> flights = new SingleFlight<>();

  Embedder(EmbeddingProvider provider, Duration patience, int cachedQueries) {
    this.provider = provider;
    isMock = provider.getClass().getName().contains("$MockitoMock$");
    this.remote = Guard.ofService(SUBJECT, FAILED, patience);
    this.queries = Caffeine.newBuilder().executor(Runnable::run).maximumSize(cachedQueries).build();
  }

  String modelId() {
    String id = getters.callHere(provider::modelId);
    if (id == null || id.isBlank()) {
      throw new SelectionException(FAILED, SUBJECT + " gave a blank modelId");
    }
    return id;
  }

  int dimensions() {
    return remote.call(provider::dimensions, Deadline.NONE);
  }

  boolean cannotRead(String text) {
    return getters.callHere(() -> provider.cannotRead(text));
  }

  OptionalDouble suggestedMinSimilarity() {
    return Objects.requireNonNullElse(
        getters.callHere(provider::suggestedMinSimilarity), OptionalDouble.empty());
  }

  /**
   * Returns, for each text of one model, the shared vector of its joined parts, and then those of
   * the parts if the provider gives any. All that are not in the cache take one call.
   */
  List<List<float[]>> queries(List<Query> texts, Deadline deadline) {
    Map<Query, List<float[]>> found = new HashMap<>();
    List<Query> lacking = lacking(texts, found);
    if (!lacking.isEmpty()) {
      found.putAll(flights.call(lacking, () -> embedOnce(lacking, deadline), deadline));
    }
    return texts.stream().map(text -> Objects.requireNonNull(found.get(text))).toList();
  }

  /** Notes the vectors that are in the cache, and returns the other texts. */
  private List<Query> lacking(List<Query> texts, Map<Query, List<float[]>> found) {
    List<Query> lacking = new ArrayList<>();
    for (Query text : texts) {
      List<float[]> vectors = cacheOf(text).getIfPresent(text);
      if (vectors != null) {
        found.put(text, vectors);
      } else if (!lacking.contains(text)) {
        lacking.add(text);
      }
    }
    return lacking;
  }

  private Cache<Query, List<float[]>> cacheOf(Query text) {
    return text.standing() ? standing : queries;
  }

  private Map<Query, List<float[]>> embedOnce(List<Query> texts, Deadline deadline) {
    Map<Query, List<float[]>> found = new HashMap<>();
    List<Query> lacking = lacking(texts, found); // Another thread may just have made some.
    // The task fills the cache, so that an answer after the deadline serves the next selection.
    Supplier<Map<Query, List<float[]>>> task =
        () -> {
          Map<Query, List<float[]>> made = embedQueries(lacking);
          made.forEach((text, vectors) -> cacheOf(text).put(text, vectors));
          return made;
        };
    if (!lacking.isEmpty()) {
      boolean here = !deadline.isSet() && getters.callHere(provider::isLocal);
      found.putAll(here ? remote.callHere(task) : remote.call(task, deadline));
    }
    return found;
  }

  private Map<Query, List<float[]>> embedQueries(List<Query> texts) {
    List<List<float[]>> answers = provider.embedQueries(texts.stream().map(Query::parts).toList());

    if (isMock && answers.isEmpty()) {
      answers =
          texts.stream()
              .map(text -> Collections.singletonList(embedQuery(String.join("", text.parts()))))
              .toList();
    }
    if (answers == null || answers.size() != texts.size()) {
      throw new SelectionException(
          FAILED,
          "%s answered %s of %s queries"
              .formatted(SUBJECT, answers == null ? "none" : answers.size(), texts.size()));
    }
    Map<Query, List<float[]>> made = new HashMap<>();
    for (int i = 0; i < texts.size(); i++) {
      List<float[]> vectors = answers.get(i);
      int parts = texts.get(i).parts().size();
      int count = parts == 1 || (vectors != null && vectors.size() == 1) ? 1 : parts + 1;
      made.put(texts.get(i), checked(texts.get(i).modelId(), vectors, count));
    }
    return made;
  }

  private float[] embedQuery(String text) {
    float[] vector = provider.embedQuery(text);
    return vector != null ? vector : provider.embed(text);
  }

  private List<float[]> embedAll(List<String> texts) {
    List<float[]> vectors = provider.embedAll(texts);
    return isMock && vectors.isEmpty() ? texts.stream().map(provider::embed).toList() : vectors;
  }

  void forgetQueries() {
    queries.invalidateAll();
    standing.invalidateAll();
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
      throw new SelectionException(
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
      throw new SelectionException(
          Fallback.Reason.MODEL_MISMATCH, SUBJECT + " changed its model in mid-call");
    }
    return units;
  }

  private static float[] unit(float[] vector, int dimensions) {
    String fault = Vectors.fault(vector, dimensions);
    if (fault != null) {
      throw new SelectionException(FAILED, SUBJECT + " gave " + fault);
    }
    return Vectors.unit(vector);
  }
}
