package dev.toolselect.core.format;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.core.syntax.SyntaxException;
import dev.toolselect.core.syntax.ToolShapes;

/** Looks up a description's references to itself. Any other is left alone, and never fetched. */
record References(JsonNode root) {
  static final String REF = "$ref";

  /** A longer chain of references to references is taken for a circle. */
  private static final int MAX_HOPS = 50;

  static boolean isReference(JsonNode node) {
    return node.path(REF).isTextual();
  }

  static boolean isLocal(JsonNode node) {
    return isReference(node) && node.path(REF).asText().startsWith("#/");
  }

  /** Returns what a local reference points at. */
  JsonNode target(JsonNode reference) {
    JsonNode target = ToolShapes.target(reference, root);
    if (target.isMissingNode()) {
      throw new SyntaxException(
          "the $ref " + quote(reference.path(REF).asText()) + " points at nothing in this file");
    }
    return target;
  }

  /** Follows local references to a path, parameter, body or response. Keys beside one win. */
  JsonNode follow(JsonNode node) {
    JsonNode current = node;
    for (int hops = 0; isLocal(current); hops++) {
      String pointer = quote(current.path(REF).asText());
      if (hops == MAX_HOPS) {
        throw new SyntaxException("the $ref " + pointer + " leads in a circle");
      }
      if (!(target(current) instanceof ObjectNode target)) {
        throw new SyntaxException("the $ref " + pointer + " must point at an object");
      }
      ObjectNode merged = JsonNodeFactory.instance.objectNode();
      merged.setAll((ObjectNode) current);
      merged.remove(REF);
      target.properties().forEach(entry -> merged.putIfAbsent(entry.getKey(), entry.getValue()));
      current = merged;
    }
    return current;
  }
}
