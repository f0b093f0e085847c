package dev.toolselect.mcp.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.Shaping;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ViewPathsTest {
  private static final String REFUND =
      Wire.request(2, "tools/call", Map.of("name", "shop__refund_order"));

  private final Shop shop = new Shop();
  private final HttpClient client = HttpClient.newHttpClient();
  @AutoClose private final McpCatalog catalog = views("r").build();
  @AutoClose private HttpEndpoint endpoint;

  private McpCatalog.Builder views(String readersToken) {
    return shop.catalog()
        .view("reader", Shaping.builder().exclude("*refund*").build())
        .viewToken("reader", readersToken)
        .viewDirect("reader", true)
        .view("clerk", Shaping.builder().build())
        .viewToken("clerk", "c")
        .view("plain", Shaping.builder().build());
  }

  private void serve(HttpOptions.Builder options) throws IOException {
    endpoint =
        McpGateway.builder(catalog, ToolSelectors.builder().build())
            .build()
            .serveHttp(options.build());
  }

  private HttpResponse<String> post(String path, String token, String session, String body)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(endpoint.uri() + path))
            .headers(
                "Content-Type",
                "application/json",
                "Accept",
                "application/json",
                "Authorization",
                "Bearer " + token);
    return client.send(
        (session.isEmpty() ? request : request.header("Mcp-Session-Id", session))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private HttpResponse<String> initialize(String path, String token) throws Exception {
    return post(
        path,
        token,
        "",
        Wire.request(
            1,
            "initialize",
            Map.of(
                "protocolVersion",
                "2025-06-18",
                "capabilities",
                Map.of(),
                "clientInfo",
                Map.of("name", "t", "version", "1"))));
  }

  private String session(String path, String token) throws Exception {
    return initialize(path, token).headers().firstValue("Mcp-Session-Id").orElseThrow();
  }

  @Test
  void eachPathHasItsOwnToolsModeAndSessions() throws Exception {
    serve(HttpOptions.builder().bearerToken("main"));
    String reader = session("/reader", "r");
    String clerk = session("/clerk/", "c");
    String list = Wire.request(2, "tools/list", Map.of());

    assertThat(post("/reader", "r", reader, list).body())
        .contains("shop__echo")
        .doesNotContain("refund", "search_tools");
    assertThat(post("/clerk", "c", clerk, list).body()).contains("search_tools");
    assertThat(post("/reader", "r", reader, REFUND).body()).contains("error");
    assertThat(post("/reader", "r", clerk, REFUND).statusCode()).isEqualTo(404);
    assertThat(shop.calls).isEmpty();

    post("/clerk", "c", clerk, REFUND);
    assertThat(shop.calls).hasSize(1);
    assertThat(initialize("/plain", "main").statusCode()).isEqualTo(200);
    assertThat(initialize("/nope", "main").statusCode()).isEqualTo(404);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aViewsTokenOpensNoOtherPathEvenIfTheGatewayHasNone(boolean hasOwn) throws Exception {
    serve(hasOwn ? HttpOptions.builder().bearerToken("main") : HttpOptions.builder());

    for (String path : List.of("", "/clerk", "/plain")) {
      assertThat(initialize(path, "r").statusCode()).as(path).isEqualTo(401);
    }
    assertThat(initialize("/reader", "r").statusCode()).isEqualTo(200);
  }

  @Test
  void anUpdateRevokesATokenAndRemovesAView() throws Exception {
    serve(HttpOptions.builder());
    String session = session("/reader", "r");

    catalog.update(views("new"));
    assertThat(post("/reader", "r", session, REFUND).statusCode()).isEqualTo(401);
    assertThat(initialize("/reader", "new").statusCode()).isEqualTo(200);

    catalog.update(shop.catalog());
    assertThat(initialize("/reader", "new").statusCode()).isEqualTo(404);
  }
}
