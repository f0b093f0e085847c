package dev.toolselect.onnx;

import java.util.Arrays;

/** What loading gives: the way from a text to ids, and from there to a vector. */
record LoadedModel(
    Encoder encoder,
    TokenWindow window,
    Readout readout,
    String queryPrefix,
    String documentPrefix,
    String id,
    int dimensions) {

  TokenVectors run(long[] ids) {
    return encoder.run(ids, readout.output());
  }

  /** Returns the index of the first token to include in the mean. At least one is included. */
  int firstPooled(TokenVectors run, String prefix) {
    return readout.skipsPrefix() && !prefix.isEmpty()
        ? Math.min(window.endOf(prefix), run.tokens() - 1)
        : 0;
  }

  float[] vector(TokenVectors run, String prefix) {
    return truncated(readout.vector(run, firstPooled(run, prefix)));
  }

  /** Cuts a unit vector to the model's dimensions, and scales it back to length 1. */
  float[] truncated(float[] vector) {
    return vector.length > dimensions
        ? TokenVectors.unit(Arrays.copyOf(vector, dimensions))
        : vector;
  }
}
