package dev.toolselect.onnx;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The builder's settings, checked and fixed. With no pooling set, a model may pool by itself. */
record ModelSettings(
    @Nullable Pooling pooling,
    String queryPrefix,
    String documentPrefix,
    int maxInputTokens,
    OptionalDouble minSimilarity,
    int threads) {

  Pooling poolingOrMean() {
    return pooling == null ? Pooling.MEAN : pooling;
  }
}
