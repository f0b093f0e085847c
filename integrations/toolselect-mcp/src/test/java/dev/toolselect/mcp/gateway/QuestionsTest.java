package dev.toolselect.mcp.gateway;

import static dev.toolselect.mcp.gateway.Wire.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A server's questions and log reach the client that caused them, and no other. */
@Timeout(120)
class QuestionsTest {
  private static final int CLIENTS = 20;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @ParameterizedTest
  @ValueSource(strings = {"classic", "modern"})
  void bothKindsOfClientAreAskedWhatTheyDeclared(String mode) throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server(mode));
        Wire wire = Desk.client(catalog, Desk.ALL);
        Wire mute = Desk.client(catalog, Map.of())) {
      for (String kind : Desk.ALL.keySet()) {
        wire.send(Wire.request(1, "tools/call", Desk.asking(kind, "?")));
        Map<String, Object> question = wire.next();
        assertThat(question.get("method")).asString().startsWith(kind);
        wire.send(Desk.answer(question, Map.of("to", kind)));
        assertThat(at(wire.next(), "result", "content", 0, "text"))
            .isEqualTo("{\"to\":\"" + kind + "\"}");

        Map<String, Object> params = Desk.stateless(Desk.asking(kind, "?"), Desk.ALL);
        Map<String, Object> round = mute.ask("tools/call", params);
        assertThat(round).containsEntry("resultType", "input_required");
        String key = Json.members(round.get("inputRequests")).keySet().iterator().next();
        params.put("requestState", round.get("requestState"));
        params.put("inputResponses", Map.of(key, Map.of("to", kind)));
        assertThat(Wire.text(mute.ask("tools/call", params)))
            .isEqualTo("{\"to\":\"" + kind + "\"}");
        if (mode.equals("classic")) {
          assertThat(mute.refusal("tools/call", params)).contains("used or expired");
        }
      }
      assertThat(Wire.text(mute.call("desk__ask", "kind", "sampling")))
          .containsAnyOf("-32601", "cannot give");
      assertThat(mute.notifications).isEmpty();
    }
  }

  @Test
  void severalCallsInOneStatelessRequestAreNotRepeatedForARound() throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server("modern"));
        Wire wire = new Wire(Desk.gateway(catalog).enable(McpGateway.Extra.CALL_TOOLS))) {
      Object calls = List.of(Desk.asking("elicitation", "one"), Desk.asking("elicitation", "two"));
      Map<String, Object> params =
          Desk.stateless(
              Map.of("name", "call_tools", "arguments", Map.of("calls", calls)), Desk.ALL);
      Map<String, Object> round = wire.ask("tools/call", params);
      while (round.containsKey("inputRequests")) {
        Map<String, Object> responses = Json.copy(round.get("inputRequests"));
        responses.replaceAll((key, question) -> Map.of("to", at(question, "params", "message")));
        params.put("inputResponses", responses);
        params.put("requestState", round.get("requestState"));
        round = wire.ask("tools/call", params);
      }
      assertThat(at(round, "content", 1, "text")).isEqualTo("{\"to\":\"one\"}");
      assertThat(at(round, "content", 3, "text")).isEqualTo("{\"to\":\"two\"}");
      assertThat(catalog.servers().get(0).callCount()).isEqualTo(2);
    }
  }

  @Test
  void aCancelledCallTakesItsQuestionAlong() throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server("classic"));
        Wire wire = Desk.client(catalog, Desk.ALL)) {
      wire.send(Wire.request(1, "tools/call", Desk.asking("elicitation", "?")));
      Object question = wire.next().get("id");
      wire.send(Wire.request(null, "notifications/cancelled", Map.of("requestId", 1)));
      assertThat(wire.next())
          .containsEntry("method", "notifications/cancelled")
          .containsEntry("params", Map.of("requestId", question));
    }
  }

  @Test
  void theLogIsFilteredByTheClientsLevel() throws Exception {
    try (McpCatalog catalog = Desk.catalog(Desk.server("classic"));
        Wire wire = Desk.client(catalog, Map.of())) {
      wire.ask("logging/setLevel", Map.of("level", "warning"));
      wire.call("desk__log");
      wire.ask("tools/call", Desk.stateless(Map.of("name", "desk__log"), Map.of()));
      assertThat(wire.notifications)
          .extracting(each -> at(each, "params", "data"))
          .containsExactly("error");
    }
  }

  @Test
  void aCallThatWaitsForItsUserOutlastsTheTimeout() throws Exception {
    try (McpCatalog catalog =
            Desk.catalog(Desk.server("classic").callTimeout(Duration.ofSeconds(1)));
        Wire wire = Desk.client(catalog, Desk.ALL)) {
      wire.send(Wire.request(1, "tools/call", Desk.asking("elicitation", "?")));
      Map<String, Object> question = wire.next();
      assertThat(wire.fault("desk__hold")).contains("callTimeout"); // It began later.
      wire.send(Desk.answer(question, Map.of("action", "accept")));
      assertThat(at(wire.next(), "result", "content", 0, "text")).asString().contains("accept");
    }
  }

  @Test
  @Tag("soak")
  void twentyClientsHaveTheirOwnSessionsAndLeaveNoProcess() throws Exception {
    List<String> pids;
    try (McpCatalog catalog = Desk.catalog(Desk.server("classic"));
        HttpEndpoint endpoint =
            Desk.gateway(catalog).build().serveHttp(HttpOptions.builder().build())) {
      pids = allAtOnce(endpoint.uri());
    }
    assertThat(pids)
        .doesNotHaveDuplicates()
        .noneMatch(
            pid ->
                ProcessHandle.of(Long.parseLong(pid))
                    .flatMap(each -> each.info().command())
                    .isPresent());
  }

  /** The inner gateway is an HTTP server that asks on each call's own stream. */
  @Test
  @Tag("soak")
  void twentyClientsHaveTheirOwnSessionsWithAnHttpServer() throws Exception {
    try (McpCatalog inner =
            McpCatalog.builder()
                .server("own", Desk.server("modern").unprefixed(true).build())
                .build();
        HttpEndpoint server =
            Desk.gateway(inner)
                .mode(McpGateway.Mode.DIRECT)
                .build()
                .serveHttp(HttpOptions.builder().build());
        McpCatalog catalog = Desk.catalog(ServerConfig.http(server.uri()));
        HttpEndpoint endpoint =
            Desk.gateway(catalog).build().serveHttp(HttpOptions.builder().build())) {
      assertThat(allAtOnce(endpoint.uri())).doesNotHaveDuplicates();
    }
  }

  /** No client answers until all have been asked. Returns the process that served each. */
  private List<String> allAtOnce(URI uri) throws Exception {
    CyclicBarrier asked = new CyclicBarrier(CLIENTS);
    List<FutureTask<String>> clients = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      String name = "client" + i;
      clients.add(new FutureTask<>(() -> converse(uri, name, asked)));
      Threads.named("test").newThread(clients.get(i)).start();
    }
    List<String> pids = new ArrayList<>();
    for (FutureTask<String> client : clients) {
      pids.add(client.get());
    }
    return pids;
  }

  private String converse(URI uri, String name, CyclicBarrier asked) throws Exception {
    var hello = post(uri, "", Wire.request(0, "initialize", Desk.hello(Desk.ALL)));
    String session = hello.headers().firstValue("Mcp-Session-Id").orElseThrow();
    var call =
        messages(
            post(uri, session, Wire.request(1, "tools/call", Desk.asking("elicitation", name))));
    Map<String, Object> question = call.next();
    assertThat(at(question, "params", "message")).isEqualTo(name);
    asked.await();
    Object memo = Map.of("uri", "toolselect://desk/memo://day/" + name);
    assertThat(
            at(
                messages(post(uri, session, Wire.request(2, "resources/read", memo))).next(),
                "result",
                "contents",
                0,
                "text"))
        .isEqualTo("read memo://day/" + name);
    assertThat(post(uri, session, Desk.answer(question, Map.of("from", name))).statusCode())
        .isEqualTo(202);
    assertThat(at(call.next(), "result", "content", 0, "text"))
        .isEqualTo("{\"from\":\"" + name + "\"}");
    var pid =
        messages(post(uri, session, Wire.request(3, "tools/call", Map.of("name", "desk__pid"))));
    return (String) at(pid.next(), "result", "content", 0, "text");
  }

  private HttpResponse<Stream<String>> post(URI uri, String session, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .header("Content-Type", "application/json")
            .header("Accept", "application/json, text/event-stream")
            .header("Mcp-Session-Id", session)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return http.send(request, HttpResponse.BodyHandlers.ofLines());
  }

  private static Iterator<Map<String, Object>> messages(HttpResponse<Stream<String>> response) {
    return response
        .body()
        .filter(line -> line.contains("{"))
        .map(line -> Shop.json(line.substring(line.indexOf('{'))))
        .iterator();
  }
}
