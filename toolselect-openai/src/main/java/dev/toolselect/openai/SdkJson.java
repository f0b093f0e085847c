package dev.toolselect.openai;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.openai.core.ObjectMappers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;

/**
 * SDK values as the service will see them. A field may hold an SDK type, raw JSON or a variant that
 * the SDK does not know, and its accessors throw on all but the first; JSON shows them alike.
 */
final class SdkJson {
  /** This many characters at each end of a text are far more than is ranked of it. */
  private static final int END = 16 << 10;

  private SdkJson() {}

  /** The tree shares the value's strings, so an inline image is neither copied nor encoded. */
  static JsonNode tree(Object value) throws IOException {
    try {
      return ObjectMappers.jsonMapper().valueToTree(value);
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new IOException("the SDK cannot write it as JSON");
    }
  }

  /**
   * Writes a request with only the two ends of each long text.
   *
   * @param ownNames what to write for the names under which tools are sent
   */
  static byte[] excerpt(JsonNode request, Map<String, String> ownNames) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator generator =
        new JsonGeneratorDelegate(ObjectMappers.jsonMapper().createGenerator(bytes), false) {
          @Override
          public void writeString(String text) throws IOException {
            if ("name".equals(getOutputContext().getCurrentName())) {
              super.writeString(ownNames.getOrDefault(text, text));
            } else {
              super.writeString(
                  text.length() <= 2 * END
                      ? text
                      : text.substring(0, END) + '\n' + text.substring(text.length() - END));
            }
          }
        }) {
      ObjectMappers.jsonMapper().writeTree(generator, request);
    }
    return bytes.toByteArray();
  }
}
