package dev.toolselect.core.index;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.core.syntax.ToolShapes;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;

/** Reads the fields of a JSON Schema, outermost first, to a bounded depth and size. */
final class Schema {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MAX_DEPTH = 4;
  private static final int MAX_FIELDS = 128;
  private static final int MAX_NODES = 2_000;
  private static final int MAX_VALUES = 32;
  private static final int MAX_TEXT = 500;
  private static final List<String> NESTING =
      List.of("items", "prefixItems", "allOf", "anyOf", "oneOf", "additionalProperties");

  /**
   * One property of a schema.
   *
   * @param required whether it is required at the top level
   * @param values its enum's values
   */
  record Field(String name, String description, boolean required, List<String> values) {}

  private record Visit(JsonNode node, int depth) {}

  private final JsonNode root;
  private final Queue<Visit> queue = new ArrayDeque<>();
  private final Set<JsonNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<Field> fields = new ArrayList<>();

  private Schema(JsonNode root) {
    this.root = root;
  }

  /** Returns the fields, or nothing at all if the text is not JSON. */
  static Optional<List<Field>> fields(String json) {
    return json.isBlank() ? Optional.of(List.of()) : parse(json).map(n -> new Schema(n).walk());
  }

  private static Optional<JsonNode> parse(String json) {
    try {
      return Optional.of(JSON.readTree(json));
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  private List<Field> walk() {
    enqueue(root, 0);
    for (Visit visit = queue.poll(); visit != null; visit = queue.poll()) {
      JsonNode node = visit.node();
      for (Map.Entry<String, JsonNode> property : node.path("properties").properties()) {
        if (fields.size() == MAX_FIELDS) {
          return fields;
        }
        boolean required = visit.depth() == 0 && lists(node.path("required"), property.getKey());
        fields.add(field(property.getKey(), property.getValue(), required));
        enqueue(property.getValue(), visit.depth() + 1);
      }
      enqueue(target(node), visit.depth());
      for (String keyword : NESTING) {
        JsonNode nested = node.path(keyword);
        for (JsonNode each : nested.isArray() ? nested : List.of(nested)) {
          enqueue(each, visit.depth());
        }
      }
    }
    return fields;
  }

  private void enqueue(JsonNode node, int depth) {
    if (node.isObject() && depth < MAX_DEPTH && seen.size() < MAX_NODES && seen.add(node)) {
      queue.add(new Visit(node, depth));
    }
  }

  private Field field(String name, JsonNode node, boolean required) {
    // Generated schemas put an enum behind a reference, an array or an "optional" union.
    List<JsonNode> places =
        List.of(node, target(node), target(node.path("items")), target(node.at("/anyOf/0")));
    String description = "";
    List<String> values = new ArrayList<>();
    for (JsonNode place : places) {
      if (description.isEmpty()) {
        description = place.path("description").asText("");
      }
      if (values.isEmpty()) {
        for (JsonNode value : place.path("enum")) {
          if (value.isTextual() && values.size() < MAX_VALUES) {
            values.add(Excerpt.start(value.asText(), MAX_TEXT));
          }
        }
      }
    }
    return new Field(
        Excerpt.start(name, MAX_TEXT), Excerpt.start(description, MAX_TEXT), required, values);
  }

  /** Follows a reference within this document; any other node stands for itself. */
  private JsonNode target(JsonNode node) {
    String address = node.path("$ref").asText("");
    return address.startsWith("#/") && address.length() <= MAX_TEXT
        ? ToolShapes.target(node, root)
        : node;
  }

  private static boolean lists(JsonNode array, String name) {
    for (JsonNode element : array) {
      if (name.equals(element.textValue())) {
        return true;
      }
    }
    return false;
  }
}
