package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.connection.Failure.Kind;
import dev.toolselect.mcp.connection.JsonRpcClient.RpcRequest;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpHttp.Headers;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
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
 *       A modern server may ask for input or to go on from a {@code requestState}, for 10 rounds at
 *       most.
 *   <li>Numbers keep every digit: fractions are {@code BigDecimal}. Content of a type that the SDK
 *       lacks becomes text with its JSON.
 * </ul>
 */
final class ClientSession implements Connection {
  private static final String SESSION_VERSION = "2025-11-25";
  private static final Map<String, Object> CLIENT = Map.of("name", "toolselect", "version", "1");

  private static final Map<String, String> LIST_CHANGES =
      Map.of(
          "tools",
          "toolsListChanged",
          "prompts",
          "promptsListChanged",
          "resources",
          "resourcesListChanged");
  private static final int MAX_ROUNDS = 10;
  private static final Duration ACKNOWLEDGEMENT_WAIT = Duration.ofSeconds(2);
  private static final Duration ROOTS_WAIT = Duration.ofSeconds(10);
  private static final long ROOTS_PAUSE_MILLIS = 100;
  private static final Duration STABLE_AFTER = Duration.ofSeconds(10);

  private final Connector connector;
  private final Events events;
  private final JsonRpcClient rpc;
  private final Transport transport;
  private final Thread listener;
  private final Map<String, Object> announced = new ConcurrentHashMap<>();
  private final Map<String, Thread> watchers = new ConcurrentHashMap<>();
  private volatile Offer offer = Offer.NOTHING;
  private volatile boolean logsAll;

  private ClientSession(Connector connector, Transport.Starter starter, Events events)
      throws Failure {
    this.connector = connector;
    this.events = events;
    rpc = new JsonRpcClient(events);
    transport = rpc.start(starter);
    listener =
        Threads.named(connector.server(), "listen").newThread(() -> listen(announced, () -> {}));
  }

  static ClientSession open(Connector connector, Transport.Starter starter, Events events)
      throws Failure {
    ClientSession session = new ClientSession(connector, starter, events);
    try {
      Map<String, Object> hello = session.handshake();
      session.offer = Offer.of(hello, session.rpc.stateless);
      Map<String, Object> capabilities = Json.members(hello.get("capabilities"));
      LIST_CHANGES.forEach(
          (list, filter) -> {
            if (Objects.equals(Json.members(capabilities.get(list)).get("listChanged"), true)) {
              session.announced.put(filter, true);
            }
          });
      if (!session.rpc.stateless || !session.announced.isEmpty()) {
        session.listener.start();
      }
      return session;
    } catch (Failure | RuntimeException e) {
      session.close();
      throw e;
    }
  }

