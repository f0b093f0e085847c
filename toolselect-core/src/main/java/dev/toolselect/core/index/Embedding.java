package dev.toolselect.core.index;

import org.jspecify.annotations.Nullable;

/**
 * A unit vector with its model's id, so that vectors of two models cannot be confused. Its arrays
 * are shared, and nobody may change them.
 */
final class Embedding {
  private final String modelId;
  private final float[] vector;
  final int dimensions;
  final long[] packed;
  final float step;
  private volatile @Nullable Embedding replacement;

  Embedding(String modelId, float[] vector) {
    Quantized quantized = Quantized.of(vector);
    this.modelId = modelId;
    this.vector = vector;
    this.dimensions = vector.length;
    this.packed = quantized.asRow();
    this.step = quantized.step;
  }

  String modelId() {
    return modelId;
  }

  float[] vector() {
    return vector;
  }

  /** Gives every tool that has this embedding another one. */
  void replaceWith(Embedding newer) {
    replacement = newer;
  }

  /** Returns this embedding, or the one that has replaced it. */
  Embedding current() {
    Embedding newer = replacement;
    return newer == null ? this : newer.current();
  }
}
