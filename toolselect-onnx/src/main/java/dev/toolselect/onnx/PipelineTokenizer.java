package dev.toolselect.onnx;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The tokenizer that a {@code tokenizer.json} describes, with its steps in Hugging Face's order.
 */
final class PipelineTokenizer implements Tokenizer {
  /** The special tokens around every text. */
  record Template(List<Integer> before, List<Integer> after) {}

  /** The rest of the pipeline from some point on: it adds the ids of a text that is not empty. */
  interface Stage {
    void add(String text, TokenIds ids);

    /** Adds the ids of {@code text[start, end)}, if there is anything in it. */
    default void add(String text, int start, int end, TokenIds ids) {
      if (start < end) {
        add(text.substring(start, end), ids);
      }
    }
  }

  private final Template template;
  private final AddedTokens rawTokens;
  private final Stage betweenRawTokens;
  private final int highestId;

  PipelineTokenizer(
      Template template,
      AddedTokens rawTokens,
      UnaryOperator<String> normalizer,
      AddedTokens normalizedTokens,
      Stage words,
      int highestId) {
    this.template = template;
    this.rawTokens = rawTokens;
    this.betweenRawTokens = (raw, ids) -> normalizedTokens.split(normalizer.apply(raw), ids, words);
    this.highestId = highestId;
  }

  @Override
  public long[] encode(String text) {
    TokenIds ids = new TokenIds();
    rawTokens.split(text, ids, betweenRawTokens);
    return ids.between(template.before(), template.after());
  }

  /** Returns the highest id of a subword. Added tokens may lie beyond what a model knows. */
  int highestId() {
    return highestId;
  }
}
