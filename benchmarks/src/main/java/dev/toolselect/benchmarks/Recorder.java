package dev.toolselect.benchmarks;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;

/** Runs a model once for each text, so that many selectors can be compared quickly. */
final class Recorder implements EmbeddingProvider {
  private final EmbeddingProvider model;
  private final Map<String, float[]> texts = new ConcurrentHashMap<>();
  private final Map<List<String>, List<float[]>> queries = new ConcurrentHashMap<>();

  Recorder(EmbeddingProvider model) {
    this.model = model;
  }

  /** Starts a selector with default settings on this model. */
  ToolSelectors.Builder selector() {
    return ToolSelectors.builder().embeddingProvider(this);
  }

  /** Starts a selector with default settings, whose ranker was not trained on a set. */
  ToolSelectors.Builder selector(Data data, String set) {
    return selector().ranker(data.ranker(set));
  }

  /** Returns a provider that knows a set's vectors and needs no model. */
  Replay replayOf(DataSet set) {
    ToolSelector selector = selector().build();
    for (LabelledQuery query : set.queries()) {
      selector.select(query.request(), set.tools());
      embedQuery(query.request().query());
    }
    return new Replay(
        new HashMap<>(texts), new HashMap<>(queries), dimensions(), suggestedMinSimilarity());
  }

  @Override
  public float[] embed(String text) {
    return texts.computeIfAbsent(text, model::embed);
  }

  @Override
  public List<float[]> embedAll(List<String> batch) {
    List<String> unknown = batch.stream().filter(text -> !texts.containsKey(text)).toList();
    List<float[]> vectors = model.embedAll(unknown);
    for (int i = 0; i < unknown.size(); i++) {
      texts.put(unknown.get(i), vectors.get(i));
    }
    return batch.stream().map(this::embed).toList();
  }

  @Override
  public float[] embedQuery(String query) {
    return queries.computeIfAbsent(List.of(query), key -> List.of(model.embedQuery(query))).get(0);
  }

  @Override
  public List<List<float[]>> embedQueries(List<List<String>> batch) {
    return batch.stream()
        .map(
            parts -> queries.computeIfAbsent(parts, key -> model.embedQueries(List.of(key)).get(0)))
        .toList();
  }

  @Override
  public int dimensions() {
    return model.dimensions();
  }

  @Override
  public String modelId() {
    return model.modelId();
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return model.suggestedMinSimilarity();
  }

  @Override
  public boolean cannotRead(String text) {
    return model.cannotRead(text);
  }

  @Override
  public boolean isLocal() {
    return model.isLocal();
  }
}
