package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A client's request, or its notification if there is no id. */
record ClientRequest(@Nullable Object id, String method, Map<String, Object> params) {
  /** The parser's other messages quote the input, so they are dropped. */
  private static final Pattern PAST_A_LIMIT =
      Pattern.compile("[A-Za-z ]+\\(\\d+\\) exceeds the maximum allowed \\(\\d+");

  /** Reads a client's message. */
  static Object parse(byte[] json) throws RefusedException {
    String fault = "is not JSON in UTF-8";
    try {
      Object value = Json.sdkRead(json);
      if (value != null) {
        return value;
      }
    } catch (IOException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        Matcher limit = PAST_A_LIMIT.matcher(String.valueOf(cause.getMessage()));
        fault = limit.lookingAt() ? "is past a limit: " + limit.group() + ")" : fault;
      }
    } catch (OutOfMemoryError e) { // Parsed values take up to 20 times their size; all freed now.
      fault = "does not fit in the gateway's heap";
    }
    throw new RefusedException(
        400, Frame.error(null, ErrorCodes.PARSE_ERROR, "The message " + fault + "."));
  }

  /** Returns null for a value that is neither. The SDK's reader would log the whole message. */
  static @Nullable ClientRequest of(@Nullable Object message) {
    Map<String, Object> fields = Json.members(message);
    Object id = idOf(message);
    Object params = fields.get("params");
    return "2.0".equals(fields.get("jsonrpc"))
            && fields.get("method") instanceof String method
            && (id != null || !fields.containsKey("id"))
            && (params == null || params instanceof Map<?, ?>)
        ? new ClientRequest(id, method, Json.members(params))
        : null;
  }

  static @Nullable Object idOf(@Nullable Object message) {
    Object id = Json.members(message).get("id");
    return id instanceof String || id instanceof Integer || id instanceof Long ? id : null;
  }

  Map<String, Object> meta() {
    return Json.members(params.get("_meta"));
  }

  /** Returns whether it has a method or a field that came with the protocol 2026-07-28. */
  boolean isStateless() {
    return meta().containsKey(MetaKeys.PROTOCOL_VERSION)
        || meta().containsKey(MetaKeys.CLIENT_CAPABILITIES)
        || method.equals("server/discover")
        || subscribes();
  }

  /** Returns whether its result may be {@code input_required}. */
  boolean takesInput() {
    return method.equals("tools/call")
        || method.equals("prompts/get")
        || method.equals("resources/read");
  }

  boolean subscribes() {
    return method.equals("subscriptions/listen");
  }

  Frame error(int code, String message) {
    return Frame.error(id, code, message);
  }

  Frame invalidParams(String message) {
    return error(ErrorCodes.INVALID_PARAMS, message);
  }
}
