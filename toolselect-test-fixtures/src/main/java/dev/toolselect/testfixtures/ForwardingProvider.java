package dev.toolselect.testfixtures;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.EmbeddingProvider;
import java.util.List;
import java.util.OptionalDouble;

/** Hands every method to a delegate, and lets a subclass act before each embedding call. */
abstract class ForwardingProvider implements EmbeddingProvider {
  private final EmbeddingProvider delegate;

  ForwardingProvider(EmbeddingProvider delegate) {
    this.delegate = requireNonNull(delegate, "delegate must not be null");
  }

  abstract void beforeCall(List<String> documents, List<String> queries);

  @Override
  public float[] embed(String text) {
    beforeCall(List.of(text), List.of());
    return delegate.embed(text);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    beforeCall(texts, List.of());
    return delegate.embedAll(texts);
  }

  @Override
  public float[] embedQuery(String query) {
    beforeCall(List.of(), List.of(query));
    return delegate.embedQuery(query);
  }

  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    beforeCall(List.of(), queries.stream().map(parts -> String.join("", parts)).toList());
    return delegate.embedQueries(queries);
  }

  @Override
  public int dimensions() {
    return delegate.dimensions();
  }

  @Override
  public String modelId() {
    return delegate.modelId();
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return delegate.suggestedMinSimilarity();
  }

  @Override
  public boolean cannotRead(String text) {
    return delegate.cannotRead(text);
  }

  @Override
  public boolean isLocal() {
    return delegate.isLocal();
  }
}
