package dev.toolselect.mcp;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Changes to one tool's parameters: to its schema on the way out, and to calls on the way in. */
final class Parameters {
  private final Set<String> hidden = new HashSet<>();
  private final Map<String, String> shownAs = new HashMap<>();
  private final Map<String, Object> defaults = new LinkedHashMap<>();
  private Set<?> declared = Set.of();

  void hide(String parameter) {
    hidden.add(parameter);
  }

  void rename(String parameter, String newName) {
    shownAs.put(parameter, newName);
  }

  void setDefault(String parameter, Object value) {
    defaults.put(parameter, value);
  }

  /** Returns the schema to show. A pattern's rule is dropped for a tool without its parameter. */
  Map<String, Object> fitTo(Map<String, Object> schema) {
    Map<?, ?> properties = schema.get("properties") instanceof Map<?, ?> map ? map : Map.of();
    declared = properties.keySet();
    shownAs.keySet().removeIf(name -> !declared.contains(name) || hidden.contains(name));
    defaults.keySet().retainAll(declared);
    while (shownAs.entrySet().removeIf(rename -> isTaken(rename.getValue(), rename.getKey()))) {
      // A parameter that keeps its own name may now be in the way of another.
    }
    if (hidden.stream().noneMatch(declared::contains) && shownAs.isEmpty() && defaults.isEmpty()) {
      return schema;
    }
    Map<String, Object> shownProperties = new LinkedHashMap<>();
    properties.forEach(
        (name, property) -> {
          if (!hidden.contains(name)) {
            shownProperties.put(shown(name), withDefault(property, name));
          }
        });
    Map<String, Object> shown = new LinkedHashMap<>(schema);
    shown.put("properties", shownProperties);
    if (schema.get("required") instanceof List<?> required) {
      shown.put(
          "required",
          required.stream()
              .filter(name -> !hidden.contains(name) && !defaults.containsKey(name))
              .map(this::shown)
              .toList());
    }
    return shown;
  }

  /** Returns the arguments for the server. */
  Map<String, Object> toServer(Map<String, Object> given) {
    Map<String, Object> sent = new LinkedHashMap<>(given);
    sent.keySet().removeAll(shownAs.values());
    sent.keySet().removeIf(this::isHidden);
    shownAs.forEach(
        (name, shown) -> {
          if (given.containsKey(shown)) {
            sent.put(name, given.get(shown));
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
        .anyMatch(
            name -> !name.equals(by) && !hidden.contains(name) && shown(name).equals(newName));
  }

  private String shown(Object name) {
    return shownAs.getOrDefault(name, String.valueOf(name));
  }

  private Object withDefault(Object property, Object name) {
    Object value = defaults.get(name);
    if (value == null || !(property instanceof Map<?, ?> schema)) {
      return property;
    }
    Map<Object, Object> copy = new LinkedHashMap<>(schema);
    copy.put("default", value);
    return copy;
  }
}
