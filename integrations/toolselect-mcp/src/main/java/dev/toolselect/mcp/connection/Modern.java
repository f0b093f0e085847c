package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.modelcontextprotocol.modern.McpHttp.Headers;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.ToolParamHeaderAnnotations;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** What the modern protocol wants with each request, in place of a handshake. */
final class Modern {
  static final String VERSION = "2026-07-28";

  private static final String PREFIX = "io.modelcontextprotocol/";
  private static final Pattern PLAIN = Pattern.compile("(?!=\\?base64\\?)[!-~]([ -~]*[!-~])?");

  private Modern() {}

  static Map<String, Object> envelope(Map<String, Object> clientInfo) {
    return Map.of(
        PREFIX + "protocolVersion", VERSION,
        PREFIX + "clientCapabilities", Map.of(),
        PREFIX + "clientInfo", clientInfo);
  }

  /** Leaves out the keys that describe the caller's own connection, and not the call. */
  static Map<String, Object> passedOn(Map<String, Object> meta) {
    Map<String, Object> kept = new LinkedHashMap<>(meta);
    kept.keySet().removeIf(key -> key.equals("progressToken") || key.startsWith(PREFIX));
    return kept;
  }

  /**
   * Returns the HTTP headers that repeat a call's name, and the arguments that its schema marks.
   */
  static Map<String, String> headers(Connection.Call call) {
    Map<String, String> headers = new HashMap<>();
    headers.put(Headers.MCP_NAME, encoded(call.name()));
    for (var marked : marks(call.name(), call.schema()).valid()) {
      Object value = call.arguments();
      for (String key : marked.path()) {
        value = Json.object(value).get(key);
      }
      if (value instanceof Number number && number.doubleValue() == (double) number.longValue()) {
        value = number.longValue();
      }
      if (value != null && !(value instanceof Map) && !(value instanceof List)) {
        headers.put(Headers.MCP_PARAM_PREFIX + marked.name(), encoded(value.toString()));
      }
    }
    return headers;
  }

  /** On HTTP, a client must not use a tool whose schema marks an argument against the rules. */
  static Listing withoutBadMarks(Listing listing) {
    var kept =
        listing.tools().stream()
            .filter(tool -> marks(tool.name(), tool.inputSchema()).isValid())
            .toList();
    return kept.size() == listing.tools().size()
        ? listing
        : new Listing(
            kept, Optional.of("lists a tool with an invalid x-mcp-header, which is left out"));
  }

  /** Returns a result that is final. Any type but this one would need an extension. */
  static Map<String, Object> complete(Map<String, Object> result) throws Failure {
    if (!Objects.requireNonNullElse(result.get("resultType"), "complete").equals("complete")) {
      throw new Failure("answered with a resultType that is unknown or out of place");
    }
    return result;
  }

  private static ToolParamHeaderAnnotations marks(String name, Map<String, Object> schema) {
    return ToolParamHeaderAnnotations.parse(
        new McpSchema.Tool(name, null, null, schema, null, null, null, null));
  }

  private static String encoded(String value) {
    return PLAIN.matcher(value).matches()
        ? value
        : Headers.BASE64_VALUE_PREFIX
            + Base64.getEncoder().encodeToString(value.getBytes(UTF_8))
            + Headers.BASE64_VALUE_SUFFIX;
  }
}
