package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCNotification;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A JSON-RPC message for a client, ready to write. The code is zero unless it is an error. */
@SuppressWarnings("ArrayRecordComponent") // Frames are compared only to find a resent instance.
record Frame(Frame.Kind kind, byte[] json, int errorCode) {
  enum Kind {
    ANSWER,
    NOTICE,
    PROGRESS
  }

  static final String LIST_CHANGED = "notifications/tools/list_changed";
  static final Frame TOOLS_CHANGED = notice(LIST_CHANGED, Map.of());

  static Frame result(Object id, Object result) {
    return new Frame(Kind.ANSWER, Json.sdkBytes(JSONRPCResponse.result(id, result)), 0);
  }

  static Frame error(@Nullable Object id, int code, String message) {
    return error(id, new JSONRPCError(code, message));
  }

  static Frame error(@Nullable Object id, JSONRPCError error) {
    return new Frame(Kind.ANSWER, Json.sdkBytes(JSONRPCResponse.error(id, error)), error.code());
  }

  /** Takes a {@code result} or an {@code error}. */
  static Frame answer(Object id, Map<String, Object> answer) {
    Map<String, Object> message = Json.object("jsonrpc", "2.0", "id", id);
    message.putAll(answer);
    Object code = Json.members(answer.get("error")).get("code");
    return new Frame(
        Kind.ANSWER, Json.sdkBytes(message), code instanceof Integer known ? known : 0);
  }

  static Frame request(Object id, String method, Object params) {
    Object message = Json.object("jsonrpc", "2.0", "id", id, "method", method, "params", params);
    return new Frame(Kind.NOTICE, Json.sdkBytes(message), 0);
  }

  static Frame notice(String method, Object params) {
    return new Frame(Kind.NOTICE, Json.sdkBytes(new JSONRPCNotification(method, params)), 0);
  }

  static Frame progress(Object token, double value, ProgressNotification progress) {
    Map<String, Object> params = Json.copy(progress);
    params.put(MetaKeys.PROGRESS_TOKEN, token);
    params.put("progress", value);
    return new Frame(Kind.PROGRESS, notice("notifications/progress", params).json(), 0);
  }

  static Frame batch(List<Frame> answers) {
    StringJoiner array = new StringJoiner(",", "[", "]");
    answers.forEach(answer -> array.add(new String(answer.json(), UTF_8)));
    return new Frame(Kind.ANSWER, array.toString().getBytes(UTF_8), 0);
  }
}
