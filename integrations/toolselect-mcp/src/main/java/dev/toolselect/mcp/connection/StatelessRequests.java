package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpHttp.Headers;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.ToolParamHeaderAnnotations;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** What the stateless protocol, 2026-07-28, wants with each request, in place of a handshake. */
final class StatelessRequests {
  static final String VERSION = "2026-07-28";

  private static final String PREFIX = "io.modelcontextprotocol/";
  private static final Pattern PLAIN = Pattern.compile("(?!=\\?base64\\?)[!-~]([ -~]*[!-~])?");

  private StatelessRequests() {}

  static Map<String, Object> envelope(Map<String, Object> clientInfo, Caller caller) {
    return Json.object(
        PREFIX + "protocolVersion",
        VERSION,
        PREFIX + "clientCapabilities",
        caller.capabilities(),
        PREFIX + "clientInfo",
        clientInfo,
        PREFIX + "logLevel",
        caller.logLevel());
  }

  /** Leaves out the keys that describe the caller's own connection, and not the call. */
  static Map<String, Object> passedOn(Map<String, Object> meta) {
    Map<String, Object> kept = new LinkedHashMap<>(meta);
    kept.keySet().removeIf(key -> key.equals("progressToken") || key.startsWith(PREFIX));
    return kept;
  }

  /** Returns the HTTP headers that repeat a call's name and its x-mcp-header arguments. */
  static Map<String, String> headers(Connection.Call call) {
    Map<String, String> headers = new HashMap<>();
    if (call.params().containsKey("name") || call.params().containsKey("uri")) {
      headers.put(Headers.MCP_NAME, encoded(call.name()));
    }
    if (!call.method().equals("tools/call")) {
      return headers;
    }
    for (var marked : headerAnnotations(call.name(), call.schema()).valid()) {
      Object value = call.arguments();
      for (String key : marked.path()) {
        value = Json.members(value).get(key);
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
  static ListedTools withValidHeaders(ListedTools listing) {
    List<Tool> kept = new ArrayList<>(listing.tools());
    String problem = "lists a tool with an invalid x-mcp-header, which is left out";
    boolean dropped =
        kept.removeIf(tool -> !headerAnnotations(tool.name(), tool.inputSchema()).isValid());
    return dropped ? new ListedTools(List.copyOf(kept), Optional.of(problem)) : listing;
  }

  private static ToolParamHeaderAnnotations headerAnnotations(
      String name, Map<String, Object> schema) {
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
