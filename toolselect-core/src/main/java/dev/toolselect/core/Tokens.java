package dev.toolselect.core;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;

/**
 * Counts tokens with OpenAI's o200k tokenizer. Providers wrap and tokenize tools in their own ways,
 * so their bills differ somewhat. The first count in a JVM loads the tokenizer.
 */
public final class Tokens {
  private static final Encoding O200K =
      Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);
  private static final ObjectMapper JSON = new ObjectMapper();

  private Tokens() {}

  /** Counts a tool's name, description and input schema, as compact JSON. */
  public static int count(ToolDefinition tool) {
    ToolDefinition values =
        ToolDefinition.builder(Checks.present(tool, "tool").name()).from(tool).build();
    ObjectNode json =
        JSON.createObjectNode().put("name", values.name()).put("description", values.description());
    String schema = values.inputSchema();
    try {
      return ofText(
          (schema.isBlank() ? json : json.set("parameters", JSON.readTree(schema))).toString());
    } catch (JsonProcessingException e) {
      return ofText(json.put("parameters", schema).toString());
    }
  }

  /** Counts a text. */
  public static int ofText(String text) {
    return O200K.countTokensOrdinary(Checks.present(text, "text"));
  }
}
