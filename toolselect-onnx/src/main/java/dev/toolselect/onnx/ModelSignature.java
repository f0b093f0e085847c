package dev.toolselect.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a model must be fed, and which outputs hold its token vectors and its sentence vector. */
record ModelSignature(
    List<ModelInput> inputs, @Nullable String tokenOutput, @Nullable String sentenceOutput) {
  static final String SENTENCE_OUTPUT = "sentence_embedding";

  static ModelSignature of(OrtSession session) throws OrtException {
    Map<String, NodeInfo> declared = session.getInputInfo();
    if (!declared.containsKey(ModelInput.IDS)) {
      throw new IllegalArgumentException(
          "its inputs are %s, but must include %s".formatted(declared.keySet(), ModelInput.IDS));
    }
    List<ModelInput> inputs = declared.values().stream().map(ModelInput::of).toList();
    Map<String, NodeInfo> outputs = session.getOutputInfo();
    String tokens =
        Stream.concat(Stream.of("last_hidden_state", "token_embeddings"), ofRank(3, outputs))
            .filter(outputs::containsKey)
            .findFirst()
            .orElse(null);
    if (outputs.containsKey(SENTENCE_OUTPUT)) {
      return new ModelSignature(inputs, tokens, SENTENCE_OUTPUT);
    }
    // Beside token vectors, BERT has a pooler_output, which is no sentence vector.
    String sentence = tokens == null ? ofRank(2, outputs).findFirst().orElse(null) : null;
    if (tokens == null && sentence == null) {
      throw new IllegalArgumentException(
          "none of its outputs %s has the shape [batch, tokens, dimensions] or [batch, dimensions]"
              .formatted(outputs.keySet()));
    }
    return new ModelSignature(inputs, tokens, sentence);
  }

  private static Stream<String> ofRank(int rank, Map<String, NodeInfo> declared) {
    return declared.values().stream()
        .filter(node -> node.getInfo() instanceof TensorInfo info && info.getShape().length == rank)
        .map(NodeInfo::getName);
  }
}
