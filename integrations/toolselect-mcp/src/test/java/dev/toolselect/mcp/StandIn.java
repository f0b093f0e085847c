package dev.toolselect.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.mcp.shared.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A loopback server with the one tool "t", whose answers a test can replace. */
final class StandIn implements AutoCloseable {
  interface Answer {
    void to(Received request) throws IOException;
  }

  /** In the texts that it sends, ' stands for " and $ for the request's id. */
  record Received(HttpExchange exchange, Map<String, Object> message) {
    /** Returns the method, or "POST" for a response, or else the HTTP verb. */
    String kind() {
      return (String) message.getOrDefault("method", exchange.getRequestMethod());
    }

    Object param(String name) {
      return Json.members(message.get("params")).get(name);
    }

    String header(String name) {
      return exchange.getRequestHeaders().getFirst(name);
    }

    void result(String json) throws IOException {
      send("application/json", "{'jsonrpc':'2.0','id':$,'result':" + json + "}");
      exchange.close();
    }

    void error(int code) throws IOException {
      send("application/json", "{'jsonrpc':'2.0','id':$,'error':{'code':" + code + "}}");
      exchange.close();
    }

    void status(int status) throws IOException {
      exchange.sendResponseHeaders(status, -1);
      exchange.close();
    }

    /** Leaves the stream open. */
    void events(String text) throws IOException {
      send("text/event-stream", text);
    }

    void send(String type, String text) throws IOException {
      if (exchange.getResponseCode() < 0) {
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(200, 0);
      }
      String json = text.replace('\'', '"').replace("$", String.valueOf(message.get("id")));
      exchange.getResponseBody().write(json.getBytes(UTF_8));
      exchange.getResponseBody().flush();
    }
  }

  private final Map<String, Answer> answers = new ConcurrentHashMap<>();
  private final List<Received> received = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;

  private StandIn() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
    on("GET", request -> request.status(405));
    on("tools/list", request -> request.result("{'tools':[{'name':'t'}]}"));
    on("tools/call", request -> request.result("{'content':[]}"));
  }

  static StandIn classic() throws IOException {
    return new StandIn()
        .on(
            "initialize",
            request -> {
              request.exchange().getResponseHeaders().set("Mcp-Session-Id", "one");
              request.result("{'protocolVersion':'2025-06-18','capabilities':{'tools':{}}}");
            });
  }

  static StandIn modern() throws IOException {
    return new StandIn()
        .on("initialize", request -> request.status(400))
        .on(
            "server/discover",
            request -> request.result("{'capabilities':{'tools':{'listChanged':true}}}"))
        .on("subscriptions/listen", request -> request.error(-32601));
  }

  StandIn on(String kind, Answer answer) {
    answers.put(kind, answer);
    return this;
  }

  List<Received> received(String kind) {
    return received.stream().filter(request -> request.kind().equals(kind)).toList();
  }

  ServerConfig.Builder config() {
    return ServerConfig.http(URI.create("http://localhost:" + server.getAddress().getPort()));
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    Received request =
        new Received(exchange, body.isEmpty() ? Map.of() : Json.members(Json.read(body)));
    received.add(request);
    answers.getOrDefault(request.kind(), other -> other.status(202)).to(request);
  }
}
