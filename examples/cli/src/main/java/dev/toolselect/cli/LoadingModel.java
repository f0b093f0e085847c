package dev.toolselect.cli;

import dev.toolselect.api.EmbeddingProvider;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A local model that loads on another thread. Whatever needs it waits for it. */
final class LoadingModel implements EmbeddingProvider {
  private final CompletableFuture<ProviderOptions.Opened> loaded = new CompletableFuture<>();

  LoadingModel(Callable<ProviderOptions.Opened> load, Consumer<Throwable> onFailure) {
    Runnable task =
        () -> {
          try {
            loaded.complete(load.call());
          } catch (Exception | LinkageError | OutOfMemoryError e) {
            loaded.completeExceptionally(e);
            onFailure.accept(e);
          }
        };
    new Thread(task, "toolselect-model").start();
  }

  /** Waits for the loading, since native code may crash if the JVM exits under it. */
  void release() {
    loaded.thenAccept(ProviderOptions.Opened::close).exceptionally(reported -> null).join();
  }

  @Override
  public float[] embed(String text) {
    return model().embed(text);
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return model().embedAll(texts);
  }

  @Override
  public float[] embedQuery(String query) {
    return model().embedQuery(query);
  }

  @Override
  public List<List<float[]>> embedQueries(List<List<String>> queries) {
    return model().embedQueries(queries);
  }

  @Override
  public int dimensions() {
    return model().dimensions();
  }

  @Override
  public String modelId() {
    return model().modelId();
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return model().suggestedMinSimilarity();
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  /** It must not block, so a model that is still loading has no opinion. */
  @Override
  public boolean cannotRead(String text) {
    return loaded.isDone() && !loaded.isCompletedExceptionally() && model().cannotRead(text);
  }

  private EmbeddingProvider model() {
    return loaded.join().provider().orElseThrow();
  }
}
