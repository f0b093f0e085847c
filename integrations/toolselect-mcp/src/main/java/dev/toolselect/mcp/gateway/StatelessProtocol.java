package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.JsonRpc.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the protocol 2026-07-28 does differently: it has no handshake and no sessions. */
final class StatelessProtocol {
  static final String VERSION = McpSchema.LATEST_PROTOCOL_VERSION;

  private static final int MAX_SUBSCRIPTIONS = 16;
  private static final String TOOLS_CHANGED = "toolsListChanged";

  private StatelessProtocol() {}

  /** Returns the error for a request whose {@code _meta} cannot be served, or null. */
  static @Nullable Frame refusal(ClientRequest request) {
    if (!(request.meta().get(MetaKeys.PROTOCOL_VERSION) instanceof String version)) {
      return lacking(request, MetaKeys.PROTOCOL_VERSION);
    }
    if (!VERSION.equals(version)) {
      var data = new McpSchema.UnsupportedProtocolVersionData(List.of(VERSION), version);
      int code = ErrorCodes.UNSUPPORTED_PROTOCOL_VERSION;
      return Frame.error(
          request.id(), new JSONRPCError(code, "Unsupported protocol version", data));
    }
    return request.meta().get(MetaKeys.CLIENT_CAPABILITIES) instanceof Map<?, ?>
        ? null
        : lacking(request, MetaKeys.CLIENT_CAPABILITIES);
  }

  static Frame lacking(ClientRequest request, String key) {
    return request.invalidParams("_meta must have " + key + ".");
  }

  static Frame result(Object id, Object result) {
    Map<String, Object> fields = Json.copy(result);
    Map<String, Object> meta = Json.copy(fields.get("_meta"));
    meta.put(MetaKeys.SERVER_INFO, Dispatcher.SERVER_INFO);
    fields.putIfAbsent("resultType", "complete");
    fields.put("_meta", meta);
    return Frame.result(id, fields);
  }

  /** The catalog can change at any time, so nothing is promised to stay fresh. */
  static Frame cacheable(Object id, Map<String, Object> result) {
    Map<String, Object> fields = Json.copy(result);
    fields.putIfAbsent("ttlMs", 0);
    fields.putIfAbsent("cacheScope", "private");
    return result(id, fields);
  }

  static Frame discovered(Object id, @Nullable String instructions) {
    Map<String, Object> result =
        Json.object("supportedVersions", List.of(VERSION), "instructions", instructions);
    result.put("capabilities", Dispatcher.CAPABILITIES);
    return cacheable(id, result);
  }

  /** Keeps the reply open for changes of lists and resources, or else returns the error to send. */
  static @Nullable Frame listen(
      Object id, ClientRequest request, GatewayRuntime runtime, ClientState client, Reply reply) {
    if (!(request.params().get("notifications") instanceof Map<?, ?> wanted)) {
      return request.invalidParams("params.notifications is required.");
    }
    Map<String, Object> meta = Map.of(MetaKeys.SUBSCRIPTION_ID, id);
    ListWatcher watcher = new ListWatcher(() -> runtime.list.tools(client.catalog, List.of()));
    RelayedChanges others = new RelayedChanges(runtime.relay, Json.members(wanted), meta, reply);
    Consumer<Boolean> end =
        answer -> {
          others.end();
          runtime.watchers.remove(watcher);
          reply.finish(answer ? result(id, Map.of("_meta", meta)) : null);
        };
    if (client.subscriptions.size() >= MAX_SUBSCRIPTIONS
        || client.subscriptions.putIfAbsent(id, end) != null) {
      String rule = "A client has at most %s subscriptions, each with its own id.";
      return request.error(ErrorCodes.INVALID_REQUEST, rule.formatted(MAX_SUBSCRIPTIONS));
    }
    Runnable begin =
        () -> {
          Map<String, Object> granted = others.begin(new RequestCaller(request, client, reply));
          if (Boolean.TRUE.equals(wanted.get(TOOLS_CHANGED))) {
            granted.put(TOOLS_CHANGED, true);
            runtime.watchers.add(watcher);
            watcher.list();
          }
          Object params = Json.object("notifications", granted, "_meta", meta);
          others.acknowledge(
              Frame.notice(McpSchema.METHOD_NOTIFICATION_SUBSCRIPTIONS_ACKNOWLEDGED, params));
          Frame changed = Frame.notice(Frame.LIST_CHANGED, Map.of("_meta", meta));
          watcher.listen(() -> reply.send(changed));
          if (!client.subscriptions.containsKey(id)) { // It ended meanwhile.
            runtime.watchers.remove(watcher);
            others.end();
          }
        };
    if (others.uris.isEmpty()) {
      begin.run();
    } else {
      Threads.named("subscribe").newThread(begin).start(); // It waits for servers.
    }
    return null;
  }
}
