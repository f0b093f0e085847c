package dev.toolselect.mcp.config;

import static dev.toolselect.core.syntax.SyntaxException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One object of the file. Its errors say where it is, and never quote a value.
 *
 * @param place such as {@code server "github": }, or empty at the top
 */
record Section(Document document, JsonNode node, String place) {

  /** Returns the value under any of a key's spellings, or a missing node. Null counts as absent. */
  JsonNode get(String... spellings) {
    return checked("", () -> Fields.get(node, spellings));
  }

  boolean has(String key) {
    return node.hasNonNull(key);
  }

  boolean mentions(String key) {
    return node.has(key);
  }

  List<String> keys() {
    return node.properties().stream().map(Map.Entry::getKey).toList();
  }

  Optional<String> text(String key) {
    return has(key) ? Optional.of(scalar(quote(key), get(key))) : Optional.empty();
  }

  /** Returns a list's texts. A single text counts as a list of one. */
  List<String> texts(String key) {
    List<String> texts = new ArrayList<>();
    Fields.items(get(key)).forEach(item -> texts.add(scalar("an item of " + quote(key), item)));
    return texts;
  }

  boolean flag(String key, boolean absent) {
    return switch (text(key).orElse(String.valueOf(absent))) {
      case "true" -> true;
      case "false" -> false;
      default -> throw error(quote(key) + " must be true or false");
    };
  }

  /** Returns the object under a key, empty if absent. */
  Section section(String key) {
    return child(key, quote(key));
  }

  /** Returns the objects under a key by name, each known in errors as a {@code kind}. */
  Map<String, Section> entries(String key, String kind) {
    Section all = new Section(document, section(key).node, place);
    Map<String, Section> entries = new LinkedHashMap<>();
    for (String name : all.keys()) {
      if (name.isBlank()) {
        throw all.error(quote(key) + " has a blank name");
      }
      // JSON's stand-ins for comments.
      if (!Keys.isComment(name) || all.get(name).isObject()) {
        entries.put(name, all.child(name, kind + " " + quote(name)));
      }
    }
    return entries;
  }

  /** Runs a step whose IllegalArgumentException holds no secret, and gives that a place. */
  <T> T checked(String label, Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw error(label + e.getMessage());
    }
  }

  SyntaxException error(String problem) {
    return document.error(node, place + problem);
  }

  private Section child(String key, String label) {
    JsonNode value = get(key);
    if (!value.isObject() && !value.isMissingNode()) {
      throw error(label + " must be an object, but is " + Fields.kind(value));
    }
    JsonNode object = value.isObject() ? value : JsonNodeFactory.instance.objectNode();
    return new Section(document, object, place + label + ": ");
  }

  private String scalar(String label, JsonNode value) {
    if (value.isContainerNode() || value.isNull()) {
      throw error(label + " must be text, but is " + Fields.kind(value));
    }
    // An unquoted token such as 0x1f... or 12e34 is a number to YAML, and has lost its spelling.
    if (value.isBigInteger() || (value.isNumber() && value.asText().contains("E"))) {
      throw error(label + " reads as a very large or small number; put it in quotes");
    }
    return value.asText();
  }
}
