package dev.toolselect.mcp.gateway;

import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the protocol 2026-07-28 does differently: it has no handshake and no sessions. */
final class Modern {
  static final String VERSION = McpSchema.LATEST_PROTOCOL_VERSION;

  private static final int MAX_SUBSCRIPTIONS = 16;
  private static final String TOOLS_CHANGED = "toolsListChanged";

  private Modern() {}

  /** Returns the error for a request whose {@code _meta} cannot be served, or null. */
  static @Nullable Frame refusal(Request request) {
    if (!(request.meta().get(MetaKeys.PROTOCOL_VERSION) instanceof String version)) {
      return lacking(request, MetaKeys.PROTOCOL_VERSION);
    }
    if (!VERSION.equals(version)) {
      return Frame.error(
          request.id(),
          new JSONRPCError(
              ErrorCodes.UNSUPPORTED_PROTOCOL_VERSION,
              "Unsupported protocol version",
              new McpSchema.UnsupportedProtocolVersionData(List.of(VERSION), version)));
    }
    return request.meta().get(MetaKeys.CLIENT_CAPABILITIES) instanceof Map<?, ?>
        ? null
        : lacking(request, MetaKeys.CLIENT_CAPABILITIES);
  }

  static Frame lacking(Request request, String key) {
    return request.error(ErrorCodes.INVALID_PARAMS, "_meta must have " + key + ".");
  }

  static Frame result(Object id, Object result) {
    Map<String, Object> fields = Json.copy(result);
    Map<String, Object> meta = Json.copy(Json.members(fields.get("_meta")));
    meta.put(MetaKeys.SERVER_INFO, Protocol.SERVER_INFO);
    fields.put("resultType", "complete");
    fields.put("_meta", meta);
    return Frame.result(id, fields);
  }

  /** The catalog can change at any time, so nothing is promised to stay fresh. */
  static Frame cacheable(Object id, Map<String, Object> result) {
    Map<String, Object> fields = Json.copy(result);
    fields.put("ttlMs", 0);
    fields.put("cacheScope", "private");
    return result(id, fields);
  }

  static Frame discovered(Object id) {
    return cacheable(
        id,
        Json.object("supportedVersions", List.of(VERSION), "capabilities", Protocol.CAPABILITIES));
  }

  /** Keeps the reply open for changes of the tool list, until the client cancels or closes. */
  static void listen(Object id, Request request, Service service, Client client, Reply reply) {
    if (!(request.params().get("notifications") instanceof Map<?, ?> wanted)) {
      reply.finish(request.error(ErrorCodes.INVALID_PARAMS, "params.notifications is required."));
      return;
    }
    Map<String, Object> meta = Map.of(MetaKeys.SUBSCRIPTION_ID, id);
    ListWatch watch = service.sharedList();
    Consumer<Boolean> end =
        answer -> {
          service.watches.remove(watch);
          reply.finish(answer ? result(id, Map.of("_meta", meta)) : null);
        };
    if (client.subscriptions.size() >= MAX_SUBSCRIPTIONS
        || client.subscriptions.putIfAbsent(id, end) != null) {
      String rule = "A client has at most %s subscriptions, each with its own id.";
      reply.finish(request.error(ErrorCodes.INVALID_REQUEST, rule.formatted(MAX_SUBSCRIPTIONS)));
      return;
    }
    boolean tools = Boolean.TRUE.equals(wanted.get(TOOLS_CHANGED));
    if (tools) {
      service.watches.add(watch);
      watch.list();
    }
    reply.send(
        Frame.notice(
            McpSchema.METHOD_NOTIFICATION_SUBSCRIPTIONS_ACKNOWLEDGED,
            Json.object(
                "notifications", tools ? Map.of(TOOLS_CHANGED, true) : Map.of(), "_meta", meta)));
    Frame changed = Frame.notice(Frame.LIST_CHANGED, Map.of("_meta", meta));
    watch.listen(() -> reply.send(changed));
  }
}
