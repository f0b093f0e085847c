package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class HttpLoadTest {
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private HttpEndpoint endpoint;

  @AfterEach
  void close() {
    endpoint.close();
  }

  @Test
  void amongTwentyClientsNoCallIsCrossedOrLost() throws Exception {
    callFromTwentyClients(15);
  }

  @Test
  @Tag("soak")
  @Timeout(1_200)
  void overThousandsOfCallsNoneIsCrossedOrLost() throws Exception {
    callFromTwentyClients("long".equals(System.getProperty("toolselect.soak")) ? 2_500 : 250);
  }

  /** All clients use the same request ids and progress tokens, so that any mix-up shows. */
  private void callFromTwentyClients(int callsEach) throws Exception {
    AtomicInteger runs = new AtomicInteger();
    McpCatalog catalog =
        McpCatalog.builder()
            .tools(
                "shop",
                new Shop().tools,
                call -> {
                  runs.incrementAndGet();
                  String text = (String) call.arguments().get("text");
                  call.progress()
                      .ifPresent(
                          to ->
                              to.accept(ProgressNotification.builder("", 1).message(text).build()));
                  return CallToolResult.builder().addTextContent(text).build();
                })
            .build();
    endpoint =
        McpGateway.builder(catalog, ToolSelectors.builder().build())
            .build()
            .serveHttp(HttpOptions.builder().build());
    Callable<Void> client =
        () -> {
          String session =
              post(Wire.request(1, "initialize", Map.of()), "")
                  .headers()
                  .firstValue("Mcp-Session-Id")
                  .orElseThrow();
          for (int i = 0; i < callsEach; i++) {
            String text = session + Shop.ODD_TEXT + i;
            Object params =
                Json.object(
                    "name",
                    "call_tool",
                    "arguments",
                    Map.of("name", "shop__echo", "arguments", Map.of("text", text)),
                    "_meta",
                    i % 5 == 0 ? Map.of("progressToken", i) : null);
            List<Map<String, Object>> messages =
                post(Wire.request(i, "tools/call", params), session)
                    .body()
                    .lines()
                    .filter(line -> line.endsWith("}"))
                    .map(line -> Shop.json(line.substring(line.indexOf('{'))))
                    .toList();
            assertThat(messages).hasSize(i % 5 == 0 ? 2 : 1);
            if (i % 5 == 0) {
              assertThat(Wire.at(messages, 0, "params", "message")).isEqualTo(text);
            }
            Map<String, Object> answer = messages.get(messages.size() - 1);
            assertThat(answer).containsEntry("id", i);
            assertThat(Wire.at(answer, "result", "content", 0, "text")).isEqualTo(text);
          }
          return null;
        };
    ExecutorService clients = Executors.newFixedThreadPool(20);
    try {
      for (Future<Void> done : clients.invokeAll(Collections.nCopies(20, client))) {
        done.get();
      }
    } finally {
      clients.shutdownNow();
    }
    assertThat(runs).hasValue(20 * callsEach);
  }

  private HttpResponse<String> post(String body, String session) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(endpoint.uri())
            .header("Content-Type", "application/json")
            .header("Accept", "application/json, text/event-stream")
            .POST(HttpRequest.BodyPublishers.ofString(body, UTF_8));
    if (!session.isEmpty()) {
      request.header("Mcp-Session-Id", session);
    }
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
  }
}
