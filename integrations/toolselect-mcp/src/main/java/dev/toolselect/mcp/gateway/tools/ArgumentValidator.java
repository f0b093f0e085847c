package dev.toolselect.mcp.gateway.tools;

import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.bridge.Texts;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.json.schema.JsonSchemaValidator;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Checks arguments against a tool's schema. In any doubt it leaves them to the tool's server. */
final class ArgumentValidator {
  /** The SDK reports wrong values and its own failures alike, but for these words. */
  private static final String WRONG_VALUES = "Validation failed: JSON schema validation errors: ";

  private static final int MAX_FAULT = 1_000;
  private static final Set<String> REFERENCES = Set.of("$ref", "$dynamicRef", "$recursiveRef");
  private static final Set<String> RESOURCES = Set.of("$id", "$schema");

  private final Map<McpTool, Map<String, Object>> schemas =
      Collections.synchronizedMap(new WeakHashMap<>());

  /** Returns what is wrong, or null. */
  @Nullable String fault(McpTool tool, Map<String, Object> arguments) {
    String message;
    try {
      Map<String, Object> schema = schemas.computeIfAbsent(tool, ArgumentValidator::readable);
      message = schema.isEmpty() ? null : validator().validate(schema, arguments).errorMessage();
    } catch (StackOverflowError e) { // A schema that is its own $ref, or a pattern on a long text.
      return null;
    }
    return message != null && message.startsWith(WRONG_VALUES)
        ? "its arguments are wrong: "
            + Texts.start(message.substring(WRONG_VALUES.length()), MAX_FAULT)
        : null;
  }

  /** Returns the schema to check with, or an empty one. */
  private static Map<String, Object> readable(McpTool tool) {
    // An unknown dialect would be fetched, and older ones enforce formats that servers do not.
    Map<String, Object> schema = ToolResults.withoutDialect(tool.sdkTool().inputSchema());
    schema.remove("$id");
    if (hasExternalReference(schema) || !validator().validateSchema(schema).valid()) {
      return Map.of();
    }
    // The SDK caches by $id or else by hashCode, and two tools can share either.
    schema.put("$id", "urn:uuid:" + UUID.nameUUIDFromBytes(Json.sdkBytes(schema)));
    return schema;
  }

  private static boolean hasExternalReference(@Nullable Object value) {
    if (value instanceof Collection<?> items) {
      return items.stream().anyMatch(ArgumentValidator::hasExternalReference);
    }
    return Json.members(value).entrySet().stream()
        .anyMatch(
            member ->
                member.getValue() instanceof String text
                    ? RESOURCES.contains(member.getKey())
                        || (REFERENCES.contains(member.getKey()) && !text.startsWith("#"))
                    : hasExternalReference(member.getValue()));
  }

  private static JsonSchemaValidator validator() {
    return McpJsonDefaults.getSchemaValidator();
  }
}
