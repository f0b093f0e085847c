package dev.toolselect.testservers;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A stand-in for Anthropic's Messages endpoint on a loopback port, plain or streamed. Each answer
 * has thinking, which is bound to the tools and to the calls that came before it in its turn. It
 * answers 400 if they have changed. Thread-safe.
 */
public final class ScriptedClaude implements AutoCloseable {

  private static final ObjectMapper JSON = new ObjectMapper();

  private final HttpServer server;
  private final Queue<ObjectNode> script = new ArrayDeque<>();
  private final List<JsonNode> bodies = new ArrayList<>();
  private final List<String> betas = new ArrayList<>();

  /** By a thinking block's signature, the tools that it saw and the block that followed it. */
  private final Map<String, List<JsonNode>> signed = new HashMap<>();

  private ScriptedClaude(HttpServer server) {
    this.server = server;
  }

  /** Starts one with an empty script. */
  public static ScriptedClaude start() {
    try {
      HttpServer server =
          HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
      ScriptedClaude model = new ScriptedClaude(server);
      server.createContext("/", model::serve);
      server.start();
      return model;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the address, without a path. */
  public String baseUrl() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Adds an answer that calls a tool, with single quotes for double ones in its input. */
  public synchronized ScriptedClaude thenCall(String tool, String input) {
    try {
      ObjectNode call =
          typed("tool_use").put("id", "toolu_" + (bodies.size() + script.size())).put("name", tool);
      script.add(call.set("input", JSON.readTree(input.replace('\'', '"'))));
      return this;
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** Adds an answer that ends the turn. */
  public synchronized ScriptedClaude thenSay(String text) {
    script.add(typed("text").put("text", text));
    return this;
  }

  /** Returns the requests so far. */
  public synchronized List<JsonNode> bodies() {
    return List.copyOf(bodies);
  }

  /** Returns each request's {@code anthropic-beta} header. */
  public synchronized List<String> betas() {
    return List.copyOf(betas);
  }

  /** Returns the names of each request's tools. */
  public synchronized List<List<String>> toolsSent() {
    return bodies.stream()
        .map(
            body ->
                body.path("tools").valueStream().map(tool -> tool.path("name").asText()).toList())
        .toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private synchronized void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      JsonNode body = JSON.readTree(exchange.getRequestBody());
      bodies.add(body);
      betas.add(
          String.join(",", exchange.getRequestHeaders().getOrDefault("anthropic-beta", List.of())));
      ObjectNode block = isIntact(body) ? script.poll() : null;
      if (block == null) {
        ObjectNode error =
            typed("error")
                .set(
                    "error",
                    typed("invalid_request_error")
                        .put("message", "thinking does not fit, or the script has ended"));
        send(exchange, 400, "application/json", error.toString());
        return;
      }
      String signature = "signature" + bodies.size();
      signed.put(signature, List.of(body.path("tools"), block));
      ObjectNode message =
          typed("message")
              .put("id", "msg")
              .put("role", "assistant")
              .put("model", body.path("model").asText());
      message.putObject("usage").put("input_tokens", 1).put("output_tokens", 1);
      String stop = block.has("text") ? "end_turn" : "tool_use";
      ArrayNode content = message.putArray("content");
      if (body.path("stream").asBoolean()) {
        send(exchange, 200, "text/event-stream", events(message, signature, block, stop));
      } else {
        content
            .add(typed("thinking").put("thinking", "Hm.").put("signature", signature))
            .add(block);
        send(exchange, 200, "application/json", message.put("stop_reason", stop).toString());
      }
    }
  }

  private boolean isIntact(JsonNode body) {
    for (JsonNode message : body.path("messages")) {
      List<JsonNode> seen = signed.get(message.at("/content/0/signature").asText());
      JsonNode last = message.path("content").path(message.path("content").size() - 1);
      if (seen != null
          && !(seen.get(0).equals(body.path("tools"))
              && seen.get(1).path("input").equals(last.path("input"))
              && seen.get(1).path("name").equals(last.path("name")))) {
        return false;
      }
    }
    return true;
  }

  private static String events(
      ObjectNode message, String signature, ObjectNode block, String stop) {
    boolean says = block.has("text");
    ObjectNode end = typed("message_delta");
    end.putObject("delta").put("stop_reason", stop);
    end.putObject("usage").put("output_tokens", 1);
    return Stream.<JsonNode>of(
            typed("message_start").set("message", message),
            at(0, "start")
                .set("content_block", typed("thinking").put("thinking", "").put("signature", "")),
            at(0, "delta").set("delta", typed("thinking_delta").put("thinking", "Hm.")),
            at(0, "delta").set("delta", typed("signature_delta").put("signature", signature)),
            at(0, "stop"),
            at(1, "start")
                .set(
                    "content_block",
                    says
                        ? typed("text").put("text", "")
                        : block.deepCopy().set("input", JSON.createObjectNode())),
            at(1, "delta")
                .set(
                    "delta",
                    says
                        ? typed("text_delta").set("text", block.get("text"))
                        : typed("input_json_delta")
                            .put("partial_json", block.path("input").toString())),
            at(1, "stop"),
            end,
            typed("message_stop"))
        .map(event -> "event: %s\ndata: %s\n\n".formatted(event.path("type").asText(), event))
        .collect(Collectors.joining());
  }

  private static ObjectNode at(int index, String event) {
    return typed("content_block_" + event).put("index", index);
  }

  private static ObjectNode typed(String type) {
    return JSON.createObjectNode().put("type", type);
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
  }
}
