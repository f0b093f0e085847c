package dev.toolselect.core.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;

/** JSON, with comments and trailing commas. JSON Lines is the same with several values. */
final class JsonSyntax {
  /** Jackson's limits are lifted: ours come first, and their messages name our settings. */
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private final String text;
  private final JsonParser parser;
  private final DocumentBuilder builder;

  private JsonSyntax(String text, JsonParser parser, DocumentBuilder builder) {
    this.text = text;
    this.parser = parser;
    this.builder = builder;
  }

  static Document parse(String text, DocumentBuilder builder) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      return new JsonSyntax(text, parser, builder).document();
    } catch (IOException e) {
      throw new UncheckedIOException("reading from a string failed", e);
    }
  }

  private Document document() throws IOException {
    int start = 0;
    try {
      while (parser.nextToken() != null) {
        start = line();
        builder.add(value(1), start);
        start = 0;
      }
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation() == null ? parser.currentLocation() : e.getLocation();
      // A line of JSON Lines that was cut short shows only at the start of a later line.
      String within =
          start > 0 && start < at.getLineNr() && at.getColumnNr() == 1
              ? ", in the value that starts on line " + start
              : "";
      throw builder.error(
          at.getLineNr(),
          "invalid JSON at column "
              + at.getColumnNr()
              + within
              + ": "
              + cause(e, (int) at.getCharOffset()));
    }
    return builder.build();
  }

  private JsonNode value(int depth) throws IOException {
    return switch (parser.currentToken()) {
      case START_OBJECT -> object(depth);
      case START_ARRAY -> array(depth);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> builder.number(parser.getText(), line());
      case VALUE_TRUE, VALUE_FALSE -> BooleanNode.valueOf(parser.getBooleanValue());
      case VALUE_NULL -> NullNode.getInstance();
      default -> TextNode.valueOf(parser.getText());
    };
  }

  private ObjectNode object(int depth) throws IOException {
    ObjectNode object = builder.object(line(), depth);
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String key = parser.currentName();
      builder.checkNewKey(object, key, line());
      parser.nextToken();
      object.set(key, value(depth + 1));
    }
    return object;
  }

  private ArrayNode array(int depth) throws IOException {
    ArrayNode array = builder.array(line(), depth);
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      array.add(value(depth + 1));
    }
    return array;
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }

  /**
   * Jackson's own message quotes the content, which may be a secret, so this goes by where it
   * stopped.
   */
  private String cause(JsonProcessingException e, int offset) {
    if (e instanceof JsonEOFException || offset < 0 || offset >= text.stripTrailing().length()) {
      return "it ends too early; the file is cut short, or a quote or bracket is not closed";
    }
    char c = text.charAt(offset);
    String found =
        Character.isLetterOrDigit(c)
            ? "word there"
            : c > ' ' && c < 0x7F
                ? "character " + c
                : String.format(
                    Locale.ROOT, "character U+%04X (%s)", (int) c, Character.getName(c));
    return "it goes wrong at or just before the "
        + found
        + "; check commas, colons and brackets, put text in double quotes, and write a backslash as \\\\";
  }
}
