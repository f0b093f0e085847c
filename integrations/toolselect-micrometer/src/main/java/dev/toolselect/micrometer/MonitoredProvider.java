package dev.toolselect.micrometer;

import dev.toolselect.api.EmbeddingProvider;
import java.util.List;
import java.util.OptionalDouble;

/** A provider whose failures are counted. */
record MonitoredProvider(EmbeddingProvider provider, FailureCount failures)
    implements EmbeddingProvider {
  @Override
  public float[] embed(String text) {
    return failures.call(() -> provider.embed(text));
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return failures.call(() -> provider.embedAll(texts));
  }

  @Override
  public float[] embedQuery(String query) {
    return failures.call(() -> provider.embedQuery(query));
  }

  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    return failures.call(() -> provider.embedQueries(queries));
  }

  @Override
  public int dimensions() {
    return failures.call(() -> provider.dimensions());
  }

  @Override
  public String modelId() {
    return provider.modelId();
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return provider.suggestedMinSimilarity();
  }

  @Override
  public boolean isLocal() {
    return provider.isLocal();
  }

  @Override
  public boolean cannotRead(String text) {
    return provider.cannotRead(text);
  }
}
