package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.connection.Failure.Kind;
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

/** MCP over a transport, in whichever protocol the server speaks. */
final class Session implements Connection {
  private static final String CLASSIC_VERSION = "2025-11-25";
  private static final Map<String, Object> CLIENT = Map.of("name", "toolselect", "version", "1");
  private static final int MAX_ROUNDS = 10;
  private static final Duration STEADY = Duration.ofSeconds(10);

  private final Limits limits;
  private final Events events;
  private final Exchanges exchanges;
  private final Transport transport;
  private final Thread listener;

  private Session(String server, Transport.Starter starter, Limits limits, Events events)
      throws Failure {
    this.limits = limits;
    this.events = events;
    exchanges = new Exchanges(events);
    transport = exchanges.start(starter);
    listener = Daemons.named(server, "listen").newThread(this::listen);
  }

  static Session open(String server, Transport.Starter starter, Limits limits, Events events)
      throws Failure {
    Session session = new Session(server, starter, limits, events);
    try {
      Map<String, Object> capabilities = Json.object(session.greet().get("capabilities"));
      if (!session.exchanges.modern
          || Objects.equals(Json.object(capabilities.get("tools")).get("listChanged"), true)) {
        session.listener.start();
      }
      return session;
    } catch (Failure | RuntimeException e) {
      session.close();
      throw e;
    }
  }

  /** Tries the classic handshake first: a modern server refuses it, but many ignore a probe. */
  private Map<String, Object> greet() throws Failure {
    Map<String, Object> hello =
        Map.of("protocolVersion", CLASSIC_VERSION, "capabilities", Map.of(), "clientInfo", CLIENT);
    Map<String, Object> answer;
    try {
      answer = ask("initialize", hello, limits.startTimeout());
    } catch (Failure refusal) {
      if (refusal.kind() != Kind.ERROR && !refusal.is(Kind.STATUS, 400, 404)) {
        throw refusal;
      }
      exchanges.modern = true;
      exchanges.headers = Map.of(Headers.MCP_PROTOCOL_VERSION, Modern.VERSION);
      try {
        return ask("server/discover", Map.of(), limits.startTimeout());
      } catch (Failure alsoModern) {
        throw alsoModern.is(Kind.ERROR, McpSchema.ErrorCodes.UNSUPPORTED_PROTOCOL_VERSION)
            ? new Failure("speaks neither the protocol " + Modern.VERSION + " nor an earlier one")
            : refusal;
      }
    }
    if (!(answer.get("protocolVersion") instanceof String version)
        || !version.matches("[\\w.-]+")) {
      throw new Failure("answered initialize without a protocol version");
    }
    exchanges.headers = Map.of(Headers.MCP_PROTOCOL_VERSION, version);
    exchanges.tell("notifications/initialized", Map.of(), STEADY);
    return answer;
  }

  @Override
  public Listing list() throws Failure {
    long start = System.nanoTime();
    Listing listing =
        Listing.of(
            cursor -> {
              Duration left = limits.startTimeout().minusNanos(System.nanoTime() - start);
              try {
                return ask(
                    "tools/list", cursor == null ? Map.of() : Map.of("cursor", cursor), left);
              } catch (Failure e) {
                if (cursor == null && e.is(Kind.ERROR, ErrorCodes.METHOD_NOT_FOUND)) {
                  return Listing.NO_TOOLS; // It has only prompts or resources.
                }
                throw e;
              }
            });
    return isModernHttp() ? Modern.withoutBadMarks(listing) : listing;
  }

  @Override
  public CallToolResult call(Call call) throws Failure {
    Map<String, String> headers = isModernHttp() ? Modern.headers(call) : Map.of();
    Map<String, Object> params =
        new HashMap<>(Map.of("name", call.name(), "arguments", call.arguments()));
    for (int round = 0; round < MAX_ROUNDS; round++) {
      long id = exchanges.nextId();
      Map<String, Object> meta = Modern.passedOn(call.meta());
      meta.put("progressToken", id); // Even if nobody listens, as progress extends the timeout.
      Map<String, Object> result;
      try {
        result =
            exchanges.request(
                request(id, "tools/call", params, meta, headers),
                limits.callTimeout(),
                progress -> Results.report(progress, call.progress()),
                () -> cancel(id));
      } catch (Failure e) {
        if (e.is(Kind.ERROR, McpSchema.ErrorCodes.HEADER_MISMATCH)) {
          events.toolsChanged(); // The schema may mark other arguments by now.
        }
        throw round > 0 && e.kind() == Kind.NOT_RUN ? new Failure(e.reason()) : e;
      }
      if (!"input_required".equals(result.get("resultType"))) {
        return Results.of(checked(result));
      }
      if (!(result.get("requestState") instanceof String state)
          || !Json.object(result.get("inputRequests")).isEmpty()) {
        throw new Failure("asked for input from a user or a model, which a catalog cannot give");
      }
      params.put("requestState", state); // The server asks to go on from there.
    }
    throw new Failure("did not finish the call in " + MAX_ROUNDS + " rounds");
  }

  @Override
  public Optional<String> ending() {
    return exchanges.ending();
  }

  @Override
  public boolean responds() {
    try {
      ask(exchanges.modern ? "server/discover" : "ping", Map.of(), limits.startTimeout());
      return true;
    } catch (Failure e) {
      return e.kind() == Kind.ERROR;
    }
  }

  @Override
  public void close() {
    exchanges.end("was stopped");
    listener.interrupt();
    transport.close();
  }

  private void listen() {
    try {
      for (int failures = 1; exchanges.ending().isEmpty(); failures++) {
        long start = System.nanoTime();
        if (!(exchanges.modern
            ? subscribe()
            : transport.listen(exchanges.headers, events::toolsChanged))) {
          return;
        }
        failures = System.nanoTime() - start > STEADY.toNanos() ? 1 : failures;
        Thread.sleep(Math.max(Backoff.after(failures).toMillis(), transport.retryMillis()));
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

  private boolean isModernHttp() {
    return exchanges.modern && transport.isStreamableHttp();
  }

  private Map<String, Object> checked(Map<String, Object> result) throws Failure {
    return exchanges.modern ? Modern.complete(result) : result;
  }

  private void cancel(long id) {
    if (!isModernHttp()) { // There, closing the request's stream says it.
      exchanges.tell("notifications/cancelled", Map.of("requestId", id), Duration.ZERO);
    }
  }

  private Map<String, Object> ask(String method, Map<String, Object> params, Duration limit)
      throws Failure {
    Exchanges.Request request = request(exchanges.nextId(), method, params, Map.of(), Map.of());
    // The protocol forbids cancelling the handshake.
    Runnable abandoned = method.equals("initialize") ? () -> {} : () -> cancel(request.id());
    return checked(exchanges.request(request, limit, progress -> {}, abandoned));
  }

  private Exchanges.Request request(
      long id,
      String method,
      Map<String, Object> params,
      Map<String, Object> meta,
      Map<String, String> headers) {
    Map<String, Object> allMeta = new LinkedHashMap<>(meta);
    Map<String, String> allHeaders = new HashMap<>(headers);
    if (exchanges.modern) {
      allMeta.putAll(Modern.envelope(CLIENT));
      allHeaders.put(Headers.MCP_METHOD, method);
    }
    Map<String, Object> allParams = new LinkedHashMap<>(params);
    if (!allMeta.isEmpty()) {
      allParams.put("_meta", allMeta);
    }
    return new Exchanges.Request(id, method, allParams, allHeaders);
  }
}
