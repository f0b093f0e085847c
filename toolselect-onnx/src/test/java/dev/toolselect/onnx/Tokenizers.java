package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** The bundled tokenizer file, changed as a test needs, and both tokenizers that read it. */
final class Tokenizers {
  static final ObjectMapper JSON = new ObjectMapper();

  private Tokenizers() {}

  static ObjectNode bundledJson() throws IOException {
    return (ObjectNode) JSON.readTree(BundledModel.read(BundledModel.TOKENIZER));
  }

  static ObjectNode small(String name) throws IOException {
    try (InputStream in = Tokenizers.class.getResourceAsStream("/tokenizers/" + name + ".json")) {
      return (ObjectNode) JSON.readTree(in);
    }
  }

  static Tokenizer ours(ObjectNode json) {
    return TokenizerJson.read(json.toString().getBytes(UTF_8), "tokenizer.json");
  }

  static HuggingFaceTokenizer huggingFace(ObjectNode json) throws IOException {
    return HuggingFaceTokenizer.newInstance(
        new ByteArrayInputStream(json.toString().getBytes(UTF_8)),
        Map.of("padding", "false", "truncation", "false"));
  }
}
