package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.UnknownFields;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * MCP's methods, for any transport. The SDK's servers are not used: they have one tool list for all
 * clients, and their HTTP transports are servlets.
 */
record Dispatcher(GatewayRuntime runtime) {
  private static final @Nullable String VERSION =
      Dispatcher.class.getPackage().getImplementationVersion();
  static final Map<String, Object> CAPABILITIES =
      Json.object(
          "tools", Map.of("listChanged", true),
          "prompts", Map.of("listChanged", true),
          "resources", Map.of("listChanged", true, "subscribe", true),
          "completions", Map.of(),
          "logging", Map.of());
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
  void receive(Object message, ClientState client, Reply reply) {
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
      if (response && id != null) {
        client.link.answered(id, fields);
      }
      reply.finish(response ? null : Frame.error(id, ErrorCodes.INVALID_REQUEST, rule));
    } else if (id == null) {
      Object cancelled = request.params().get("requestId");
      if (request.method().equals("notifications/cancelled") && cancelled != null) {
        client.cancel(cancelled);
      } else if (request.method().equals("notifications/roots/list_changed")) {
        runtime.relay.rootsChanged(client);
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
      // The headers that proxies route by cannot describe a batch, so it would evade their rules.
      String rule = "The protocol " + StatelessProtocol.VERSION + " has no batches.";
      return request.error(ErrorCodes.INVALID_REQUEST, rule);
    } else if (method.endsWith("/list") && cursor != null && !cursor.equals("")) {
      return request.invalidParams("The cursor is not this server's; its list has one page.");
    }
    Frame refusal = stateless ? StatelessProtocol.refusal(request) : null;
    return refusal != null
        ? refusal
        : switch (method) {
          case "initialize" ->
              stateless
                  ? unknown(request)
                  : greet(id, client, reply, SessionProtocol.initialize(id, request, client));
          case "ping" -> stateless ? unknown(request) : Frame.result(id, Map.of());
          case "server/discover" ->
              greet(id, client, reply, text -> StatelessProtocol.discovered(id, text));
          case "subscriptions/listen" ->
              StatelessProtocol.listen(id, request, runtime, client, reply);
          case "tools/list" -> client.running.start(id, reply, () -> list(id, stateless, client));
          case "tools/call" ->
              request.params().get("name") instanceof String name
                  ? client.running.start(id, reply, () -> call(id, name, request, client, reply))
                  : request.invalidParams("params.name must be a tool's name.");
          case "logging/setLevel" -> stateless ? unknown(request) : setLevel(id, request, client);
          case "resources/subscribe", "resources/unsubscribe" ->
              stateless ? unknown(request) : relay(id, request, client, reply);
          case "prompts/list",
              "prompts/get",
              "resources/list",
              "resources/templates/list",
              "resources/read",
              "completion/complete" ->
              relay(id, request, client, reply);
          default -> unknown(request);
        };
  }

  /**
   * Answers a handshake. If tools may be listed directly, it first waits briefly for the servers:
   * such a client never searches, so only the handshake can give it their instructions.
   */
  private @Nullable Frame greet(
      Object id, ClientState client, Reply reply, Function<@Nullable String, Frame> greeting) {
    GatewaySettings settings = runtime.settings;
    Supplier<Frame> answer = () -> greeting.apply(ServerInstructions.ofAll(settings.catalog()));
    if (runtime.list.isLoaded() || !(settings.alwaysDirect() || settings.directBelow() > 0)) {
      return answer.get();
    }

    return client.running.start(
        id,
        reply,
        () -> {
          runtime.list.awaitLoadBriefly();
          return answer.get();
        });
  }

  private static Frame setLevel(Object id, ClientRequest request, ClientState client) {
    Object level = request.params().get("level");
    if (!ClientLink.isLevel(level)) {
      return request.invalidParams("params.level must be one of the protocol's log levels.");
    }
    client.link.logLevel = String.valueOf(level);
    return Frame.result(id, Map.of());
  }

  private @Nullable Frame relay(Object id, ClientRequest request, ClientState client, Reply reply) {
    RequestCaller caller = new RequestCaller(request, client, reply);
    Callable<Map<String, Object>> work = () -> runtime.relay.answer(request, client, caller);
    return client.running.start(
        id, reply, () -> framed(id, request, runtime.paused.run(request, caller, work)));
  }

  /** Takes a {@code result} or an {@code error}. */
  private static Frame framed(Object id, ClientRequest request, Map<String, Object> answer) {
    if (!request.isStateless() || answer.containsKey("error")) {
      return Frame.answer(id, answer);
    }
    Map<String, Object> result = Json.members(answer.get("result"));
    boolean cacheable =
        request.method().endsWith("/list") || request.method().equals("resources/read");
    return cacheable && !result.containsKey("resultType")
        ? StatelessProtocol.cacheable(id, result)
        : StatelessProtocol.result(id, result);
  }

  private static Map<String, Object> listed(List<Tool> tools) {
    return Map.of("tools", tools.stream().map(UnknownFields::unpacked).toList());
  }

  private Frame list(Object id, boolean stateless, ClientState client) throws InterruptedException {
    runtime.list.awaitLoad();
    return stateless
        ? StatelessProtocol.cacheable(id, listed(runtime.list.tools(client.catalog, List.of())))
        : Frame.result(id, listed(client.watcher.list()));
  }

  private Frame call(Object id, String name, ClientRequest request, ClientState client, Reply reply)
      throws Exception {
    String unknown = runtime.router.unknown(name, client.catalog);
    if (unknown != null) {
      return request.invalidParams(unknown);
    }
    RequestCaller caller = new RequestCaller(request, client, reply);
    return framed(
        id, request, runtime.paused.run(request, caller, () -> run(name, request, client, caller)));
  }

  private Map<String, Object> run(
      String name, ClientRequest request, ClientState client, RequestCaller caller)
      throws InterruptedException {
    Map<String, Object> meta = Json.copy(request.meta());
    meta.keySet().removeAll(OWN_META);
    meta.put(Caller.KEY, caller);
    CallContext context = new CallContext(client.catalog, client.history, meta, caller.progress());
    List<String> found = client.history.exposed();
    CallToolResult result = runtime.router.call(name, request.params().get("arguments"), context);
    if (request.isStateless()) {
      return Objects.requireNonNullElseGet(
          caller.answer, () -> Map.of("result", caller.exact(result, result)));
    }
    // On the search's own stream, since an HTTP client need not have another.
    if (!found.equals(client.history.exposed()) && client.watcher.changed()) {
      caller.reply.send(Frame.TOOLS_CHANGED);
    }
    return Map.of(
        "result", caller.exact(result, SessionProtocol.downgraded(result, client.version)));
  }

  private static Frame unknown(ClientRequest request) {
    String reason = "There is no method " + Excerpt.quoted(request.method());
    return request.error(ErrorCodes.METHOD_NOT_FOUND, reason + ".");
  }
}
