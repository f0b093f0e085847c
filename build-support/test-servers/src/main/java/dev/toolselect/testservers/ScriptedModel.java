package dev.toolselect.testservers;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolselect.testservers.ModelAnswer.Call;
import dev.toolselect.testservers.ModelAnswer.Expected;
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
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A stand-in for OpenAI's Chat Completions and Responses endpoints on a loopback port. It gives its
 * scripted answers in order, plain or streamed, and answers 400 to what the real service rejects. A
 * rejected request uses up no answer. Thread-safe.
 */
public final class ScriptedModel implements AutoCloseable {
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
              .build());

  static {
    // Otherwise each answer waits 40 ms for an acknowledgement of its headers.
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  private final HttpServer server;
  private final Queue<ModelAnswer> script = new ArrayDeque<>();
  private final List<ModelRequest> received = new ArrayList<>();
  private final List<String> scriptFailures = new ArrayList<>();
  private final Map<String, Set<String>> openCallsByResponse = new HashMap<>();
  private int answers;

  private ScriptedModel(HttpServer server) {
    this.server = server;
  }

  /** Starts a model with an empty script. */
  public static ScriptedModel start() {
    try {
      InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
      HttpServer server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
      ScriptedModel model = new ScriptedModel(server);
      server.createContext("/", model::serve);
      server.start();
      return model;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the address to give a client, which ends in {@code /v1}. Any key is accepted. */
  public String baseUrl() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/v1";
  }

  /** Adds an answer that calls a tool. The script fails if that request does not offer the tool. */
  public synchronized ScriptedModel thenCall(String toolName, String argumentsJson) {
    return then("", List.of(new Call(toolName, argumentsJson, Expected.SENT)));
  }

  /** Adds an answer that calls a tool. The script fails if that request offers the tool. */
  public synchronized ScriptedModel thenCallUnsent(String toolName, String argumentsJson) {
    return then("", List.of(new Call(toolName, argumentsJson, Expected.UNSENT)));
  }

  /** Adds one answer with words, which may be empty, and a call of each tool, offered or not. */
  public synchronized ScriptedModel thenSayAndCall(String text, String... toolNames) {
    return then(
        text, Stream.of(toolNames).map(name -> new Call(name, "{}", Expected.EITHER)).toList());
  }

  /** Adds an answer in words. */
  public synchronized ScriptedModel thenSay(String text) {
    return then(text, List.of());
  }

  private ScriptedModel then(String text, List<Call> calls) {
    script.add(new ModelAnswer(++answers, text, calls));
    return this;
  }

  /** Returns each request's tool names, rejected requests too. A built-in tool shows its type. */
  public synchronized List<List<String>> toolsSent() {
    return received.stream().map(ModelRequest::toolNames).toList();
  }

  /** Returns each request's body, rejected requests too. */
  public synchronized List<JsonNode> bodies() {
    return received.stream().map(ModelRequest::body).toList();
  }

  /**
   * Stops the server.
   *
   * @throws AssertionError if the script failed, since a client may have swallowed the 400
   */
  @Override
  public void close() {
    server.stop(0);
    synchronized (this) {
      if (!scriptFailures.isEmpty()) {
        throw new AssertionError(String.join("; ", scriptFailures));
      }
    }
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] body = exchange.getRequestBody().readAllBytes();
      String path = exchange.getRequestURI().getPath();
      boolean chat = path.equals("/v1/chat/completions");
      if (!chat && !path.equals("/v1/responses")) {
        reject(exchange, 404, new Rejection(null, "no endpoint at " + path));
        return;
      }
      try {
        ModelRequest request = new ModelRequest(chat, JSON.readTree(body));
        ModelAnswer answer = answer(request);
        String model = request.body().path("model").asText();
        if (request.body().path("stream").asBoolean()) {
          String events = chat ? answer.chatEvents(model) : answer.responseEvents(model);
          send(exchange, 200, "text/event-stream", events);
        } else {
          JsonNode whole = chat ? answer.completion(model) : answer.response(model);
          send(exchange, 200, "application/json", whole.toString());
        }
      } catch (JsonProcessingException e) {
        reject(exchange, 400, new Rejection(null, "the body is not JSON"));
      } catch (Rejection rejection) {
        reject(exchange, 400, rejection);
      }
    }
  }

  private synchronized ModelAnswer answer(ModelRequest request) throws Rejection {
    received.add(request);
    request.check(openCallsByResponse);
    ModelAnswer answer = script.poll();
    if (answer == null) {
      throw scriptFailure("the script has no answer left");
    }
    for (Call call : answer.calls()) {
      if (call.expected() == Expected.SENT && !request.mayCall(call.tool())) {
        throw scriptFailure(
            "the script calls %s, which was not sent or not allowed; the tools are %s"
                .formatted(call.tool(), request.toolNames()));
      }
      if (call.expected() == Expected.UNSENT && request.toolNames().contains(call.tool())) {
        throw scriptFailure(
            "the script calls %s as unsent, but it was sent".formatted(call.tool()));
      }
    }
    if (!request.chat()) {
      openCallsByResponse.put(
          answer.responseId(),
          IntStream.range(0, answer.calls().size())
              .mapToObj(answer::callId)
              .collect(Collectors.toSet()));
    }
    return answer;
  }

  /** A 400 as well, because clients retry a 500. */
  private Rejection scriptFailure(String reason) {
    String message = "request " + received.size() + ": " + reason;
    scriptFailures.add(message);
    return new Rejection(null, message);
  }

  private static void reject(HttpExchange exchange, int status, Rejection rejection)
      throws IOException {
    send(exchange, status, "application/json", rejection.body().toString());
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
  }
}
