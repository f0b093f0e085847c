package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client's request, or its notification if there is no id. */
record Request(@Nullable Object id, String method, Map<String, Object> params) {

  /** Returns null for a value that is neither. The SDK's reader would log the whole message. */
  static @Nullable Request of(@Nullable Object message) {
    Map<String, Object> fields = Json.members(message);
    Object id = idOf(message);
    Object params = fields.get("params");
    return "2.0".equals(fields.get("jsonrpc"))
            && fields.get("method") instanceof String method
            && (id != null || !fields.containsKey("id"))
            && (params == null || params instanceof Map<?, ?>)
        ? new Request(id, method, Json.members(params))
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
  boolean isModern() {
    return meta().containsKey(MetaKeys.PROTOCOL_VERSION)
        || meta().containsKey(MetaKeys.CLIENT_CAPABILITIES)
        || method.equals("server/discover")
        || subscribes();
  }

  boolean subscribes() {
    return method.equals("subscriptions/listen");
  }

  Frame error(int code, String message) {
    return Frame.error(id, code, message);
  }
}
