package dev.toolselect.mcp;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a shaping's rules change in one tool: in how it is listed, and in the calls to it. */
final class ToolOverrides {
  @Nullable String name;
  @Nullable String description;
  boolean alwaysExposed;
  final Set<String> hidden = new HashSet<>();
  final Map<String, String> shownAs = new HashMap<>();
  final Map<String, Object> defaults = new LinkedHashMap<>();
  private Set<?> declared = Set.of();

  /** Returns the schema to show. A pattern's rule is dropped for a tool without its parameter. */
  Map<String, Object> fitTo(Map<String, Object> schema) {
    Map<?, ?> properties = schema.get("properties") instanceof Map<?, ?> map ? map : Map.of();
    declared = properties.keySet();
    shownAs.keySet().removeIf(key -> !declared.contains(key) || hidden.contains(key));
    defaults.keySet().retainAll(declared);
    while (shownAs.entrySet().removeIf(rename -> isTaken(rename.getValue(), rename.getKey()))) {
      // A parameter that keeps its own name may now be in the way of another.
    }
    if (hidden.stream().noneMatch(declared::contains) && shownAs.isEmpty() && defaults.isEmpty()) {
      return schema;
    }
    Map<String, Object> shownProperties = new LinkedHashMap<>();
    properties.forEach(
        (key, property) -> {
          if (!hidden.contains(key)) {
            shownProperties.put(shown(key), withDefault(property, key));
          }
        });
    Map<String, Object> shown = new LinkedHashMap<>(schema);
    shown.put("properties", shownProperties);
    if (schema.get("required") instanceof List<?> required) {
      Stream<?> kept =
          required.stream().filter(key -> !hidden.contains(key) && !defaults.containsKey(key));
      shown.put("required", kept.map(this::shown).toList());
    }
    return shown;
  }

  /** Returns the arguments for the server. */
  Map<String, Object> toServer(Map<String, Object> given) {
    Map<String, Object> sent = new LinkedHashMap<>(given);
    sent.keySet().removeAll(shownAs.values());
    sent.keySet().removeIf(this::isHidden);
    shownAs.forEach(
        (key, shown) -> {
          if (given.containsKey(shown)) {
            sent.put(key, given.get(shown));
          }
        });
    defaults.forEach(sent::putIfAbsent);
    return sent;
  }

  /** Servers in Go and C# often match keys in any case. */
  private boolean isHidden(String key) {
    return hidden.contains(key)
        || (!declared.contains(key) && hidden.stream().anyMatch(key::equalsIgnoreCase));
  }

  private boolean isTaken(String newName, String by) {
    return declared.stream()
        .anyMatch(key -> !key.equals(by) && !hidden.contains(key) && shown(key).equals(newName));
  }

  private String shown(Object key) {
    return shownAs.getOrDefault(key, String.valueOf(key));
  }

  private Object withDefault(Object property, Object key) {
    Object value = defaults.get(key);
    if (value == null || !(property instanceof Map<?, ?> schema)) {
      return property;
    }
    Map<Object, Object> copy = new LinkedHashMap<>(schema);
    copy.put("default", value);
    return copy;
  }
}
