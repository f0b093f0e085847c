package dev.toolselect.mcp.gateway;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerStatus;
import dev.toolselect.mcp.gateway.HttpSessions.Session;
import dev.toolselect.mcp.shared.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;

/** Streamable HTTP, with and without sessions, and the health route. */
final class HttpRoutes implements HttpHandler {
  static final String PATH = "/mcp";

  private static final String SESSION = "Mcp-Session-Id";
  private static final String VERSION = "MCP-Protocol-Version";
  private static final String METHODS = "GET, POST, DELETE";

  private final String own;
  private final McpCatalog catalog;
  private final Dispatcher dispatcher;
  private final HttpSessions sessions;
  private final HttpGuard guard;
  private final Watchdog watchdog;
  private final int maxMessageBytes;
  private final Semaphore waiting = new Semaphore(GatewayRuntime.MAX_RUNNING);

  HttpRoutes(
      McpCatalog catalog,
      GatewayRuntime runtime,
      HttpSessions sessions,
      HttpGuard guard,
      Watchdog watchdog,
      String path) {
    this.own = path;
    this.catalog = catalog;
    this.sessions = sessions;
    this.watchdog = watchdog;
    dispatcher = new Dispatcher(runtime);
    this.guard = guard;
    maxMessageBytes = guard.options().maxMessageBytes();
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      HttpReply reply = new HttpReply(exchange, watchdog);
      try {
        route(exchange, reply);
      } catch (RefusedException refusal) {
        // Closing with a body unread resets the connection, and the client misses the reason.
        exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
        reply.json(refusal.status, refusal.answer.json());
      }
    }
  }

  private void route(HttpExchange exchange, HttpReply reply) throws IOException, RefusedException {
    Headers request = exchange.getRequestHeaders();
    Headers response = exchange.getResponseHeaders();
    String path = exchange.getRequestURI().getPath();
    guard.checkHostAndOrigin(request, response, exchange.getLocalAddress().getPort());
    if ("/health".equals(path)) {
      reply.json(200, Json.sdkBytes(health(request)));
      return;
    }
    if (!own.equals(path) && !(own + "/").equals(path)) {
      throw new RefusedException(
          404, "The gateway is at " + PATH + ", and each view at " + PATH + "/VIEW.");
    }
    if (exchange.getRequestMethod().equals("OPTIONS")) { // A browser asks without the token.
      response.set("Access-Control-Allow-Methods", METHODS);
      response.set(
          "Access-Control-Allow-Headers",
          HttpGuard.single(request, "Access-Control-Request-Headers"));
      reply.empty(204);
      return;
    }
    guard.checkToken(request, response);
    if (exchange.getRequestMethod().equals("POST")) {
      post(exchange, reply);
    } else if (exchange.getRequestMethod().equals("GET")
        && "catalog".equals(exchange.getRequestURI().getQuery())) {
      reply.json(200, Json.sdkBytes(contents()));
    } else if (exchange.getRequestMethod().equals("GET") && request.containsKey(SESSION)) {
      stream(request, reply);
    } else if (exchange.getRequestMethod().equals("DELETE") && request.containsKey(SESSION)) {
      sessions.end(hold(request));
      reply.empty(200);
    } else {
      response.set("Allow", METHODS);
      throw new RefusedException(
          405, "Use POST, or GET or DELETE with the header " + SESSION + ".");
    }
  }

  /**
   * Returns all that the command line shows of a gateway. A view does not name the servers that it
   * has nothing of.
   */
  private Map<String, Object> contents() {
    List<?> tools =
        catalog.tools().stream()
            .map(
                tool ->
                    Json.object(
                        "server",
                        tool.category(),
                        "description",
                        tool.description(),
                        "tool",
                        tool.sdkTool()))
            .toList();
    List<?> servers =
        catalog.servers().stream()
            .filter(server -> own.equals(PATH) || server.toolCount() > 0)
            .map(
                server ->
                    Json.object(
                        "name",
                        server.name(),
                        "state",
                        server.state().name(),
                        "problem",
                        server.problem().orElse(null)))
            .toList();
    return Json.object("version", 1, "servers", servers, "tools", tools);
  }

  /** The status is the gateway's own, since restarting it would not mend a server behind it. */
  private Map<String, Object> health(Headers request) {
    if (!guard.isAuthorized(request)) {
      return Map.of("status", "ok");
    }
    Map<String, String> states = new LinkedHashMap<>();
    for (ServerStatus server : catalog.servers()) {
      states.put(server.name(), server.state().name().toLowerCase(Locale.ROOT));
    }
    return Json.object("status", "ok", "servers", states);
  }

  private void post(HttpExchange exchange, HttpReply reply) throws IOException, RefusedException {
    Headers headers = exchange.getRequestHeaders();
    Object message = body(exchange);
    ClientRequest request = ClientRequest.of(message);
    boolean subscribes = request != null && request.subscribes();
    if (subscribes && !reply.streams) { // Without a write, nothing would notice the client leave.
      throw new RefusedException(
          406, "A subscription needs text/event-stream in the header Accept.");
    }
    reply.isToRequest = request != null && request.id() != null;
    // An answer to a server's question must get through, since a call is waiting for it.
    boolean waits =
        request == null ? message instanceof List<?> : request.id() != null && !subscribes;
    if (waits && !waiting.tryAcquire()) {
      throw new RefusedException(503, PendingRequests.TOO_BUSY);
    }
    try {
      if ((request != null && request.isStateless())
          || HttpGuard.single(headers, VERSION).equals(StatelessProtocol.VERSION)) {
        if (request == null) {
          throw new RefusedException(400, "The body must be one JSON-RPC request or notification.");
        }
        if (request.id() != null) {
          HttpGuard.checkHeadersMatchBody(headers, request);
        }
        withoutSession(message, subscribes, reply);
      } else {
        boolean opens =
            request != null && request.id() != null && request.method().equals("initialize");
        inSession(message, opens, exchange, reply);
      }
    } finally {
      waiting.release(waits ? 1 : 0);
    }
  }

  /** Here a client cancels by hanging up, which fails the reply's next write. */
  private void withoutSession(Object message, boolean subscribes, HttpReply reply)
      throws IOException, RefusedException {
    ClientState client = sessions.enter(subscribes);
    try {
      dispatcher.receive(message, client, reply);
      reply.deliver(true);
    } finally {
      sessions.leave(client);
    }
  }

  private void inSession(Object message, boolean opens, HttpExchange exchange, HttpReply reply)
      throws IOException, RefusedException {
    Session session = opens ? sessions.open() : hold(exchange.getRequestHeaders());
    try {
      exchange.getResponseHeaders().set(SESSION, session.id);
      dispatcher.receive(message, session.client, reply);
      reply.deliver(false);
    } catch (IOException e) { // The protocol lets the call itself go on.
      reply.hungUp();
      throw e;
    } finally {
      sessions.release(session);
    }
  }

  private Session hold(Headers headers) throws RefusedException {
    if (headers.containsKey(VERSION)
        && !SessionProtocol.VERSIONS.contains(HttpGuard.single(headers, VERSION))) {
      throw new RefusedException(
          400, "In a session, " + VERSION + " is one of " + SessionProtocol.VERSIONS + ".");
    }
    return sessions.hold(HttpGuard.single(headers, SESSION));
  }

  private void stream(Headers headers, HttpReply reply) throws IOException, RefusedException {
    Session session = hold(headers);
    try {
      sessions.listen(session, reply);
      reply.stream(null);
    } finally {
      reply.hungUp();
      sessions.release(session);
    }
  }

  private Object body(HttpExchange exchange) throws IOException, RefusedException {
    String type = HttpGuard.single(exchange.getRequestHeaders(), "Content-Type");
    if (!type.replaceFirst(";.*", "").strip().equalsIgnoreCase(HttpReply.JSON)) {
      throw new RefusedException(415, "The Content-Type must be " + HttpReply.JSON + ".");
    }
    byte[] body = exchange.getRequestBody().readNBytes(maxMessageBytes + 1);
    if (body.length > maxMessageBytes) {
      throw new RefusedException(
          413, "A message may have at most " + maxMessageBytes + " bytes (maxMessageBytes).");
    }
    return ClientRequest.parse(body);
  }
}
