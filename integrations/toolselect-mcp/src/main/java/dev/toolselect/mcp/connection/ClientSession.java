package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.connection.Failure.Kind;
import dev.toolselect.mcp.connection.JsonRpcClient.RpcRequest;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpHttp.Headers;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * MCP over a transport, in whichever protocol the server speaks.
 *
 * <p>Classic is every protocol up to 2025-11-25, and modern is 2026-07-28. The catalog sends {@code
 * initialize} first, and {@code server/discover} only if that is refused, so a server that has both
 * is spoken to in the classic one.
 *
 * <p>So that no tool is lost, the catalog is more lenient than the protocol in two ways: it accepts
 * any version in the answer to {@code initialize}, and it lists the tools of a server that does not
 * declare them.
 *
 * <ul>
 *   <li>Progress arrives in order and before the result. An interrupt or a timeout cancels the
 *       request at the server.
 *   <li>A call that may have run is never repeated. One that certainly did not, because the
 *       connection was refused or the session had expired, goes to a new connection once.
 *   <li>A classic stream that ends or breaks before the result is resumed, if its events have ids.
 *       A modern server may ask to go on from a {@code requestState}, for 10 rounds at most.
 *   <li>Numbers keep every digit: fractions are {@code BigDecimal}. Content of a type that the SDK
 *       lacks becomes text with its JSON.
 * </ul>
 */
final class ClientSession implements Connection {
  private static final String SESSION_VERSION = "2025-11-25";
  private static final Map<String, Object> CLIENT = Map.of("name", "toolselect", "version", "1");
  private static final int MAX_ROUNDS = 10;
  private static final Duration STABLE_AFTER = Duration.ofSeconds(10);

  private final Connector connector;
  private final Events events;
  private final JsonRpcClient rpc;
  private final Transport transport;
  private final Thread listener;

  private ClientSession(Connector connector, Transport.Starter starter, Events events)
      throws Failure {
    this.connector = connector;
    this.events = events;
    rpc = new JsonRpcClient(events);
    transport = rpc.start(starter);
    listener = Threads.named(connector.server(), "listen").newThread(this::listen);
  }

  static ClientSession open(Connector connector, Transport.Starter starter, Events events)
      throws Failure {
    ClientSession session = new ClientSession(connector, starter, events);
    try {
      Map<String, Object> capabilities = Json.members(session.handshake().get("capabilities"));
      if (!session.rpc.stateless
          || Objects.equals(Json.members(capabilities.get("tools")).get("listChanged"), true)) {
        session.listener.start();
      }
      return session;
    } catch (Failure | RuntimeException e) {
      session.close();
      throw e;
    }
  }

  /** Tries the handshake first: a stateless server refuses it, but many ignore a probe. */
  private Map<String, Object> handshake() throws Failure {
    Map<String, Object> hello =
        Map.of("protocolVersion", SESSION_VERSION, "capabilities", Map.of(), "clientInfo", CLIENT);
    Map<String, Object> answer;
    try {
      answer = ask("initialize", hello, connector.startTimeout());
    } catch (Failure refusal) {
      if (refusal.kind() != Kind.ERROR && !refusal.is(Kind.STATUS, 400, 404)) {
        throw refusal;
      }
      rpc.stateless = true;
      rpc.headers = Map.of(Headers.MCP_PROTOCOL_VERSION, StatelessRequests.VERSION);
      try {
        return ask("server/discover", Map.of(), connector.startTimeout());
      } catch (Failure alsoStateless) {
        throw alsoStateless.is(Kind.ERROR, McpSchema.ErrorCodes.UNSUPPORTED_PROTOCOL_VERSION)
            ? new Failure(
                "speaks neither the protocol " + StatelessRequests.VERSION + " nor an earlier one")
            : refusal;
      }
    }
    if (!(answer.get("protocolVersion") instanceof String version)
        || !version.matches("[\\w.-]+")) {
      throw new Failure("answered initialize without a protocol version");
    }
    rpc.headers = Map.of(Headers.MCP_PROTOCOL_VERSION, version);
    rpc.sendNotification("notifications/initialized", Map.of(), STABLE_AFTER);
    return answer;
  }

  @Override
  public ListedTools list() throws Failure {
    long start = System.nanoTime();
    ListedTools listing = ListedTools.of(cursor -> page(cursor, start));
    return isStatelessHttp() ? StatelessRequests.withValidHeaders(listing) : listing;
  }

  private Map<String, Object> page(@Nullable String cursor, long start) throws Failure {
    Duration left = connector.startTimeout().minusNanos(System.nanoTime() - start);
    try {
      return ask("tools/list", cursor == null ? Map.of() : Map.of("cursor", cursor), left);
    } catch (Failure e) {
      if (cursor == null && e.is(Kind.ERROR, ErrorCodes.METHOD_NOT_FOUND)) {
        return ListedTools.NO_TOOLS; // It has only prompts or resources.
      }
      throw e;
    }
  }

