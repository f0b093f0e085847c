package dev.toolselect.mcp.shared;

import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Carries the fields of a tool that the SDK's type has no place for, inside its {@code _meta}. */
public final class UnknownFields {
  private static final String KEY = "dev.toolselect/fields";
  private static final String HINTS = "annotations";
  private static final Set<String> OF_TOOL =
      Set.of(
          "name", "title", "description", "inputSchema", "outputSchema", HINTS, "_meta", "icons");
  private static final Set<String> OF_HINTS =
      Set.of("title", "readOnlyHint", "destructiveHint", "idempotentHint", "openWorldHint");

  private UnknownFields() {}

  /** Changes the fields of a tool as its server lists it. */
  public static void pack(Map<String, Object> tool) {
    Map<String, Object> unknown = new LinkedHashMap<>(tool);
    unknown.keySet().removeAll(OF_TOOL);
    Map<String, Object> hints = new LinkedHashMap<>(Json.members(tool.get(HINTS)));
    hints.keySet().removeAll(OF_HINTS);
    hints.values().removeIf(Objects::isNull);
    if (!hints.isEmpty()) {
      unknown.put(HINTS, hints);
    }
    if (!unknown.isEmpty()) {
      Map<String, Object> meta = new LinkedHashMap<>(Json.members(tool.get("_meta")));
      meta.putIfAbsent(KEY, unknown);
      tool.put("_meta", meta);
    }
  }

  /** Returns a tool for a client, with each field back in its place. */
  public static Object unpacked(Tool tool) {
    if (tool.meta() == null || !tool.meta().containsKey(KEY)) {
      return tool;
    }
    Map<String, Object> meta = Json.copy(tool.meta());
    Map<String, Object> unknown = Json.members(meta.remove(KEY));
    Map<String, Object> fields = Json.copy(tool);
    fields.put("inputSchema", tool.inputSchema());
    fields.computeIfPresent("outputSchema", (key, converted) -> tool.outputSchema());
    fields.compute("_meta", (key, packed) -> meta.isEmpty() ? null : meta);
    Map<String, Object> hints = Json.copy(fields.get(HINTS));
    Json.members(unknown.get(HINTS)).forEach(hints::putIfAbsent);
    unknown.forEach(
        (key, value) -> {
          if (!OF_TOOL.contains(key)) {
            fields.put(key, value);
          }
        });
    if (!hints.isEmpty()) {
      fields.put(HINTS, hints);
    }
    return fields;
  }
}
