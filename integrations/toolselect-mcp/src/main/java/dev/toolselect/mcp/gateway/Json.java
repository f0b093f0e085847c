package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON values as maps and lists, through the SDK's mapper. */
final class Json {
  private static final McpJsonMapper MAPPER = McpJsonDefaults.getMapper();

  /** The parser's other messages quote the input, so they are dropped. */
  private static final Pattern PAST_A_LIMIT =
      Pattern.compile("[A-Za-z ]+\\(\\d+\\) exceeds the maximum allowed \\(\\d+");

  private Json() {}

  /** Returns an object of these keys and values, in order, without those whose value is null. */
  static Map<String, Object> object(@Nullable Object... keysAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      Object value = keysAndValues[i + 1];
      if (value != null) {
        object.put(String.valueOf(keysAndValues[i]), value);
      }
    }
    return object;
  }

  /** Returns an object's members, and none for any other value. */
  @SuppressWarnings("unchecked") // JSON's keys are texts.
  static Map<String, Object> members(@Nullable Object value) {
    return value instanceof Map<?, ?> ? (Map<String, Object>) value : Map.of();
  }

  /** Returns a changeable copy of a map or of one of the SDK's values. */
  static Map<String, Object> copy(Object value) {
    return new LinkedHashMap<>(
        members(value instanceof Map<?, ?> ? value : MAPPER.convertValue(value, Object.class)));
  }

  /** Reads a client's message. */
  static Object message(byte[] json) throws Refusal {
    String fault = "is not JSON in UTF-8";
    try {
      Object value = MAPPER.readValue(json, Object.class);
      if (value != null) {
        return value;
      }
    } catch (IOException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        Matcher limit = PAST_A_LIMIT.matcher(String.valueOf(cause.getMessage()));
        fault = limit.lookingAt() ? "is past a limit: " + limit.group() + ")" : fault;
      }
    } catch (OutOfMemoryError e) { // Tiny values take twenty times their bytes, all free by now.
      fault = "does not fit in the gateway's heap";
    }
    throw new Refusal(400, Frame.error(null, ErrorCodes.PARSE_ERROR, "The message " + fault + "."));
  }

  /** Returns null for what is not JSON. */
  static @Nullable Object parse(byte[] json) {
    try {
      return message(json);
    } catch (Refusal e) {
      return null;
    }
  }

  /** Models often send an object or a list as a text that holds its JSON. */
  static @Nullable Object unquoted(@Nullable Object value) {
    if (!(value instanceof String text)) {
      return value;
    }
    return text.isBlank() || text.equals("null")
        ? null
        : Objects.requireNonNullElse(parse(text.getBytes(UTF_8)), text);
  }

  static byte[] bytes(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String text(Object value) {
    return new String(bytes(value), UTF_8);
  }
}
