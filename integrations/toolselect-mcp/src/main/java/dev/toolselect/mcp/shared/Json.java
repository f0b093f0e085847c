package dev.toolselect.mcp.shared;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.json.McpJsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * JSON as maps and lists. Servers' messages use a mapper that keeps every digit and reads long
 * texts. Clients' messages are read with {@link ExactNumbers}, and written by the SDK's mapper,
 * which takes any value of an application's tool.
 */
public final class Json {
  private static final int MAX_DEPTH = 1_000;
  private static final int MAX_CLIENT_DEPTH = 500;
  private static final int MAX_DIGITS = 1_000;
  private static final int MAX_KEY = 50_000;

  /** About what a parsed object, or one of its entries, takes. */
  private static final int BYTES_PER_VALUE = 48;

  public static final String LIMITS =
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

  private static final JsonMapper CLIENT_MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxStringLength(Integer.MAX_VALUE)
                          .maxNestingDepth(MAX_CLIENT_DEPTH)
                          .build())
                  .build())
          .addModule(new SimpleModule().addDeserializer(Number.class, new ExactNumbers()))
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private static final McpJsonMapper SDK_MAPPER = McpJsonDefaults.getMapper();

  private Json() {}

  public static @Nullable Object read(String text) throws JsonProcessingException {
    checkRoom(text.length(), text::charAt);
    return MAPPER.readValue(text, Object.class);
  }

  /** Rejects a huge message before parsing, since a full heap could fail any application thread. */
  private static void checkRoom(int length, IntUnaryOperator characters) {
    long room = Runtime.getRuntime().maxMemory() / 2 / BYTES_PER_VALUE;
    boolean quoted = false;
    for (int i = 0; i < length && length - i > room; i++) {
      int c = characters.applyAsInt(i);
      i += c == '\\' ? 1 : 0;
      quoted ^= c == '"';
      if (!quoted && (c == ',' || c == '{' || c == '[') && --room < 0) {
        throw new OutOfMemoryError("the message's values would take over half of the heap");
      }
    }
  }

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
  public static Map<String, Object> members(@Nullable Object value) {
    return value instanceof Map<?, ?> map ? (Map<String, Object>) map : Map.of();
  }

  /** Returns a parsed value if it is a list, or else a list of that value, if there is one. */
  public static List<?> items(@Nullable Object value) {
    return value instanceof List<?> list ? list : Stream.ofNullable(value).toList();
  }

  /** Returns an object of these keys and values, in order, without those whose value is null. */
  public static Map<String, Object> object(@Nullable Object... keysAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      Object value = keysAndValues[i + 1];
      if (value != null) {
        object.put(String.valueOf(keysAndValues[i]), value);
      }
    }
    return object;
  }

  /** Returns a changeable copy of a map or of one of the SDK's values, and of null an empty one. */
  public static Map<String, Object> copy(@Nullable Object value) {
    boolean plain = value == null || value instanceof Map;
    return new LinkedHashMap<>(
        members(plain ? value : SDK_MAPPER.convertValue(value, Object.class)));
  }

  public static @Nullable Object sdkRead(byte[] json) throws IOException {
    checkRoom(json.length, i -> json[i]);
    return CLIENT_MAPPER.readValue(json, Object.class);
  }

  /** Parses a text that holds JSON, as models often send for an object, and leaves all else. */
  public static @Nullable Object unquoted(@Nullable Object value) {
    if (!(value instanceof String text)) {
      return value;
    }
    try {
      return text.isBlank() ? null : sdkRead(text.getBytes(UTF_8));
    } catch (IOException | OutOfMemoryError e) {
      return value;
    }
  }

  public static byte[] sdkBytes(Object value) {
    try {
      return SDK_MAPPER.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String sdkText(Object value) {
    return new String(sdkBytes(value), UTF_8);
  }
}
