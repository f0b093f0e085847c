package dev.toolselect.onnx;

import java.util.ArrayList;
import java.util.List;

/** What one run of a model gives: a vector a token, or a single one if the model pools itself. */
final class TokenVectors {
  /**
   * Attention mixes the whole text into every token, so this share of the whole text's mean is
   * subtracted from a span's. The bundled model then measured the same recall as one run a span.
   */
  private static final float CONTEXT_SHARE = 0.3f;

  private final float[] values;
  private final int dimensions;

  TokenVectors(float[] values, int dimensions) {
    this.values = values;
    this.dimensions = dimensions;
  }

  int dimensions() {
    return dimensions;
  }

  int tokens() {
    return values.length / dimensions;
  }

  /** Returns one token's vector, or for the mean the sum from the token {@code from} on. */
  float[] pool(Pooling pooling, int from) {
    return switch (pooling) {
      case MEAN -> sum(from, tokens());
      case CLS -> sum(0, 1);
      case LAST_TOKEN -> sum(tokens() - 1, tokens());
    };
  }

  /**
   * Returns the mean of the tokens from {@code from} on and then a vector for each span, all of
   * length 1. A span with no tokens says nothing of its own, and gets the first vector.
   *
   * @param bounds where each span starts and then where the last one ends
   */
  List<float[]> poolSpans(int from, int[] bounds) {
    float[] all = sum(from, tokens());
    List<float[]> vectors = new ArrayList<>(bounds.length);
    vectors.add(unit(all.clone()));
    for (int span = 0; span + 1 < bounds.length; span++) {
      int length = bounds[span + 1] - bounds[span];
      float[] own = sum(bounds[span], bounds[span + 1]);
      float weight = CONTEXT_SHARE * length / (tokens() - from);
      for (int i = 0; i < own.length; i++) {
        own[i] -= weight * all[i];
      }
      vectors.add(length == 0 ? vectors.get(0) : unit(own));
    }
    return vectors;
  }

  private float[] sum(int from, int to) {
    float[] sum = new float[dimensions];
    for (int token = from; token < to; token++) {
      int offset = token * dimensions;
      for (int i = 0; i < sum.length; i++) {
        sum[i] += values[offset + i];
      }
    }
    return sum;
  }

  /** Scales in place. */
  static float[] unit(float[] sum) {
    double squares = 0;
    for (float value : sum) {
      squares += (double) value * value;
    }
    if (squares == 0 || !Double.isFinite(squares)) {
      throw new IllegalStateException("The model gave a vector that is zero or not finite");
    }
    double scale = 1 / Math.sqrt(squares);
    for (int i = 0; i < sum.length; i++) {
      sum[i] = (float) (sum[i] * scale);
    }
    return sum;
  }
}
