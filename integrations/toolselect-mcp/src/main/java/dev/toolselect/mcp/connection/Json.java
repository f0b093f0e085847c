package dev.toolselect.mcp.connection;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** JSON as maps and lists. Unlike the SDK's mapper, it keeps every digit and reads long texts. */
public final class Json {
  private static final int MAX_DEPTH = 1_000;
  private static final int MAX_DIGITS = 1_000;
  private static final int MAX_KEY = 50_000;

  static final String LIMITS =
      "nested over %s deep, or with a number of over %s digits or a key of over %s characters"
          .formatted(MAX_DEPTH, MAX_DIGITS, MAX_KEY);

  private static final JsonMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxStringLength(Integer.MAX_VALUE)
                          .maxNestingDepth(MAX_DEPTH)
                          .maxNumberLength(MAX_DIGITS)
                          .maxNameLength(MAX_KEY)
                          .build())
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS) // Python writes NaN.
                  .build())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  private Json() {}

  /** Parses a text. */
  public static @Nullable Object read(String text) throws JsonProcessingException {
    return MAPPER.readValue(text, Object.class);
  }

  /** Writes a value on one line, in UTF-8. */
  public static byte[] bytes(Object value) throws JsonProcessingException {
    return MAPPER.writeValueAsBytes(value);
  }

  /** Writes a value that is known to be JSON. */
  public static String text(@Nullable Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a value as another type, unless it does not fit. */
  public static <T> Optional<T> as(Class<T> type, @Nullable Object value) {
    try {
      return Optional.ofNullable(MAPPER.convertValue(value, type));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Returns a parsed value if it is an object, or else an empty one. */
  @SuppressWarnings("unchecked") // JSON's keys are texts.
  public static Map<String, Object> object(@Nullable Object value) {
    return value instanceof Map<?, ?> map ? (Map<String, Object>) map : Map.of();
  }

  /** Returns one of the SDK's values as the object that it is on the wire. */
  static Map<String, Object> objectOf(@Nullable Object value) {
    return object(as(Map.class, value).orElse(null));
  }
}
