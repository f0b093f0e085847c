package dev.toolselect.core;

import dev.toolselect.api.EmbeddingProvider;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** A provider of any size that a test can switch to another model, damage or hold up. */
public final class FakeProvider implements EmbeddingProvider {
  private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\p{L}\\p{N}]+");
  private static final int SLOTS_PER_WORD = 8;

  volatile String model = "first";
  volatile int dimensions;
  volatile OptionalDouble floor = OptionalDouble.empty();
  volatile UnaryOperator<List<float[]>> onDocuments = vectors -> vectors;
  volatile UnaryOperator<float[]> onQuery = vector -> vector;

  public FakeProvider(int dimensions) {
    this.dimensions = dimensions;
  }

  /** Makes every batch of documents wait until the returned latch is counted down. */
  CountDownLatch holdDocuments() {
    CountDownLatch gate = new CountDownLatch(1);
    onDocuments =
        vectors -> {
          Waiting.on(gate);
          return vectors;
        };
    return gate;
  }

  @Override
  public float[] embed(String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("a provider is never given a blank text");
    }
    float[] vector = new float[dimensions];
    for (String word : BETWEEN_WORDS.split(text.toLowerCase(Locale.ROOT), -1)) {
      SplittableRandom random = new SplittableRandom((model + word).hashCode());
      for (int i = 0; i < SLOTS_PER_WORD; i++) {
        vector[random.nextInt(vector.length)] += (float) random.nextDouble(-1, 1);
      }
    }
    return vector;
  }

  @Override
  public List<float[]> embedAll(List<String> texts) {
    return onDocuments.apply(EmbeddingProvider.super.embedAll(texts));
  }

  @Override
  public float[] embedQuery(String query) {
    return onQuery.apply(embed(query));
  }

  @Override
  public int dimensions() {
    return dimensions;
  }

  @Override
  public String modelId() {
    return model;
  }

  @Override
  public OptionalDouble suggestedMinSimilarity() {
    return floor;
  }
}
