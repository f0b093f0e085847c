package dev.toolselect.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a model must be fed, and which of its outputs holds the vectors. */
record ModelSignature(List<Input> inputs, String output) {
  static final String IDS = "input_ids";
  static final String MASK = "attention_mask";
  static final String TYPES = "token_type_ids";

  private static final String SENTENCE_OUTPUT = "sentence_embedding";
  private static final List<String> TOKEN_OUTPUTS =
      List.of("last_hidden_state", "token_embeddings");

  /** An input, and whether it takes 64-bit rather than 32-bit integers. */
  record Input(String name, boolean wide) {}

  /** With {@code needsTokens}, a model's own sentence vector is passed over. */
  static ModelSignature of(OrtSession session, boolean needsTokens) throws OrtException {
    return new ModelSignature(
        inputs(session.getInputInfo()), output(session.getOutputInfo(), needsTokens));
  }

  private static List<Input> inputs(Map<String, NodeInfo> declared) {
    if (!declared.containsKey(IDS) || !List.of(IDS, MASK, TYPES).containsAll(declared.keySet())) {
      throw new IllegalArgumentException(
          "its inputs are %s, but must be %s and at most %s and %s"
              .formatted(declared.keySet(), IDS, MASK, TYPES));
    }
    List<Input> inputs = new ArrayList<>();
    for (NodeInfo input : declared.values()) {
      OnnxJavaType type =
          input.getInfo() instanceof TensorInfo tensor ? tensor.type : OnnxJavaType.UNKNOWN;
      if (type != OnnxJavaType.INT64 && type != OnnxJavaType.INT32) {
        throw new IllegalArgumentException(
            "its input %s is of type %s, but must be INT64 or INT32"
                .formatted(input.getName(), type));
      }
      inputs.add(new Input(input.getName(), type == OnnxJavaType.INT64));
    }
    return inputs;
  }

  private static String output(Map<String, NodeInfo> declared, boolean needsTokens) {
    List<String> candidates = new ArrayList<>();
    if (!needsTokens) {
      candidates.add(SENTENCE_OUTPUT);
    }
    candidates.addAll(TOKEN_OUTPUTS);
    // Token vectors go first, since BERT's other output, pooler_output, is no sentence vector.
    candidates.addAll(ofRank(3, declared));
    if (!needsTokens) {
      candidates.addAll(ofRank(2, declared));
    }
    for (String candidate : candidates) {
      if (declared.containsKey(candidate)) {
        return candidate;
      }
    }
    throw new IllegalArgumentException(
        "none of its outputs %s has the shape [batch, tokens, dimensions]%s"
            .formatted(
                declared.keySet(),
                needsTokens
                    ? "; leave pooling unset for a model that pools by itself"
                    : " or [batch, dimensions]"));
  }

  private static List<String> ofRank(int rank, Map<String, NodeInfo> declared) {
    List<String> names = new ArrayList<>();
    for (NodeInfo output : declared.values()) {
      if (output.getInfo() instanceof TensorInfo tensor && tensor.getShape().length == rank) {
        names.add(output.getName());
      }
    }
    return names;
  }
}
