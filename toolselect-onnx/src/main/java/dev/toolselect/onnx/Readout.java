package dev.toolselect.onnx;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The way from a graph's outputs to a text's vector.
 *
 * @param pooling the mean for a graph's own sentence vector, which counts as a single token
 * @param skipsPrefix whether the mean leaves out the prefix and the special tokens before it
 */
record Readout(String output, Pooling pooling, boolean skipsPrefix, List<DenseLayer> layers) {
  /**
   * A graph's own pooling has at least this cosine with ours, even in half precision. The output of
   * a trained layer does not.
   */
  private static final double SAME_DIRECTION = 0.99999;

  static Readout plain(String output) {
    return new Readout(output, Pooling.MEAN, false, List.of());
  }

  /**
   * Prefers the graph's own sentence vector, and never leaves out a layer of the model.
   *
   * @param chosen the user's pooling, if any
   * @param sample the ids of any text
   */
  static Readout choose(
      Encoder encoder,
      SentenceTransformersFiles files,
      @Nullable Pooling chosen,
      boolean hasPrefix,
      long[] sample)
      throws IOException {
    String tokens = encoder.signature.tokenOutput();
    String sentence = encoder.signature.sentenceOutput();
    boolean skipsPrefix = hasPrefix && !files.poolsPrompt();
    boolean dense = files.listsDenseLayers();
    // Token vectors serve where they give what is asked for and no layer is lost.
    boolean tokensSuffice =
        tokens != null
            && (sentence == null
                || (dense && skipsPrefix)
                || ((chosen != null || skipsPrefix || dense)
                    && onlyPools(encoder.run(sample, tokens), encoder.run(sample, sentence))));
    if (tokensSuffice) {
      Pooling pooling = chosen == null ? files.pooling() : chosen;
      if (chosen == null && pooling == Pooling.CLS && skipsPrefix) {
        // Releases of sentence-transformers differ in whether that is the first after the prompt.
        throw new IllegalArgumentException(
            "include_prompt is false, which leaves open what the first token is; set the pooling");
      }
      return new Readout(
          Objects.requireNonNull(tokens),
          pooling,
          skipsPrefix && pooling == Pooling.MEAN,
          files.denseLayers());
    } else if (skipsPrefix) {
      throw new IllegalArgumentException(
          "include_prompt is false, but its output %s pools every token; set empty prefixes"
              .formatted(sentence));
    } else if (chosen == null) {
      return plain(Objects.requireNonNull(sentence));
    } else if (!ModelSignature.SENTENCE_OUTPUT.equals(sentence)) {
      throw new IllegalArgumentException(
          "its output [%s] has no token vectors; leave pooling unset for a model that pools by itself"
              .formatted(sentence));
    }
    System.getLogger(OnnxEmbeddingProvider.class.getName())
        .log(
            Level.WARNING,
            "The pooling {0} is ignored, since it would skip the last layers of the model. Its own"
                + " sentence_embedding is used; leave the pooling unset.",
            chosen);
    return plain(ModelSignature.SENTENCE_OUTPUT);
  }

  /** Returns whether a graph's sentence vector is just some pooling of its token vectors. */
  private static boolean onlyPools(TokenVectors tokens, TokenVectors sentence) {
    float[] own = TokenVectors.unit(sentence.pool(Pooling.MEAN, 0));
    return tokens.dimensions() == own.length
        && Arrays.stream(Pooling.values())
            .anyMatch(pooling -> cosine(tokens.pool(pooling, 0), own) >= SAME_DIRECTION);
  }

  private static double cosine(float[] any, float[] unit) {
    double product = 0;
    double squares = 0;
    for (int i = 0; i < any.length; i++) {
      product += (double) any[i] * unit[i];
      squares += (double) any[i] * any[i];
    }
    return product / Math.sqrt(squares);
  }

  /** Returns whether a text's vector is the plain mean of its tokens, so that spans compare. */
  boolean isPlainMean() {
    return pooling == Pooling.MEAN && layers.isEmpty();
  }

  /** Returns a vector of length 1. The mean starts at the token {@code from}. */
  float[] vector(TokenVectors run, int from) {
    float[] vector = run.pool(pooling, from);
    if (pooling == Pooling.MEAN && !layers.isEmpty()) {
      // Without layers the sum will do, since only its direction counts.
      for (int i = 0; i < vector.length; i++) {
        vector[i] /= (float) (run.tokens() - from);
      }
    }
    for (DenseLayer layer : layers) {
      vector = layer.apply(vector);
    }
    return TokenVectors.unit(vector);
  }
}
