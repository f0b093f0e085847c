package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.modelcontextprotocol.modern.JsonRpc.JSONRPCNotification;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A JSON-RPC message for a client, ready to write. */
final class Frame {
  enum Kind {
    ANSWER,
    NOTICE,
    PROGRESS
  }

  static final String LIST_CHANGED = "notifications/tools/list_changed";
  static final Frame TOOLS_CHANGED = notice(LIST_CHANGED, Map.of());

  final Kind kind;
  final byte[] json;

  /** Zero unless it is an error. */
  final int errorCode;

  private Frame(Kind kind, byte[] json, int errorCode) {
    this.kind = kind;
    this.json = json;
    this.errorCode = errorCode;
  }

  static Frame result(Object id, Object result) {
    return new Frame(Kind.ANSWER, Json.bytes(JSONRPCResponse.result(id, result)), 0);
  }

  static Frame error(@Nullable Object id, int code, String message) {
    return error(id, new JSONRPCError(code, message));
  }

  static Frame error(@Nullable Object id, JSONRPCError error) {
    return new Frame(Kind.ANSWER, Json.bytes(JSONRPCResponse.error(id, error)), error.code());
  }

  static Frame notice(String method, Object params) {
    return new Frame(Kind.NOTICE, Json.bytes(new JSONRPCNotification(method, params)), 0);
  }

  static Frame progress(Object token, double value, ProgressNotification progress) {
    Map<String, Object> params = Json.copy(progress);
    params.put(MetaKeys.PROGRESS_TOKEN, token);
    params.put("progress", value);
    return new Frame(
        Kind.PROGRESS, Json.bytes(new JSONRPCNotification("notifications/progress", params)), 0);
  }

  static Frame batch(List<Frame> answers) {
    String array =
        answers.stream()
            .map(answer -> new String(answer.json, UTF_8))
            .collect(Collectors.joining(",", "[", "]"));
    return new Frame(Kind.ANSWER, array.getBytes(UTF_8), 0);
  }
}
