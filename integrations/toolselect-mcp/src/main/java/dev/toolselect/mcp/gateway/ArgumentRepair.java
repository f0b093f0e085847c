package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Mends a model's near misses where the schema leaves no doubt: a number, boolean, list or object
 * that was sent as text, and null for a value that may be left out but not be null.
 */
final class ArgumentRepair {

  private static final int MAX_DEPTH = 16;
  private static final Pattern INTEGER = Pattern.compile("-?(?:0|[1-9]\\d{0,99})");
  private static final Pattern NUMBER =
      Pattern.compile(INTEGER.pattern() + "(?:\\.\\d{1,100})?(?:[eE][+-]?\\d{1,3})?");

  private final Map<String, Object> root;

  private ArgumentRepair(Map<String, Object> root) {
    this.root = root;
  }

  /** Returns the arguments with what can be mended, and leaves the given ones as they are. */
  static Map<String, Object> mend(Map<String, Object> schema, Map<String, Object> arguments) {
    return Json.members(new ArgumentRepair(schema).value(schema, arguments, 0));
  }

  private @Nullable Object value(@Nullable Object given, @Nullable Object value, int depth) {
    Map<String, Object> schema = soleChoice(resolved(given));
    if (depth == MAX_DEPTH) {
      return value;
    }
    Object read = value instanceof String text ? fromText(types(schema), text) : value;
    if (read instanceof List<?> items && !schema.containsKey("prefixItems")) {
      return items.stream().map(item -> value(schema.get("items"), item, depth + 1)).toList();
    }
    if (!(read instanceof Map<?, ?>)) {
      return read;
    }
    Map<String, @Nullable Object> mended = new LinkedHashMap<>();
    Map<String, Object> properties = Json.members(schema.get("properties"));
    List<?> required = schema.get("required") instanceof List<?> names ? names : List.of();
    Json.members(read)
        .forEach(
            (name, member) -> {
              Object own = properties.get(name);
              if (member != null || required.contains(name) || !refusesNull(resolved(own))) {
                mended.put(name, value(own, member, depth + 1));
              }
            });
    return mended;
  }

  private static Object fromText(List<?> types, String text) {
    String bare = text.strip();
    if (types.contains("string")) {
      return text;
    }
    if ((types.contains("integer") || types.contains("number")) && NUMBER.matcher(bare).matches()) {
      return INTEGER.matcher(bare).matches() ? new BigInteger(bare) : new BigDecimal(bare);
    }
    if (types.contains("boolean")
        && (bare.equalsIgnoreCase("true") || bare.equalsIgnoreCase("false"))) {
      return Boolean.valueOf(bare);
    }
    boolean nested =
        (types.contains("array") && bare.startsWith("["))
            || (types.contains("object") && bare.startsWith("{"));
    return nested ? Objects.requireNonNullElse(Json.unquoted(text), text) : text;
  }

  private boolean refusesNull(Map<String, Object> schema) {
    List<?> types = types(schema);
    if (!types.isEmpty()) {
      return !types.contains("null") && !Objects.equals(schema.get("nullable"), true);
    }
    if (schema.get("enum") instanceof List<?> values) {
      return values.stream().allMatch(Objects::nonNull);
    }
    return !choices(schema).isEmpty()
        && choices(schema).stream()
            .map(ArgumentRepair::types)
            .allMatch(own -> !own.isEmpty() && !own.contains("null"));
  }

  /** Generated schemas write an optional value as a choice between its type and null. */
  private Map<String, Object> soleChoice(Map<String, Object> schema) {
    List<Map<String, Object>> others =
        choices(schema).stream().filter(choice -> !types(choice).equals(List.of("null"))).toList();
    return others.size() == 1 && types(schema).isEmpty() ? others.get(0) : schema;
  }

  private List<Map<String, Object>> choices(Map<String, Object> schema) {
    return schema.getOrDefault("anyOf", schema.get("oneOf")) instanceof List<?> choices
        ? choices.stream().map(this::resolved).toList()
        : List.of();
  }

  private Map<String, Object> resolved(@Nullable Object given) {
    Map<String, Object> schema = Json.members(given);
    if (schema.get("$ref") instanceof String reference && reference.startsWith("#/")) {
      schema = root;
      for (String key : reference.substring(2).split("/", -1)) {
        schema = Json.members(schema.get(key));
      }
    }
    return schema;
  }

  private static List<?> types(Map<String, Object> schema) {
    Object type = schema.get("type");
    return type instanceof List<?> several ? several : type == null ? List.of() : List.of(type);
  }
}
