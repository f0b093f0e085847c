package dev.toolselect.onnx;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object whose accessors throw {@link IllegalArgumentException} naming a field that is
 * missing or of the wrong type. A null counts as missing.
 */
final class JsonObject {
  private final Map<String, Object> fields = new HashMap<>();

  private JsonObject() {}

  /** Hands a file's object to {@code reader}, and names the file in what either of them throws. */
  static <T> T read(Path file, Function<JsonObject, T> reader) throws IOException {
    return naming(file, bytes -> reader.apply(parse(bytes)));
  }

  /** As {@link #read}, for a file that holds an array of objects. */
  static <T> List<T> readEach(Path file, Function<JsonObject, T> reader) throws IOException {
    return naming(
        file,
        bytes -> {
          JsonObject holder = new JsonObject();
          holder.fields.put("[]", parse(bytes, JsonToken.START_ARRAY, "array"));
          return holder.list("[]", JsonObject.class).stream().map(reader).toList();
        });
  }

  private static <T> T naming(Path file, Function<byte[], T> reader) throws IOException {
    try {
      return reader.apply(Files.readAllBytes(file));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot use " + file + ": " + e.getMessage(), e);
    }
  }

  /** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
  static JsonObject parse(byte[] bytes) {
    return (JsonObject) parse(bytes, JsonToken.START_OBJECT, "object");
  }

  private static Object parse(byte[] bytes, JsonToken start, String kind) {
    CharBuffer text = decode(bytes);
    // A vocabulary's names occur once each, so a symbol table would only cost time.
    JsonFactory factory =
        JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();
    try (JsonParser parser =
        factory.createParser(text.array(), text.position(), text.remaining())) {
      if (parser.nextToken() != start) {
        throw new IllegalArgumentException("it does not hold a JSON " + kind);
      }
      Object root = readValue(parser);
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("more follows its JSON " + kind);
      }
      return root;
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String line = at == null ? "" : " at line " + at.getLineNr();
      throw new IllegalArgumentException(
          "it is not valid JSON" + line + ": " + e.getOriginalMessage(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  // Jackson's own detection would replace bad bytes, and so silently change the vocabulary.
  static CharBuffer decode(byte[] bytes) {
    Charset charset = UTF_8;
    if (bytes.length >= 2 && (bytes[0] == (byte) 0xFE || bytes[0] == 0)) {
      charset = UTF_16BE;
    } else if (bytes.length >= 2 && (bytes[0] == (byte) 0xFF || bytes[1] == 0)) {
      charset = UTF_16LE;
    }
    ByteBuffer input = ByteBuffer.wrap(bytes);
    try {
      CharBuffer text = charset.newDecoder().decode(input);
      return text.hasRemaining() && text.get(0) == 0xFEFF ? text.position(1) : text;
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(
          "it is not valid " + charset + " at byte " + input.position() + "; save it as UTF-8", e);
    }
  }

  private static JsonObject readObject(JsonParser parser) throws IOException {
    JsonObject object = new JsonObject();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      if (parser.nextToken() != JsonToken.VALUE_NULL) {
        object.fields.put(name, readValue(parser));
      }
    }
    return object;
  }

  private static Object readValue(JsonParser parser) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isNumeric()) {
      return parser.getNumberValue();
    } else if (token.isBoolean()) {
      return parser.getBooleanValue();
    } else if (token == JsonToken.START_OBJECT) {
      return readObject(parser);
    } else if (token == JsonToken.START_ARRAY) {
      List<Object> values = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        values.add(readValue(parser));
      }
      return values;
    }
    return token == JsonToken.VALUE_NULL ? token : parser.getText();
  }

  Set<String> names() {
    return fields.keySet();
  }

  boolean has(String name) {
    return fields.containsKey(name);
  }

  JsonObject object(String name) {
    return as(JsonObject.class, name, fields.get(name));
  }

  /** Returns the object at the end of some names, or an empty one if any is missing. */
  JsonObject within(String... names) {
    JsonObject inner = this;
    for (String name : names) {
      inner = inner.has(name) ? inner.object(name) : new JsonObject();
    }
    return inner;
  }

  /** Throws if a field is there with any value but the one that is supported. */
  void expect(String name, String supported) {
    if (!string(name, supported).equals(supported)) {
      throw new IllegalArgumentException(
          "its %s is %s, but must be %s".formatted(name, string(name), supported));
    }
  }

  String string(String name) {
    return as(String.class, name, fields.get(name));
  }

  String string(String name, String whenMissing) {
    return has(name) ? string(name) : whenMissing;
  }

  /** Reads a list of strings, or a single one. */
  List<String> strings(String name) {
    return fields.get(name) instanceof String only ? List.of(only) : list(name, String.class);
  }

  double number(String name) {
    return as(Number.class, name, fields.get(name)).doubleValue();
  }

  int integer(String name) {
    return as(Integer.class, name, fields.get(name));
  }

  boolean flag(String name, boolean whenMissing) {
    return as(Boolean.class, name, fields.getOrDefault(name, whenMissing));
  }

  <T> List<T> list(String name, Class<T> elementType) {
    List<T> elements = new ArrayList<>();
    for (Object element : as(List.class, name, fields.get(name))) {
      elements.add(as(elementType, name, element));
    }
    return elements;
  }

  private static <T> T as(Class<T> type, String name, @Nullable Object value) {
    if (value == null) {
      throw new IllegalArgumentException("the field \"" + name + "\" is missing");
    }
    if (!type.isInstance(value)) {
      throw new IllegalArgumentException(
          "the field \"" + name + "\" holds a value that is no " + type.getSimpleName());
    }
    return type.cast(value);
  }
}
