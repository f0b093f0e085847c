package dev.toolselect.openai;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.openai.core.ObjectMappers;
import dev.toolselect.core.adapter.OpenAiRequest.UnreadableException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/**
 * SDK values as the service will see them. A field may hold an SDK type, raw JSON or a variant that
 * the SDK does not know, and its accessors throw on all but the first; JSON shows them alike.
 */
final class SdkJson {
  /** Both ends of a text, in characters, are far more than is ranked of it. */
  static final int MAX_TEXT = 32 << 10;

  private SdkJson() {}

  /** The tree shares the value's strings, so an inline image is neither copied nor encoded. */
  static JsonNode tree(Object value) {
    try {
      return ObjectMappers.jsonMapper().valueToTree(value);
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new UnreadableException("the SDK cannot write it as JSON");
    }
  }

  /** Writes a tree, with only the two ends of a text that has more than so many characters. */
  static byte[] bytes(JsonNode tree, int maxText) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator generator =
        new JsonGeneratorDelegate(ObjectMappers.jsonMapper().createGenerator(bytes), false) {
          @Override
          public void writeString(String text) throws IOException {
            int end = maxText / 2;
            super.writeString(
                text.length() <= maxText
                    ? text
                    : text.substring(0, end) + '\n' + text.substring(text.length() - end));
          }
        }) {
      ObjectMappers.jsonMapper().writeTree(generator, tree);
    } catch (IOException e) {
      throw new UnreadableException("the SDK cannot write it as JSON");
    }
    return bytes.toByteArray();
  }
}
