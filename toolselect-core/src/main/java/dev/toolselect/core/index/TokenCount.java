package dev.toolselect.core.index;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import dev.toolselect.api.ToolDefinition;

/** Counts o200k tokens. The table takes half a second to load, so only a count loads this class. */
public final class TokenCount {
  private static final Encoding O200K =
      Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);

  private TokenCount() {}

  public static int of(String text) {
    return O200K.countTokensOrdinary(text);
  }

  /** Counts what a provider is sent of a tool, as compact JSON. */
  public static int of(ToolDefinition tool) {
    ToolDefinition values = Snapshots.of(tool);
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("name", values.name()).put("description", values.description());
    String schema = values.inputSchema();
    if (!schema.isBlank()) {
      json.set("parameters", Schema.parse(schema).orElseGet(() -> json.textNode(schema)));
    }
    return of(json.toString());
  }
}
