package dev.toolselect.mcp.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.toolselect.core.format.FormatException;
import dev.toolselect.core.syntax.Document;
import dev.toolselect.core.syntax.DocumentParser;
import dev.toolselect.core.syntax.Fields;
import dev.toolselect.core.syntax.SyntaxException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One object of a config file. Its errors say where it is, and never quote a value.
 *
 * @param place such as {@code server "github": }, or empty at the top
 */
record ConfigSection(Document document, JsonNode node, String place) {
  /** Reads a file's top-level object. The charset is for a file that is not Unicode. */
  static ConfigSection read(Path file, Charset charset) throws IOException {
    try {
      Document document = DocumentParser.DEFAULT.withCharset(charset).read(file);
      List<JsonNode> values = document.values();
      if (values.size() > 1 || !values.get(0).isObject()) {
        throw document.error(values.get(values.size() - 1), "a config must be one object");
      }
      return new ConfigSection(document, values.get(0), "");
    } catch (SyntaxException e) {
      throw new FormatException(String.valueOf(e.getMessage()));
    }
  }

  /** Reads a file that a config refers to, with the same decoding and size limit. */
  static String readText(Path file, Charset charset) throws IOException {
    return DocumentParser.DEFAULT.withCharset(charset).readText(file);
  }

  static String quote(String key) {
    return SyntaxException.quote(key);
  }

  /** JSON has no comments, so people write keys such as "_note". */
  static boolean isComment(String key) {
    return Stream.of("_", "//", "#", "$", "x-").anyMatch(key::startsWith);
  }

  /** Returns the value under any of a key's spellings, or a missing node. Null counts as absent. */
  JsonNode get(String... spellings) {
    return checked("", () -> Fields.get(node, spellings));
  }

  boolean has(String key) {
    return node.hasNonNull(key);
  }

  String describeKeys() {
    return Fields.describeKeys(node);
  }

  /** Names the kind of a key's value, such as "a list". */
  String kindOf(String key) {
    return Fields.kind(get(key));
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
  ConfigSection section(String key) {
    return child(key, quote(key));
  }

  /** Returns the objects under a key by name, each known in errors as a {@code kind}. */
  Map<String, ConfigSection> entries(String key, String kind) {
    ConfigSection all = new ConfigSection(document, section(key).node, place);
    Map<String, ConfigSection> entries = new LinkedHashMap<>();
    for (String name : all.keys()) {
      if (name.isBlank()) {
        throw all.error(quote(key) + " has a blank name");
      }
      if (!isComment(name) || all.get(name).isObject()) {
        entries.put(name, all.child(name, kind + " " + quote(name)));
      }
    }
    return entries;
  }

  /** Returns the object under a key, or an empty one if the key holds anything else. */
  ConfigSection sectionIfAny(String key) {
    return get(key).isObject()
        ? section(key)
        : new ConfigSection(document, JsonNodeFactory.instance.objectNode(), place);
  }

  /** As {@link #entries}, but the key may also hold a list of objects that have a "name". */
  Map<String, ConfigSection> named(String key, String kind) {
    if (!get(key).isArray()) {
      return entries(key, kind);
    }
    Map<String, ConfigSection> entries = new LinkedHashMap<>();
    for (JsonNode item : get(key)) {
      ConfigSection at = new ConfigSection(document, item.isObject() ? item : node, place);
      String name = item.isObject() ? at.text("name").orElse("") : "";
      if (name.isBlank()) {
        throw at.error("each item of " + quote(key) + " must be an object with a \"name\"");
      }
      if (entries.put(name, at.as(kind, name)) != null) {
        throw at.error("two " + kind + "s are named " + quote(name));
      }
    }
    return entries;
  }

  /** Returns this object, known in errors as a {@code kind} of this name. */
  ConfigSection as(String kind, String name) {
    return new ConfigSection(document, node, kind + " " + quote(name) + ": ");
  }

  /** Returns a whole number from 1 to {@code most}. */
  Optional<Integer> count(String key, int most) {
    Optional<String> text = text(key);
    if (text.filter(t -> !t.matches("[1-9]\\d{0,9}") || Long.parseLong(t) > most).isPresent()) {
      throw error(quote(key) + " must be a whole number from 1 to " + most);
    }
    return text.map(Integer::valueOf);
  }

  /** Returns a problem's text with its place, for a warning. */
  String placed(String problem) {
    return String.valueOf(document.error(node, place + problem).getMessage());
  }

  /** Runs a step whose IllegalArgumentException holds no secret, and gives that a place. */
  <T> T checked(String label, Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw error(label + e.getMessage());
    }
  }

  FormatException error(String problem) {
    return new FormatException(placed(problem));
  }

  private ConfigSection child(String key, String label) {
    JsonNode value = get(key);
    if (!value.isObject() && !value.isMissingNode()) {
      throw error(label + " must be an object, but is " + kindOf(key));
    }
    JsonNode object = value.isObject() ? value : JsonNodeFactory.instance.objectNode();
    return new ConfigSection(document, object, place + label + ": ");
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
