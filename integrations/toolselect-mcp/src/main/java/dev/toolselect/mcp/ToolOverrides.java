package dev.toolselect.mcp;

import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Json;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a shaping's rules change in one tool: in how it is listed, and in the calls to it. */
final class ToolOverrides {
  @Nullable String name;
  @Nullable String description;
  boolean alwaysExposed;
  final Map<String, String> shownAs = new HashMap<>();
  final Map<String, String> descriptions = new HashMap<>();
  final Map<String, Object> defaults = new LinkedHashMap<>();

  /** Why the tool must not be called. */
  @Nullable String fault;

  /** The hidden parameters that the tool has. These three sets hold folded names. */
  final Set<String> hiddenInSchema = new HashSet<>();

  private final Set<String> hidden = new HashSet<>();
  private final Set<String> expectedDefaults = new HashSet<>();
  private Set<?> declared = Set.of();

  static boolean declares(Map<String, Object> schema, String foldedName) {
    return propertiesOf(schema).keySet().stream().anyMatch(key -> folded(key).equals(foldedName));
  }

  void hide(String parameter) {
    hidden.add(folded(parameter));
  }

  void expectDefault(String parameter) {
    expectedDefaults.add(folded(parameter));
  }

  /** Returns the schema to show. A pattern's rule is dropped for a tool without its parameter. */
  Map<String, Object> fitTo(Map<String, Object> schema) {
    Map<?, ?> properties = propertiesOf(schema);
    declared = properties.keySet();
    declared.stream().filter(this::isHidden).forEach(key -> fitHidden(String.valueOf(key)));
    shownAs.keySet().removeIf(key -> !declared.contains(key) || isHidden(key));
    defaults.keySet().retainAll(declared);
    while (shownAs.entrySet().removeIf(rename -> isTaken(rename.getValue(), rename.getKey()))) {
      // A parameter that keeps its own name may now be in the way of another.
    }
    if (hiddenInSchema.isEmpty()
        && shownAs.isEmpty()
        && defaults.isEmpty()
        && descriptions.isEmpty()) {
      return schema;
    }
    Map<String, Object> shownProperties = new LinkedHashMap<>();
    properties.forEach(
        (key, property) -> {
          if (!isHidden(key)) {
            shownProperties.put(shown(key), edited(property, key));
          }
        });
    Map<String, Object> shown = new LinkedHashMap<>(schema);
    shown.put("properties", shownProperties);
    if (schema.get("required") instanceof List<?> required) {
      Stream<?> kept =
          required.stream().filter(key -> !isHidden(key) && !defaults.containsKey(key));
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

  /** Gives a hidden parameter its default, in whichever spelling that was set. */
  private void fitHidden(String key) {
    hiddenInSchema.add(folded(key));
    String spelling =
        defaults.keySet().stream()
            .filter(other -> folded(other).equals(folded(key)))
            .reduce((earlier, later) -> later)
            .orElse(null);
    if (spelling == null && expectedDefaults.contains(folded(key))) {
      fault =
          "the pattern for the value of " + Excerpt.quoted(key) + " spells the tool differently";
    } else if (spelling != null && !declared.contains(spelling)) {
      defaults.put(key, defaults.get(spelling));
    }
  }

  /** Many servers take a key in any case, or as both owner_id and ownerId. */
  boolean isHidden(Object key) {
    return !hidden.isEmpty() && hidden.contains(folded(key));
  }

  private static String folded(Object key) {
    return Ban.folded(String.valueOf(key));
  }

  private static Map<?, ?> propertiesOf(Map<String, Object> schema) {
    return schema.get("properties") instanceof Map<?, ?> map ? map : Map.of();
  }

  private boolean isTaken(String newName, String by) {
    return declared.stream()
        .anyMatch(key -> !key.equals(by) && !isHidden(key) && shown(key).equals(newName));
  }

  private String shown(Object key) {
    return shownAs.getOrDefault(key, String.valueOf(key));
  }

  private Object edited(Object property, Object key) {
    Object value = defaults.get(key);
    String text = descriptions.get(key);
    if ((value == null && text == null) || !(property instanceof Map<?, ?> schema)) {
      return property;
    }
    Map<Object, Object> copy = new LinkedHashMap<>(schema);
    copy.putAll(
        Json.object(
            "default",
            value,
            "description",
            text == null
                ? null
                : text.replace("{original}", Objects.toString(schema.get("description"), ""))));
    return copy;
  }
}
