package dev.toolselect.onnx;

import java.util.List;
import java.util.Set;

/**
 * Refuses by name those settings in {@code sentence_bert_config.json} that change the vectors and
 * are not applied here. Settings of the network itself are part of its exported graph.
 */
final class TransformerConfig {
  /** The tokenizer's arguments that leave the ids of a single text as they are. */
  private static final Set<String> HARMLESS =
      Set.of("padding", "padding_side", "return_tensors", "trust_remote_code", "use_fast");

  private TransformerConfig() {}

  /** Checks how a text becomes ids. */
  static void checkInput(JsonObject config) {
    if (config.within("modality_config").has("message")) {
      throw new IllegalArgumentException(
          "its modality_config has \"message\", so the model needs its chat template"
              + " (chat_template) around each text, which is not supported");
    }
    refuse(config, "is not supported", "query_expansion", "tokenizer_name_or_path");
    for (JsonObject arguments :
        List.of(
            config.within("tokenizer_args"),
            config.within("processor_kwargs"),
            config.within("processing_kwargs", "text"),
            config.within("processing_kwargs", "common"))) {
      refuse(
          arguments,
          "is not supported as an argument of the tokenizer",
          arguments.names().stream()
              .filter(name -> !HARMLESS.contains(name))
              .sorted()
              .toArray(String[]::new));
    }
  }

  /** Checks that one length serves all texts. */
  static void checkLengths(JsonObject config) {
    refuse(config, "is not supported; set maxInputTokens", "query_length", "document_length");
  }

  /** Checks that the later layers start from the token vectors. */
  static void checkOutput(JsonObject config) {
    config.expect("transformer_task", "feature-extraction");
    config.expect("module_output_name", "token_embeddings");
    config.within("modality_config", "text").expect("method", "forward");
    config.within("modality_config", "text").expect("method_output_name", "last_hidden_state");
  }

  private static void refuse(JsonObject object, String why, String... names) {
    for (String name : names) {
      if (object.has(name)) {
        throw new IllegalArgumentException("its " + name + " " + why);
      }
    }
  }
}
