package dev.toolselect.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a model must be fed, and which outputs hold its token vectors and its sentence vector.
 *
 * <p>A graph takes {@code input_ids}. It may also take {@code attention_mask}, {@code
 * token_type_ids}, {@code position_ids} (counted from 0), {@code past_key_values.*} (empty) and
 * {@code use_cache_branch} (false), each in the type that it declares. Its output, in single or
 * half precision, is the first of these that exists:
 *
 * <ol>
 *   <li>{@code sentence_embedding}
 *   <li>{@code last_hidden_state} or {@code token_embeddings}
 *   <li>one of shape {@code [batch, tokens, dimensions]}
 *   <li>one of shape {@code [batch, dimensions]}
 * </ol>
 *
 * <p>Setting {@code pooling} passes over {@code sentence_embedding} only if a trial run shows that
 * output to be the mean, the first or the last of the token vectors. Otherwise it holds further
 * layers, so it is used and a warning is logged.
 */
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
