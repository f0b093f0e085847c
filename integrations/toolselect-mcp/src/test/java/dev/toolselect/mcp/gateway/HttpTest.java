package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class HttpTest {
  private static final String INITIALIZE = Wire.request(1, "initialize", Map.of());
  private static final String PING = Wire.request(2, "ping", null);
  private static final String WAIT = Wire.request(3, "tools/call", Map.of("name", "shop__wait"));
  private static final String SESSION = "Mcp-Session-Id";

  private final Shop shop = new Shop();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private HttpEndpoint endpoint;

  @AfterEach
  void close() {
    if (endpoint != null) {
      endpoint.close();
    }
  }

  @Test
  void itBindsLoopbackHasAHealthRouteAndFreesItsPort() throws Exception {
    serve(HttpOptions.builder().bearerToken("secret"));
    assertThat(endpoint.uri()).hasHost("127.0.0.1").hasPath("/mcp");
    assertThat(send(HttpRequest.newBuilder(endpoint.uri().resolve("/health"))).body())
        .isEqualTo("{\"status\":\"ok\"}");
    assertThat(send(HttpRequest.newBuilder(endpoint.uri().resolve("/mcpx"))).statusCode())
        .isEqualTo(404);
    HttpOptions.Builder samePort = HttpOptions.builder().port(endpoint.uri().getPort());
    assertThatThrownBy(() -> serve(samePort)).hasMessageContaining("cannot listen on 127.0.0.1:");
    endpoint.close();
    Visitor.eventually( // A child that another test is starting holds the socket for a moment.
        () -> catchThrowable(() -> serve(samePort)) == null);
    assertThat(post(INITIALIZE).statusCode()).isEqualTo(200);
  }

  @Test
  void healthNamesTheServersOnlyToThoseWhoMayUseThem() throws Exception {
    McpCatalog catalog =
        McpCatalog.builder()
            .tools("shop", shop.tools, call -> Shop.error("closed"))
            .skipped("mail", "has no key")
            .build();
    String states = "{\"status\":\"ok\",\"servers\":{\"shop\":\"running\",\"mail\":\"skipped\"}}";
    McpGateway gateway = McpGateway.builder(catalog, ToolSelectors.builder().build()).build();
    endpoint = gateway.serveHttp(HttpOptions.builder().bearerToken("secret").build());
    HttpRequest.Builder health = HttpRequest.newBuilder(endpoint.uri().resolve("/health"));
    assertThat(send(health.setHeader("Authorization", "Bearer wrong")).body())
        .isEqualTo("{\"status\":\"ok\"}");
    assertThat(send(health.setHeader("Authorization", "Bearer secret")).body()).isEqualTo(states);
    endpoint.close();
    endpoint = gateway.serveHttp(HttpOptions.builder().build());
    assertThat(send(HttpRequest.newBuilder(endpoint.uri().resolve("/health"))).body())
        .isEqualTo(states);
  }

  @Test
  void itsOwnLoopbackOriginIsAccepted() throws Exception {
    serve(HttpOptions.builder());
    int port = endpoint.uri().getPort();
    for (String own : List.of("http://127.0.0.1:" + port, "http://localhost:" + port)) {
      assertThat(post(INITIALIZE, "Origin", own).statusCode()).isEqualTo(200);
    }
    for (String other :
        List.of(
            "http://127.0.0.1",
            "http://127.0.0.1:" + (port - 1),
            "http://127.0.0.2:" + port,
            "https://127.0.0.1:" + port,
            "http://app.example:" + port)) {
      assertThat(post(INITIALIZE, "Origin", other).statusCode()).as(other).isEqualTo(403);
    }
  }

  /** Options alone bind and resolve nothing. */
  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "192.0.2.1", "127.0.0.1.example", "127.0.0.999"})
  void anotherHostNeedsAToken(String host) {
    assertThatThrownBy(() -> HttpOptions.builder().host(host).build())
        .hasMessageContaining("set a bearer token");
    assertThat(HttpOptions.builder().host(host).bearerToken("t").build()).isNotNull();
  }

  @Test
  void badOptionsNameTheCauseButNotTheToken() {
    HttpOptions.Builder options = HttpOptions.builder();
    assertThatThrownBy(() -> options.port(70_000))
        .hasMessage("port must be from 0 to 65535, but is 70000");
    assertThatThrownBy(() -> options.host("localhost:80"))
        .hasMessageContaining("no scheme or port");
    assertThatThrownBy(() -> options.allowedOrigins("https://a.example/"))
        .hasMessageContaining("no path");
    assertThatThrownBy(() -> options.bearerToken("secret\n")).hasMessageNotContaining("secret");
  }

  @Test
  void theTokenIsDemanded() throws Exception {
    serve(HttpOptions.builder().bearerToken("secret"));
    assertThat(post(INITIALIZE).headers().firstValue("WWW-Authenticate")).contains("Bearer");
    for (String wrong : List.of("Bearer secre", "Bearer secrets", "Bearer", "secret")) {
      assertThat(post(INITIALIZE, "Authorization", wrong).statusCode()).isEqualTo(401);
    }
    assertThat(post(INITIALIZE, "Authorization", "bearer secret").statusCode()).isEqualTo(200);
  }

  @Test
  void originAndHostAreChecked() throws Exception {
    serve(
        HttpOptions.builder().allowedOrigins("https://App.example").allowedHosts("tools.example"));
    for (String origin : List.of("https://app.example.org", "null", "http://localhost:3000")) {
      assertThat(post(INITIALIZE, "Origin", origin).statusCode()).isEqualTo(403);
    }
    HttpResponse<String> allowed = post(INITIALIZE, "Origin", "https://app.example");
    assertThat(allowed.statusCode()).isEqualTo(200);
    assertThat(allowed.headers().firstValue("Access-Control-Allow-Origin"))
        .contains("https://app.example");
    Map<String, String> hosts =
        Map.of(
            "other.example",
            "403",
            "localhost.example",
            "403",
            "TOOLS.example:8",
            "200",
            "[::1]:8",
            "200");
    for (Map.Entry<String, String> host : hosts.entrySet()) {
      try (Socket socket = raw("GET /health HTTP/1.1\r\nHost: " + host.getKey() + "\r\n\r\n")) {
        assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
            .endsWith(host.getValue());
      }
    }
  }

  @Test
  void aBrowsersPreflightNeedsAnAllowedOriginButNoToken() throws Exception {
    serve(HttpOptions.builder().allowedOrigins("https://app.example").bearerToken("secret"));
    String wanted = "authorization,content-type,mcp-session-id";
    HttpRequest.Builder preflight =
        HttpRequest.newBuilder(endpoint.uri())
            .method("OPTIONS", HttpRequest.BodyPublishers.noBody())
            .header("Access-Control-Request-Method", "DELETE")
            .header("Access-Control-Request-Headers", wanted);
    HttpResponse<String> allowed = send(preflight.setHeader("Origin", "https://app.example"));
    assertThat(allowed.statusCode()).isEqualTo(204);
    assertThat(allowed.headers().map())
        .containsEntry("access-control-allow-origin", List.of("https://app.example"))
        .containsEntry("access-control-allow-methods", List.of("GET, POST, DELETE"))
        .containsEntry("access-control-allow-headers", List.of(wanted))
        .containsEntry("vary", List.of("Origin"));
    HttpResponse<String> other = send(preflight.setHeader("Origin", "https://other.example"));
    assertThat(other.statusCode()).isEqualTo(403);
    assertThat(other.headers().firstValue("Access-Control-Allow-Origin")).isEmpty();
    HttpResponse<String> tokenless = post(INITIALIZE, "Origin", "https://app.example");
    assertThat(tokenless.statusCode()).isEqualTo(401);
    assertThat(tokenless.headers().firstValue("Access-Control-Expose-Headers").orElseThrow())
        .contains(SESSION, "WWW-Authenticate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "DELETE"})
  void anUnsupportedVersionIsRefusedWithEveryVerb(String verb) throws Exception {
    serve(HttpOptions.builder());
    String session = open();
    HttpRequest.Builder request = request("", SESSION, session, "MCP-Protocol-Version", "1");
    assertThat(send(request.method(verb, HttpRequest.BodyPublishers.noBody())).statusCode())
        .isEqualTo(400);
    assertThat(post(PING, SESSION, session).statusCode()).isEqualTo(200);
  }

  @Test
  void aCancelledRequestEndsAsAStreamWithNoAnswer() throws Exception {
    serve(HttpOptions.builder());
    String session = open();
    CompletableFuture<HttpResponse<String>> call = startWaiting(session);
    post(Wire.request(null, "notifications/cancelled", Map.of("requestId", 3)), SESSION, session);
    assertThat(call.get().headers().firstValue("Content-Type")).contains("text/event-stream");
    assertThat(call.get().body()).doesNotContain("data:");
  }

  @Test
  void aMalformedModernRequestIsRefusedWithItsOwnError() throws Exception {
    serve(HttpOptions.builder());
    HttpResponse<String> bare = modern("tools/list", Map.of(), "Accept", "*/*");
    assertThat(bare.statusCode()).isEqualTo(400);
    assertThat(bare.body()).contains("-32602");
    Object params =
        Map.of("name", "shop__photo", "notifications", Map.of(), "_meta", SpecificationTest.MODERN);
    assertThat(modern("tools/call", params, "Mcp-Name", "=?base64?!?=").body()).contains("-32020");
    assertThat(modern("tools/list", params, "Mcp-Method", "=?base64?dG9vbHMvbGlzdA==?=").body())
        .contains("-32020");
    assertThat(modern("subscriptions/listen", params, "Accept", "application/json").statusCode())
        .isEqualTo(406);
  }

  @Test
  void aClientThatStopsReadingHoldsUpNoOtherAndIsDropped() throws Exception {
    CallToolResult large = Shop.error("x".repeat(32 << 20)); // More than sockets buffer.
    McpCatalog catalog =
        McpCatalog.builder()
            .tools(
                "shop",
                shop.tools,
                call -> {
                  shop.started.release();
                  return large;
                })
            .build();
    endpoint =
        McpGateway.builder(catalog, ToolSelectors.builder().build())
            .build()
            .serveHttp(HttpOptions.builder().transferTimeout(Duration.ofSeconds(2)).build());
    String head =
        "POST /mcp HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n%s: %s\r\nContent-Length: %s\r\n\r\n"
            .formatted(SESSION, open(), WAIT.length());
    try (Socket deaf = raw(head + WAIT);
        Socket mute = raw(head + "{")) {
      shop.started.acquire();
      assertThat(post(PING, SESSION, open()).statusCode()).isEqualTo(200);
      assertThat(mute.getInputStream().read()).isEqualTo(-1);
      assertThatThrownBy(
              () -> {
                while (true) { // Reading would end the stall, so only a write can see the drop.
                  deaf.getOutputStream().write(' ');
                  Thread.sleep(50);
                }
              })
          .isInstanceOf(SocketException.class);
    }
  }

  @Test
  void badBodiesAreRefusedWithTheReason() throws Exception {
    serve(HttpOptions.builder().maxMessageBytes(INITIALIZE.length()));
    assertThat(post(INITIALIZE).statusCode()).isEqualTo(200);
    assertThat(post(INITIALIZE + " ").statusCode()).isEqualTo(413);
    assertThat(post(" ".repeat(5 << 20)).body()).contains("at most " + INITIALIZE.length());
    assertThat(post("{").body()).contains("-32700");
    assertThat(post(INITIALIZE, "Content-Type", "text/plain").statusCode()).isEqualTo(415);
    assertThat(post(PING).body()).contains("Send initialize first");
  }

  @Test
  void clientsAreLimitedAndAnEndedSessionMakesRoomAndCancelsItsCalls() throws Exception {
    serve(HttpOptions.builder().maxClients(1));
    String session = open();
    assertThat(post(INITIALIZE).statusCode()).isEqualTo(503);
    assertThat(post(PING, SESSION, session, "MCP-Protocol-Version", "1").statusCode())
        .isEqualTo(400);
    CompletableFuture<HttpResponse<String>> call = startWaiting(session);
    send(HttpRequest.newBuilder(endpoint.uri()).header(SESSION, session).DELETE());
    shop.interrupted.acquire();
    assertThat(call.get().body()).contains("ended before");
    assertThat(post(PING, SESSION, session).statusCode()).isEqualTo(404);
    assertThat(post(INITIALIZE).statusCode()).isEqualTo(200);
  }

  @Test
  void anIdleSessionExpiresButOneWithACallDoesNot() throws Exception {
    serve(HttpOptions.builder().idleTimeout(Duration.ofSeconds(1)));
    String idle = open();
    String busy = open();
    CompletableFuture<HttpResponse<String>> call = startWaiting(busy);
    Thread.sleep(1_200);
    assertThat(post(PING, SESSION, idle).statusCode()).isEqualTo(404);
    assertThat(post(PING, SESSION, busy).statusCode()).isEqualTo(200);
    shop.release.countDown();
    assertThat(call.get().body()).contains("data: ", "arrived");
  }

  @Test
  void aStalledRequestIsDroppedButALongCallIsNot() throws Exception {
    serve(HttpOptions.builder().transferTimeout(Duration.ofSeconds(2)));
    CompletableFuture<HttpResponse<String>> call = startWaiting(open());
    try (Socket socket = raw("POST /mcp HTTP/1.1\r\nHost: loc")) {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
    shop.release.countDown();
    assertThat(call.get().body()).contains("arrived");
  }

  @Test
  void aClientCannotCancelAnothersCallAndClosingAnswersIt() throws Exception {
    serve(HttpOptions.builder());
    CompletableFuture<HttpResponse<String>> call = startWaiting(open());
    String cancel = Wire.request(null, "notifications/cancelled", Map.of("requestId", 3));
    assertThat(post(cancel, SESSION, open()).statusCode()).isEqualTo(202);
    endpoint.close();
    assertThat(call.get().body()).contains("ended before");
  }

  @Test
  void aModernRequestsHeadersMustAgreeWithItsBody() throws Exception {
    serve(HttpOptions.builder());
    Map<String, Object> meta =
        Map.of(MetaKeys.PROTOCOL_VERSION, "2026-07-28", MetaKeys.CLIENT_CAPABILITIES, Map.of());
    String call = Wire.request(1, "tools/call", Map.of("name", "shop__photo", "_meta", meta));
    for (String name : List.of("shop__echo", "shop__photo")) {
      HttpResponse<String> response =
          post(
              call,
              "MCP-Protocol-Version",
              "2026-07-28",
              "Mcp-Method",
              "tools/call",
              "Mcp-Name",
              name);
      assertThat(response.body()).contains(name.equals("shop__photo") ? "\"complete\"" : "-32020");
    }
    assertThat(post(call).statusCode()).isEqualTo(400);
    assertThat(shop.calls).singleElement().matches(only -> only.meta().isEmpty());
  }

  private void serve(HttpOptions.Builder options) throws IOException {
    endpoint = shop.gateway().build().serveHttp(options.build());
  }

  private String open() throws Exception {
    return post(INITIALIZE).headers().firstValue(SESSION).orElseThrow();
  }

  private CompletableFuture<HttpResponse<String>> startWaiting(String session) throws Exception {
    CompletableFuture<HttpResponse<String>> call =
        http.sendAsync(
            request(WAIT, SESSION, session).build(), HttpResponse.BodyHandlers.ofString(UTF_8));
    shop.started.acquire();
    return call;
  }

  private HttpResponse<String> modern(String method, Object params, String header, String value)
      throws Exception {
    return post(
        Wire.request(1, method, params),
        "MCP-Protocol-Version",
        "2026-07-28",
        "Mcp-Method",
        method,
        header,
        value);
  }

  private Socket raw(String request) throws IOException {
    Socket socket = new Socket(endpoint.uri().getHost(), endpoint.uri().getPort());
    socket.setSoTimeout(60_000);
    socket.getOutputStream().write(request.getBytes(UTF_8));
    return socket;
  }

  private HttpResponse<String> post(String body, String... headers) throws Exception {
    return send(request(body, headers));
  }

  private HttpRequest.Builder request(String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(endpoint.uri())
            .header("Content-Type", "application/json; charset=utf-8")
            .header("Accept", "application/json, text/event-stream")
            .POST(HttpRequest.BodyPublishers.ofString(body, UTF_8));
    for (int i = 0; i < headers.length; i += 2) {
      request.setHeader(headers[i], headers[i + 1]);
    }
    return request;
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
  }
}
