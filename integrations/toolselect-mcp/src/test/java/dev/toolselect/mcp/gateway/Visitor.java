package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.at;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** An HTTP client that keeps all that reaches it, on any stream. Its one root is its name. */
final class Visitor {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final String name;
  final List<Map<String, Object>> received = new CopyOnWriteArrayList<>();
  private final List<InputStream> streams = new CopyOnWriteArrayList<>();
  private final AtomicInteger ids = new AtomicInteger();
  private final URI uri;
  private final Map<String, Object> capabilities;
  private volatile String session = "";

  /** Speaks 2026-07-28 unless it opens a session. */
  Visitor(HttpEndpoint endpoint, String name, Map<String, Object> capabilities) {
    this.uri = endpoint.uri();
    this.name = name;
    this.capabilities = capabilities;
  }

  static void eventually(BooleanSupplier condition) {
    assertThat(Threads.await(condition, Duration.ofSeconds(30))).as("what is awaited").isTrue();
  }

  Visitor open() throws Exception {
    var hello = send(post(Wire.request(0, "initialize", Desk.hello(capabilities))));
    session = hello.headers().firstValue("Mcp-Session-Id").orElseThrow();
    return this;
  }

  /** Opens the stream for messages that belong to no request. */
  Visitor listen() throws Exception {
    send(request().GET());
    return this;
  }

  /** Sends a request, and returns its id. */
  int begin(String method, Map<String, Object> params) throws Exception {
    int id = ids.incrementAndGet();
    if (session.isEmpty()) {
      send(
          post(Wire.request(id, method, Desk.stateless(params, capabilities)))
              .header("MCP-Protocol-Version", "2026-07-28")
              .header("Mcp-Method", method)
              .header("Mcp-Name", String.valueOf(params.get("name"))));
    } else {
      send(post(Wire.request(id, method, params)));
    }
    return id;
  }

  int beginCall(String tool, Object... arguments) throws Exception {
    return begin(
        "tools/call",
        Map.of(
            "name", tool,
            "arguments", Json.object(arguments),
            "_meta", Map.of("progressToken", name)));
  }

  Map<String, Object> result(int id) {
    return Json.members(
        await(each -> each.containsKey("result") && each.get("id").equals(id)).get("result"));
  }

  Map<String, Object> ask(String method, Map<String, Object> params) throws Exception {
    return result(begin(method, params));
  }

  String call(String tool, Object... arguments) throws Exception {
    return Wire.text(result(beginCall(tool, arguments)));
  }

  List<String> tools() throws Exception {
    return Wire.names(ask("tools/list", Map.of()));
  }

  Map<String, Object> await(String method) {
    return await(each -> method.equals(each.get("method")));
  }

  /** Returns the texts of the log lines and the questions that it got. */
  List<Object> heard() {
    return received.stream()
        .map(each -> Json.members(each.get("params")))
        .map(params -> params.getOrDefault("data", params.getOrDefault("message", "")))
        .filter(text -> !text.equals(""))
        .toList();
  }

  void answer(Map<String, Object> question, Object result) throws Exception {
    send(post(Desk.answer(question, result)));
  }

  Map<String, Object> roots() {
    return Map.of("roots", List.of(Map.of("uri", "file:///" + name)));
  }

  /** Drops its connections without a word. */
  void hangUp() throws IOException {
    for (InputStream stream : streams) {
      stream.close();
    }
  }

  void leave() throws Exception {
    send(request().DELETE());
  }

  private Map<String, Object> await(Predicate<Map<String, Object>> wanted) {
    eventually(() -> received.stream().anyMatch(wanted));
    return received.stream().filter(wanted).findFirst().orElseThrow();
  }

  private HttpRequest.Builder request() {
    return HttpRequest.newBuilder(uri)
        .header("Content-Type", "application/json")
        .header("Accept", "application/json, text/event-stream")
        .header("Mcp-Session-Id", session);
  }

  private HttpRequest.Builder post(String body) {
    return request().POST(HttpRequest.BodyPublishers.ofString(body));
  }

  private HttpResponse<InputStream> send(HttpRequest.Builder request) throws Exception {
    var response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    streams.add(response.body());
    Threads.named("test").newThread(() -> read(response.body())).start();
    return response;
  }

  private void read(InputStream body) {
    try (var lines = new BufferedReader(new InputStreamReader(body, UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.contains("{")) {
          Map<String, Object> message = Shop.json(line.substring(line.indexOf('{')));
          received.add(message);
          if ("roots/list".equals(at(message, "method"))) {
            answer(message, roots());
          }
        }
      }
    } catch (Exception hungUp) {
      // What has not arrived fails the test that waits for it.
    }
  }
}
