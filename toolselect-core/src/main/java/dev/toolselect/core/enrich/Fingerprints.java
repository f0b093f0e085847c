package dev.toolselect.core.enrich;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.text.Digest;
import java.text.Normalizer;

/** The hashes in an examples file. They are part of its format, so a change needs a new version. */
final class Fingerprints {
  private static final ObjectMapper SORTED =
      new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  private static final int TOOL_BYTES = 8;

  /** A line is only compared with the few dozen others of its tool. */
  private static final int LINE_BYTES = 4;

  private Fingerprints() {}

  /** Spacing and the order of keys do not count: servers vary them from one start to the next. */
  static String ofTool(ToolDefinition tool) {
    return hash(
        String.join(
            "\0",
            tool.description().strip().replaceAll("\\s+", " "),
            sorted(tool.inputSchema()),
            sorted(tool.outputSchema())),
        TOOL_BYTES);
  }

  static String ofLine(String key, String text) {
    return hash(key + "\0" + text, LINE_BYTES);
  }

  private static String sorted(String json) {
    try {
      return SORTED.writeValueAsString(SORTED.readValue(json, Object.class));
    } catch (JsonProcessingException e) {
      return json.strip();
    }
  }

  private static String hash(String text, int bytes) {
    return Digest.hex(Normalizer.normalize(text, Normalizer.Form.NFC)).substring(0, 2 * bytes);
  }
}
