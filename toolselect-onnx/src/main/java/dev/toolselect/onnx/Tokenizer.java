package dev.toolselect.onnx;

/**
 * Turns text into a model's token ids. Supply one for a model that has no {@code tokenizer.json},
 * or one with a step that is not built in.
 *
 * <p>DJL's {@code HuggingFaceTokenizer} fits, as {@code text -> djl.encode(text).getIds()}, with
 * its {@code padding} and {@code truncation} options set to {@code false}. DJL calls out to the
 * network unless the environment has {@code DJL_OFFLINE=true} and {@code OPT_OUT_TRACKING=true}.
 *
 * @see OnnxEmbeddingProvider.Builder#tokenizer
 */
@FunctionalInterface
public interface Tokenizer {

  /**
   * Returns the ids of a text, between the special tokens that the model expects, neither padded
   * nor truncated. The empty text gives the special tokens alone.
   *
   * <p>The same text must give the same ids. Calls come from many threads at once. Of a long text
   * only the ends are passed. The caller does not change the returned array.
   */
  long[] encode(String text);
}
