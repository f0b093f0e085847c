package dev.toolselect.onnx;

import org.jspecify.annotations.Nullable;

/** The builder's settings that decide vectors. A null leaves the choice to the model's files. */
record ModelSettings(
    @Nullable String modelFile,
    @Nullable Pooling pooling,
    @Nullable String queryPrefix,
    @Nullable String documentPrefix,
    @Nullable Integer maxInputTokens) {}