  /** Tries initialize first. A stateless server refuses it, but many ignore server/discover. */
  private Map<String, Object> handshake() throws Failure {
    Object capabilities = events.capabilities();
    Map<String, Object> hello =
        Map.of(
            "protocolVersion", SESSION_VERSION, "capabilities", capabilities, "clientInfo", CLIENT);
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
  public Map<String, Object> call(Call call) throws Failure {
    Map<String, String> headers = isStatelessHttp() ? StatelessRequests.headers(call) : Map.of();
    Caller caller = call.caller();
    Optional<Map<String, Object>> ownRound = rpc.stateless ? caller.ownRound() : Optional.empty();
    Map<String, Object> input = ownRound.orElse(Map.of());
    enableLogs(caller);
    awaitRoots();
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Map<String, Object> params = new LinkedHashMap<>(call.params());
      params.putAll(input);
      long id = rpc.nextId();
      Map<String, Object> meta = StatelessRequests.passedOn(call.meta());
      meta.put("progressToken", id); // Even if nobody listens, as progress extends the timeout.
      RpcRequest request = request(id, call.method(), params, meta, caller);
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
        checked(result).remove("resultType");
        return result;
      }
      boolean asks = !Json.members(result.get("inputRequests")).isEmpty();
      if (!asks && !(result.get("requestState") instanceof String)) {
        throw new Failure("asked for input without saying which");
      }
      InputRounds.checkAccepted(result, caller);
      if (ownRound.isPresent()) {
        return result;
      }
      input = InputRounds.next(result, caller);
    }
    throw new Failure("did not finish the call in " + MAX_ROUNDS + " rounds");
  }

  /**
   * A server that a call has just started may still be asking for the roots, and would run the call
   * without them. It never says that it has applied them, so it gets a ping and a moment.
   */
  private void awaitRoots() throws Failure {
    Future<?> asked = rpc.questions.roots.get();
    if (asked == null) {
      return;
    }
    try {
      asked.get(ROOTS_WAIT.toMillis(), TimeUnit.MILLISECONDS);
      ask("ping", Map.of(), ACKNOWLEDGEMENT_WAIT);
      Thread.sleep(ROOTS_PAUSE_MILLIS);
    } catch (InterruptedException e) {
      throw Failure.interrupted();
    } catch (ExecutionException | CancellationException | TimeoutException | Failure e) {
      // The call goes ahead, as it would if the client spoke to the server itself.
    }
    rpc.questions.roots.compareAndSet(asked, null);
  }

  /** Asks the server for all log levels. The gateway filters, as each request may name a level. */
  private void enableLogs(Caller caller) {
    if (!logsAll
        && !rpc.stateless
        && caller.logLevel() != null
        && offer.capabilities().contains("logging")) {
      try {
        ask("logging/setLevel", Map.of("level", "debug"), connector.startTimeout());
        logsAll = true;
      } catch (Failure e) {
        logsAll = !Thread.currentThread().isInterrupted(); // The call matters more than its log.
      }
    }
  }

  @Override
  public Offer offer() {
    return offer;
  }

  @Override
  public void watch(String uri, boolean on) throws Failure {
    if (!rpc.stateless) {
      ask(
          on ? "resources/subscribe" : "resources/unsubscribe",
          Map.of("uri", uri),
          connector.startTimeout());
      return;
    }
    Optional.ofNullable(watchers.remove(uri)).ifPresent(Thread::interrupt);
    if (on) {
      CountDownLatch begun = new CountDownLatch(1);
      Map<String, Object> wanted = Map.of("resourceSubscriptions", List.of(uri));
      watchers.put(
          uri,
          Threads.start(
              connector.server(), "subscription", () -> listen(wanted, begun::countDown)));
      Threads.await(() -> begun.getCount() == 0, ACKNOWLEDGEMENT_WAIT);
    }
  }

  @Override
  public void rootsChanged() {
    if (!rpc.stateless) {
      rpc.sendNotification("notifications/roots/list_changed", Map.of(), Duration.ZERO);
    }
  }

  /** A server that was told of no roots can serve a client with roots only if it asks again. */
  @Override
  public boolean servesNewClient() {
    if (!rpc.questions.lacksRoots || !events.client().accepts("roots/list", Map.of())) {
      return true;
    }
    rootsChanged();
    return Threads.await(() -> !rpc.questions.lacksRoots, ACKNOWLEDGEMENT_WAIT);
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
    watchers.values().forEach(Thread::interrupt);
    transport.close();
  }

  private void listen(Map<String, Object> wanted, Runnable begun) {
    try {
      for (int failures = 1; rpc.endReason().isEmpty(); failures++) {
        long start = System.nanoTime();
        if (!(rpc.stateless
            ? subscribe(wanted, begun)
            : transport.listen(rpc.headers, events::toolsChanged))) {
          return;
        }
        failures = System.nanoTime() - start > STABLE_AFTER.toNanos() ? 1 : failures;
        Thread.sleep(Math.max(Connector.backoff(failures).toMillis(), transport.retryMillis()));
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean subscribe(Map<String, Object> wanted, Runnable begun) {
    long id = rpc.nextId();
    RpcRequest request =
        request(id, "subscriptions/listen", Map.of("notifications", wanted), Map.of(), null);
    try {
      checked(
          rpc.request(
              request, ChronoUnit.FOREVER.getDuration(), ack -> begun.run(), () -> cancel(id)));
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
    RpcRequest request = request(rpc.nextId(), method, params, Map.of(), null);
    // The protocol forbids cancelling the handshake.
    Runnable abandoned = method.equals("initialize") ? () -> {} : () -> cancel(request.id());
    return checked(rpc.request(request, limit, progress -> {}, abandoned));
  }

  private RpcRequest request(
      long id,
      String method,
      Map<String, Object> params,
      Map<String, Object> meta,
      @Nullable Caller caller) {
    Map<String, Object> allMeta = new LinkedHashMap<>(meta);
    Map<String, String> headers = new HashMap<>();
    if (rpc.stateless) {
      allMeta.putAll(
          StatelessRequests.envelope(CLIENT, Objects.requireNonNullElse(caller, Caller.NOBODY)));
      headers.put(Headers.MCP_METHOD, method);
    }
    Map<String, Object> allParams = new LinkedHashMap<>(params);
    if (!allMeta.isEmpty()) {
      allParams.put("_meta", allMeta);
    }
    return new RpcRequest(id, method, allParams, headers, caller);
  }
}
