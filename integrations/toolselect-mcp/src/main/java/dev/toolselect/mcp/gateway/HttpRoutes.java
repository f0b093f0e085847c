package dev.toolselect.mcp.gateway;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.toolselect.mcp.gateway.HttpSessions.Session;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.concurrent.Semaphore;

/** Streamable HTTP, with and without sessions, and the health route. */
final class HttpRoutes implements HttpHandler {
  static final String PATH = "/mcp";

  private static final String SESSION = "Mcp-Session-Id";
  private static final String VERSION = "MCP-Protocol-Version";
  private static final String METHODS = "GET, POST, DELETE";

  private final Protocol protocol;
  private final HttpSessions sessions;
  private final HttpGuard guard;
  private final Watchdog watchdog;
  private final int maxMessageBytes;
  private final Semaphore waiting = new Semaphore(Service.MAX_RUNNING);

  HttpRoutes(Service service, HttpSessions sessions, HttpOptions options, Watchdog watchdog) {
    this.sessions = sessions;
    this.watchdog = watchdog;
    protocol = new Protocol(service);
    guard = new HttpGuard(options);
    maxMessageBytes = options.maxMessageBytes;
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      HttpReply reply = new HttpReply(exchange, watchdog);
      try {
        route(exchange, reply);
      } catch (Refusal refusal) {
        // Closing with a body unread resets the connection, and the client misses the reason.
        exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
        reply.json(refusal.status, refusal.answer.json);
      }
    }
  }

  private void route(HttpExchange exchange, HttpReply reply) throws IOException, Refusal {
    Headers request = exchange.getRequestHeaders();
    Headers response = exchange.getResponseHeaders();
    String path = exchange.getRequestURI().getPath();
    guard.checkPlace(request, response);
    if ("/health".equals(path)) {
      reply.json(200, Json.bytes(Map.of("status", "ok")));
      return;
    }
    if (!PATH.equals(path) && !(PATH + "/").equals(path)) {
      throw new Refusal(404, "The gateway is at " + PATH + ".");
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
    } else if (exchange.getRequestMethod().equals("GET") && request.containsKey(SESSION)) {
      stream(request, reply);
    } else if (exchange.getRequestMethod().equals("DELETE") && request.containsKey(SESSION)) {
      sessions.end(hold(request));
      reply.empty(200);
    } else {
      response.set("Allow", METHODS);
      throw new Refusal(405, "Use POST, or GET or DELETE with the header " + SESSION + ".");
    }
  }

  private void post(HttpExchange exchange, HttpReply reply) throws IOException, Refusal {
    Headers headers = exchange.getRequestHeaders();
    Object message = body(exchange);
    Request request = Request.of(message);
    boolean subscribes = request != null && request.subscribes();
    if (subscribes && !reply.streams) { // Without a write, nothing would notice the client leave.
      throw new Refusal(406, "A subscription needs text/event-stream in the header Accept.");
    }
    reply.isToRequest = request != null && request.id() != null;
    boolean waits = request == null || (request.id() != null && !subscribes);
    if (waits && !waiting.tryAcquire()) {
      throw new Refusal(503, Running.TOO_BUSY);
    }
    try {
      if ((request != null && request.isModern())
          || HttpGuard.single(headers, VERSION).equals(Modern.VERSION)) {
        if (request == null) {
          throw new Refusal(400, "The body must be one JSON-RPC request or notification.");
        }
        if (request.id() != null) {
          HttpGuard.checkMirrors(headers, request);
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
      throws IOException, Refusal {
    Client client = sessions.enter(subscribes);
    try {
      protocol.receive(message, client, reply);
      reply.deliver(true);
    } finally {
      sessions.leave(client);
    }
  }

  private void inSession(Object message, boolean opens, HttpExchange exchange, HttpReply reply)
      throws IOException, Refusal {
    Session session = opens ? sessions.open() : hold(exchange.getRequestHeaders());
    try {
      exchange.getResponseHeaders().set(SESSION, session.id);
      protocol.receive(message, session.client, reply);
      reply.deliver(false);
    } finally {
      sessions.release(session);
    }
  }

  private Session hold(Headers headers) throws Refusal {
    if (headers.containsKey(VERSION)
        && !Classic.VERSIONS.contains(HttpGuard.single(headers, VERSION))) {
      throw new Refusal(400, "In a session, " + VERSION + " is one of " + Classic.VERSIONS + ".");
    }
    return sessions.hold(HttpGuard.single(headers, SESSION));
  }

  private void stream(Headers headers, HttpReply reply) throws IOException, Refusal {
    Session session = hold(headers);
    try {
      Outbox stream = sessions.stream(session);
      session.client.watch.listen(() -> stream.add(Frame.TOOLS_CHANGED));
      reply.stream(stream, null);
    } finally {
      sessions.release(session);
    }
  }

  private Object body(HttpExchange exchange) throws IOException, Refusal {
    String type = HttpGuard.single(exchange.getRequestHeaders(), "Content-Type");
    if (!type.replaceFirst(";.*", "").strip().equalsIgnoreCase(HttpReply.JSON)) {
      throw new Refusal(415, "The Content-Type must be " + HttpReply.JSON + ".");
    }
    byte[] body = exchange.getRequestBody().readNBytes(maxMessageBytes + 1);
    if (body.length > maxMessageBytes) {
      throw new Refusal(
          413, "A message may have at most " + maxMessageBytes + " bytes (maxMessageBytes).");
    }
    return Json.message(body);
  }
}
