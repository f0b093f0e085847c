package dev.toolselect.onnx;

/** How a text's token vectors become one vector. A model's card says which it was trained for. */
public enum Pooling {
  /** The mean of all tokens, special ones included. */
  MEAN,
  /** The first token, which is {@code [CLS]} in BERT models. */
  CLS,
  /** The last token, which in a decoder such as Qwen3-Embedding is the only one to see all. */
  LAST_TOKEN
}