  @Override
  public CallToolResult call(Call call) throws Failure {
    Map<String, String> headers = isStatelessHttp() ? StatelessRequests.headers(call) : Map.of();
    Map<String, Object> params =
        new HashMap<>(Map.of("name", call.name(), "arguments", call.arguments()));
    for (int round = 0; round < MAX_ROUNDS; round++) {
      long id = rpc.nextId();
      Map<String, Object> meta = StatelessRequests.passedOn(call.meta());
      meta.put("progressToken", id); // Even if nobody listens, as progress extends the timeout.
      RpcRequest request = request(id, "tools/call", params, meta);
      request.headers().putAll(headers);
      Map<String, Object> result;
      try {
        result = rpc.request(request, connector.callTimeout(), call::report, () -> cancel(id));
      } catch (Failure e) {
        if (e.is(Kind.ERROR, McpSchema.ErrorCodes.HEADER_MISMATCH)) {
          events.toolsChanged(); // The schema may mark other arguments by now.
        }
        throw round > 0 && e.kind() == Kind.NOT_RUN ? new Failure(e.reason()) : e;
      }
      if (!"input_required".equals(result.get("resultType"))) {
        return Connection.readResult(checked(result));
      }
      if (!(result.get("requestState") instanceof String state)
          || !Json.members(result.get("inputRequests")).isEmpty()) {
        throw new Failure("asked for input from a user or a model, which a catalog cannot give");
      }
      params.put("requestState", state); // The server asks to go on from there.
    }
    throw new Failure("did not finish the call in " + MAX_ROUNDS + " rounds");
  }

  @Override
  public Optional<String> endReason() {
    return rpc.endReason();
  }

  @Override
  public boolean responds() {
    try {
      ask(rpc.stateless ? "server/discover" : "ping", Map.of(), connector.startTimeout());
      return true;
    } catch (Failure e) {
      return e.kind() == Kind.ERROR;
    }
  }

  @Override
  public void close() {
    rpc.end("was stopped");
    listener.interrupt();
    transport.close();
  }

  private void listen() {
    try {
      for (int failures = 1; rpc.endReason().isEmpty(); failures++) {
        long start = System.nanoTime();
        if (!(rpc.stateless ? subscribe() : transport.listen(rpc.headers, events::toolsChanged))) {
          return;
        }
        failures = System.nanoTime() - start > STABLE_AFTER.toNanos() ? 1 : failures;
        Thread.sleep(Math.max(Connector.backoff(failures).toMillis(), transport.retryMillis()));
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean subscribe() {
    Map<String, Object> wanted = Map.of("notifications", Map.of("toolsListChanged", true));
    try {
      ask("subscriptions/listen", wanted, ChronoUnit.FOREVER.getDuration());
      return true;
    } catch (Failure e) {
      return !e.is(Kind.ERROR, ErrorCodes.METHOD_NOT_FOUND);
    }
  }

  private boolean isStatelessHttp() {
    return rpc.stateless && transport instanceof StreamableHttp;
  }

  /** Returns a result that is final. Any other type would need an extension. */
  private Map<String, Object> checked(Map<String, Object> result) throws Failure {
    Object type = Objects.requireNonNullElse(result.get("resultType"), "complete");
    if (rpc.stateless && !type.equals("complete")) {
      throw new Failure("answered with a resultType that is unknown or out of place");
    }
    return result;
  }

  private void cancel(long id) {
    if (!isStatelessHttp()) { // There, closing the request's stream says it.
      rpc.sendNotification("notifications/cancelled", Map.of("requestId", id), Duration.ZERO);
    }
  }

  private Map<String, Object> ask(String method, Map<String, Object> params, Duration limit)
      throws Failure {
    RpcRequest request = request(rpc.nextId(), method, params, Map.of());
    // The protocol forbids cancelling the handshake.
    Runnable abandoned = method.equals("initialize") ? () -> {} : () -> cancel(request.id());
    return checked(rpc.request(request, limit, progress -> {}, abandoned));
  }

  private RpcRequest request(
      long id, String method, Map<String, Object> params, Map<String, Object> meta) {
    Map<String, Object> allMeta = new LinkedHashMap<>(meta);
    Map<String, String> headers = new HashMap<>();
    if (rpc.stateless) {
      allMeta.putAll(StatelessRequests.envelope(CLIENT));
      headers.put(Headers.MCP_METHOD, method);
    }
    Map<String, Object> allParams = new LinkedHashMap<>(params);
    if (!allMeta.isEmpty()) {
      allParams.put("_meta", allMeta);
    }
    return new RpcRequest(id, method, allParams, headers);
  }
}
