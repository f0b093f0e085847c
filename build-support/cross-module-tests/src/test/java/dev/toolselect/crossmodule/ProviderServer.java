package dev.toolselect.crossmodule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** A loopback server that notes each request, and gives the replies that a test has queued. */
final class ProviderServer implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  record Received(URI uri, Map<String, List<String>> headers, String text) {
    JsonNode body() {
      return parse(text);
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Replies are never compared.
  private record Reply(String type, byte[] body) {}

  final List<Received> received = new CopyOnWriteArrayList<>();
  private final Queue<Reply> replies = new ConcurrentLinkedQueue<>();
  private final HttpServer server;

  ProviderServer() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::handle);
    server.start();
  }

  static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<JsonNode> items(JsonNode list) {
    List<JsonNode> items = new ArrayList<>();
    list.forEach(items::add);
    return items;
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Queues JSON that is written with single quotes. */
  void reply(String json) {
    reply("application/json", json.replace('\'', '"').getBytes(UTF_8));
  }

  void reply(String type, byte[] body) {
    replies.add(new Reply(type, body));
  }

  /** Queues server-sent events, whose JSON is written with single quotes. */
  void stream(String events) {
    reply("text/event-stream", events.replace('\'', '"').getBytes(UTF_8));
  }

  /** Asserts what a prompt cache needs: each request is the one before, with more messages. */
  void assertEachExtendsTheLast(String toolsKey, String messagesKey) {
    assertThat(received).hasSizeGreaterThan(2);
    for (int i = 1; i < received.size(); i++) {
      JsonNode before = received.get(i - 1).body();
      JsonNode after = received.get(i).body();
      assertThat(after.required(toolsKey).toString())
          .isEqualTo(before.required(toolsKey).toString());
      assertThat(after.required(messagesKey).toString())
          .startsWith(before.required(messagesKey).toString().replaceFirst("]$", ","));
    }
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      received.add(
          new Received(
              URI.create(url() + exchange.getRequestURI()),
              exchange.getRequestHeaders(),
              new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
      Reply reply = replies.poll();
      if (reply == null) {
        exchange.sendResponseHeaders(400, -1);
        return;
      }
      exchange.getResponseHeaders().add("Content-Type", reply.type);
      exchange.sendResponseHeaders(200, reply.body.length);
      exchange.getResponseBody().write(reply.body);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
