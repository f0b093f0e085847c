package dev.toolselect.onnx;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object whose accessors throw {@link IllegalArgumentException} naming a field that is
 * missing or of the wrong type. A null counts as missing.
 */
final class JsonObject {
  // A vocabulary's names occur once each, so a symbol table would only cost time.
  private static final ObjectMapper JSON =
      new ObjectMapper(
              JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final Map<String, Object> fields;

  @SuppressWarnings("unchecked") // JSON's keys are texts.
  private JsonObject(Map<?, ?> fields) {
    this.fields = (Map<String, Object>) fields;
    this.fields.values().removeIf(Objects::isNull);
  }

  /** Hands a file's object to {@code reader}, and names the file in what either of them throws. */
  static <T> T read(Path file, Function<JsonObject, T> reader) throws IOException {
    return naming(file, bytes -> reader.apply(parse(bytes)));
  }

  /** As {@link #read}, for a file that holds an array of objects. */
  static <T> List<T> readEach(Path file, Function<JsonObject, T> reader) throws IOException {
    return naming(
        file,
        bytes ->
            elements(JsonObject.class, "[]", parse(bytes, List.class, "array")).stream()
                .map(reader)
                .toList());
  }

  private static <T> T naming(Path file, Function<byte[], T> reader) throws IOException {
    try {
      return reader.apply(Files.readAllBytes(file));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Cannot use " + file + ": " + e.getMessage(), e);
    }
  }

  static JsonObject parse(byte[] bytes) {
    return new JsonObject(parse(bytes, Map.class, "object"));
  }

  private static <T> T parse(byte[] bytes, Class<T> type, String kind) {
    String text = decode(bytes);
    try {
      Object root = text.isBlank() ? null : JSON.readValue(text, Object.class);
      if (!type.isInstance(root)) {
        throw new IllegalArgumentException("it does not hold a JSON " + kind);
      }
      return type.cast(root);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String line = at == null ? "" : " at line " + at.getLineNr();
      throw new IllegalArgumentException(
          "it is not valid JSON" + line + ": " + e.getOriginalMessage(), e);
    }
  }

  /**
   * Decodes any Unicode encoding strictly, since a replaced byte would silently change the
   * vocabulary.
   */
  static String decode(byte[] bytes) {
    IOContext context =
        new IOContext(
            StreamReadConstraints.defaults(),
            StreamWriteConstraints.defaults(),
            ErrorReportConfiguration.defaults(),
            new BufferRecycler(),
            ContentReference.redacted(),
            false);
    ByteBuffer input = ByteBuffer.wrap(bytes);
    try {
      String name =
          new ByteSourceJsonBootstrapper(context, bytes, 0, bytes.length)
              .detectEncoding()
              .getJavaName();
      return Charset.forName(name)
          .newDecoder()
          .decode(input)
          .toString()
          .replaceFirst("^\uFEFF", "");
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "it is not valid Unicode at byte " + input.position() + "; save it as UTF-8", e);
    }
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
      inner = inner.has(name) ? inner.object(name) : new JsonObject(new HashMap<>());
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
    return elements(elementType, name, as(List.class, name, fields.get(name)));
  }

  private static <T> List<T> elements(Class<T> type, String name, List<?> values) {
    return values.stream()
        .map(value -> as(type, name, value == null ? JsonToken.VALUE_NULL : value))
        .toList();
  }

  private static <T> T as(Class<T> type, String name, @Nullable Object value) {
    if (value == null) {
      throw new IllegalArgumentException("the field \"" + name + "\" is missing");
    }
    if (type == JsonObject.class && value instanceof Map<?, ?> object) {
      return type.cast(new JsonObject(object));
    }
    if (!type.isInstance(value)) {
      throw new IllegalArgumentException(
          "the field \"" + name + "\" holds a value that is no " + type.getSimpleName());
    }
    return type.cast(value);
  }
}
