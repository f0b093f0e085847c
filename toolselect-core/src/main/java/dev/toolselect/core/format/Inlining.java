package dev.toolselect.core.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Copies a schema with the targets in place of its local references. In a large API nearly every
 * type reaches every other, so the work is bounded, and goes breadth first: the fields near the
 * top, which say most about a tool, are the ones that stay whole.
 */
final class Inlining {
  /** Some tens of kilobytes, which is more than a model should get for one tool. */
  private static final int MAX_VALUES = 2_000;

  private static final int MAX_LEVELS = 40;

  /** Their values are instances, in which "$ref" is a key like any other. */
  private static final Set<String> DATA = Set.of("const", "default", "enum", "example", "examples");

  /** Their keys are names, even one such as "default". */
  private static final Set<String> MAPS =
      Set.of("properties", "patternProperties", "dependentSchemas", "$defs", "definitions");

  /** OpenAPI's additions to JSON Schema that only documentation and code generators use. */
  private static final Set<String> DROPPED = Set.of("discriminator", "externalDocs", "xml");

  /** The targets that are being copied around some place, innermost first. */
  private record Within(JsonNode target, @Nullable Within outer) {
    @SuppressWarnings("ReferenceEquality") // Equal schemas in two places are no cycle.
    boolean has(JsonNode node) {
      return target == node || (outer != null && outer.has(node));
    }
  }

  private record Pending(JsonNode reference, ObjectNode copy, Within within, int level) {}

  private final References references;
  private final Queue<Pending> pending = new ArrayDeque<>();
  private int values;

  private Inlining(References references) {
    this.references = references;
  }

  static JsonNode of(JsonNode schema, References references) {
    Inlining inlining = new Inlining(references);
    JsonNode copy = inlining.copy(schema, new Within(references.root(), null), 0);
    while (!inlining.pending.isEmpty()) {
      inlining.resolve(inlining.pending.remove());
    }
    return copy;
  }

  private void resolve(Pending next) {
    JsonNode target = references.target(next.reference());
    if (values < MAX_VALUES && next.level() < MAX_LEVELS && !next.within().has(target)) {
      fill(next.copy(), target, new Within(target, next.within()), next.level() + 1);
    } else {
      for (String key : List.of("type", "description")) {
        if (target.has(key)) {
          next.copy().putIfAbsent(key, target.get(key));
        }
      }
    }
  }

  private JsonNode copy(JsonNode schema, Within within, int level) {
    values++;
    if (schema.isArray()) {
      ArrayNode list = JsonNodeFactory.instance.arrayNode();
      schema.forEach(item -> list.add(copy(item, within, level + 1)));
      return list;
    }
    if (!schema.isObject()) {
      return schema;
    }
    ObjectNode copy = JsonNodeFactory.instance.objectNode();
    fill(copy, schema, within, level);
    return copy;
  }

  /** Copies a schema's keys. Those already in the copy stood beside a $ref, and take priority. */
  private void fill(ObjectNode copy, JsonNode schema, Within within, int level) {
    for (Map.Entry<String, JsonNode> entry : schema.properties()) {
      String key = entry.getKey();
      JsonNode value = entry.getValue();
      if (key.equals(References.REF) && References.isLocal(schema)) {
        pending.add(new Pending(schema, copy, within, level));
      } else if (MAPS.contains(key) && value.isObject()) {
        ObjectNode map = copy.get(key) instanceof ObjectNode own ? own : copy.putObject(key);
        for (Map.Entry<String, JsonNode> named : value.properties()) {
          map.putIfAbsent(named.getKey(), copy(named.getValue(), within, level + 2));
        }
      } else if (DATA.contains(key)) {
        values += 1 + value.size();
        copy.putIfAbsent(key, value);
      } else if (!DROPPED.contains(key) && !key.startsWith("x-")) {
        copy.putIfAbsent(key, copy(value, within, level + 1));
      }
    }
  }
}
