package dev.toolselect.mcp.gateway.protocol;

import dev.toolselect.mcp.bridge.Texts;
import dev.toolselect.mcp.gateway.tools.CallContext;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * MCP's methods, for any transport. The SDK's servers are not used: they have one tool list for all
 * clients, and their HTTP transports are servlets.
 */
public record Dispatcher(GatewayRuntime runtime) {
  private static final @Nullable String VERSION =
      Dispatcher.class.getPackage().getImplementationVersion();
  static final Map<String, Object> CAPABILITIES = Map.of("tools", Map.of("listChanged", true));
  static final Map<String, Object> SERVER_INFO =
      Json.object("name", "toolselect", "version", VERSION == null ? "0" : VERSION);

  private static final int MAX_BATCH = 100;

  /** These describe the hop from the client to the gateway, so they are not passed on. */
  private static final Set<String> OWN_META =
      Set.of(
          MetaKeys.PROGRESS_TOKEN,
          MetaKeys.PROTOCOL_VERSION,
          MetaKeys.CLIENT_CAPABILITIES,
          MetaKeys.CLIENT_INFO,
          MetaKeys.LOG_LEVEL);

  /** Takes a parsed message. It never waits for a tool. */
  public void receive(Object message, ClientState client, Reply reply) {
    if (message instanceof List<?> batch && !batch.isEmpty() && batch.size() <= MAX_BATCH) {
      Reply parts = new BatchReply(reply, batch.size());
      batch.forEach(part -> receiveOne(part, client, parts));
    } else {
      receiveOne(message, client, reply);
    }
  }

  private void receiveOne(@Nullable Object message, ClientState client, Reply reply) {
    ClientRequest request = ClientRequest.of(message);
    Object id = ClientRequest.idOf(message);
    if (request == null) {
      Map<String, Object> fields = Json.members(message);
      boolean response = fields.containsKey("result") || fields.containsKey("error");
      String rule =
          "A message must be a JSON-RPC 2.0 request, or a batch of 1 to " + MAX_BATCH + ".";
      reply.finish(response ? null : Frame.error(id, ErrorCodes.INVALID_REQUEST, rule));
    } else if (id == null) {
      Object cancelled = request.params().get("requestId");
      if (request.method().equals("notifications/cancelled") && cancelled != null) {
        client.cancel(cancelled);
      }
      reply.finish(null);
    } else {
      Frame answer = dispatch(id, request, client, reply);
      if (answer != null) {
        reply.finish(answer);
      }
    }
  }

  /** Returns the answer, or null if the work goes on and will finish the reply itself. */
  private @Nullable Frame dispatch(
      Object id, ClientRequest request, ClientState client, Reply reply) {
    String method = request.method();
    boolean stateless = request.isStateless();
    Object cursor = request.params().get("cursor");
    if (stateless && reply instanceof BatchReply) {
      // No header could repeat it, so it would pass a proxy's rules unseen.
      String rule = "The protocol " + StatelessProtocol.VERSION + " has no batches.";
      return request.error(ErrorCodes.INVALID_REQUEST, rule);
    } else if (method.equals("tools/list") && cursor != null && !cursor.equals("")) {
      return request.invalidParams("The cursor is not this server's; its list has one page.");
    }
    Frame refusal = stateless ? StatelessProtocol.refusal(request) : null;
    return refusal != null
        ? refusal
        : switch (method) {
          case "initialize" ->
              stateless ? unknown(request) : SessionProtocol.initialize(id, request, client);
          case "ping" -> stateless ? unknown(request) : Frame.result(id, Map.of());
          case "server/discover" -> StatelessProtocol.discovered(id);
          case "subscriptions/listen" ->
              StatelessProtocol.listen(id, request, runtime, client, reply);
          case "tools/list" -> client.running.start(id, reply, () -> list(id, stateless, client));
          case "tools/call" ->
              request.params().get("name") instanceof String name
                  ? client.running.start(id, reply, () -> call(id, name, request, client, reply))
                  : request.invalidParams("params.name must be a tool's name.");
          default -> unknown(request);
        };
  }

  private Frame list(Object id, boolean stateless, ClientState client) throws InterruptedException {
    runtime.list.awaitLoad();
    return stateless
        ? StatelessProtocol.cacheable(id, Map.of("tools", runtime.list.tools(List.of())))
        : Frame.result(id, Map.of("tools", client.watcher.list()));
  }

  private Frame call(Object id, String name, ClientRequest request, ClientState client, Reply reply)
      throws InterruptedException {
    if (!runtime.router.has(name)) {
      return request.invalidParams(runtime.router.unknown(name));
    }
    Map<String, Object> meta = Json.copy(request.meta());
    meta.keySet().removeAll(OWN_META);
    Object token = request.meta().get(MetaKeys.PROGRESS_TOKEN);
    ProgressRelay progress = token == null ? null : new ProgressRelay(token, reply);
    CallContext context = new CallContext(client.history, meta, progress);
    List<String> found = client.history.exposed();
    CallToolResult result = runtime.router.call(name, request.params().get("arguments"), context);
    if (request.isStateless()) {
      return StatelessProtocol.result(id, result);
    }
    // On the search's own stream, since an HTTP client need not have another.
    if (!found.equals(client.history.exposed()) && client.watcher.changed()) {
      reply.send(Frame.TOOLS_CHANGED);
    }
    return Frame.result(id, SessionProtocol.downgraded(result, client.version));
  }

  private static Frame unknown(ClientRequest request) {
    String reason = "There is no method " + Texts.quoted(request.method());
    return request.error(ErrorCodes.METHOD_NOT_FOUND, reason + "; this server has only tools.");
  }
}
