package dev.toolselect.core.syntax;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.List;

/**
 * Typed reading of an object's keys. A null counts as absent, since SDKs write one for every unset
 * field. A value of the wrong kind throws a {@link SyntaxException} that has no location yet.
 */
public final class Fields {
  private Fields() {}

  /** Returns the value under any of a key's spellings, or a missing node. */
  public static JsonNode get(JsonNode object, String... spellings) {
    String found = null;
    for (String key : spellings) {
      if (object.hasNonNull(key)) {
        if (found != null && !object.get(found).equals(object.get(key))) {
          throw new SyntaxException(quote(found) + " and " + quote(key) + " differ; keep one");
        }
        found = key;
      }
    }
    return found == null ? MissingNode.getInstance() : object.get(found);
  }

  /** Returns a text, or "" if absent. Numbers and booleans count, since YAML needs no quotes. */
  public static String text(JsonNode object, String key) {
    JsonNode value = get(object, key);
    if (value.isContainerNode()) {
      throw wrongKind(key, "text", value);
    }
    return value.asText();
  }

  /** Returns a list of texts, empty if absent. A single text counts as a list of one. */
  public static List<String> texts(JsonNode object, String... spellings) {
    List<String> texts = new ArrayList<>();
    for (JsonNode item : items(get(object, spellings))) {
      if (item.isContainerNode() || item.isNull()) {
        throw new SyntaxException(
            quote(spellings[0]) + " must be a list of texts, but holds " + kind(item));
      }
      texts.add(item.asText());
    }
    return texts;
  }

  /** As {@link #texts}, for tool names: stripped of surrounding spaces, and without blank ones. */
  public static List<String> names(JsonNode object, String key) {
    return texts(object, key).stream().map(String::strip).filter(name -> !name.isEmpty()).toList();
  }

  /** Returns a list's items, none for a missing node, and any other value as the only item. */
  public static List<JsonNode> items(JsonNode value) {
    return value.isArray() || value.isMissingNode() ? value.valueStream().toList() : List.of(value);
  }

  /** Returns an exception for a key whose value is not what it must be. */
  public static SyntaxException wrongKind(String key, String expected, JsonNode value) {
    return new SyntaxException(quote(key) + " must be " + expected + ", but is " + kind(value));
  }

  /** Names a value's kind, for messages that must not quote it. */
  public static String kind(JsonNode value) {
    return switch (value.getNodeType()) {
      case OBJECT -> "an object";
      case ARRAY -> "a list";
      case NUMBER -> "a number";
      case BOOLEAN -> "a boolean";
      case STRING -> "text";
      default -> "null";
    };
  }

  /** Lists an object's first few keys, to show what was found in place of what was expected. */
  public static String describeKeys(JsonNode object) {
    int shown = 6;
    List<String> keys =
        object.properties().stream().limit(shown).map(e -> quote(e.getKey())).toList();
    return keys.isEmpty()
        ? "it is empty"
        : "it has " + String.join(", ", keys) + (object.size() > shown ? " and more" : "");
  }
}
