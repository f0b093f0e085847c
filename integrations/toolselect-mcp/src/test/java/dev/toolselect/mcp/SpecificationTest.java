package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.eventually;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.names;
import static dev.toolselect.mcp.Rig.ok;
import static dev.toolselect.mcp.Rig.status;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules of the protocol that the SDKs' servers do not bring out. */
@Timeout(120)
class SpecificationTest {
  @ParameterizedTest
  @ValueSource(strings = {"has more", "starts again", "refuses", "has null"})
  void anEmptyCursorIsFollowed(String server) throws IOException {
    StandIn.Answer pages =
        request -> {
          if (request.param("cursor") == null || server.equals("starts again")) {
            request.result("{'tools':[{'name':'a'}],'nextCursor':''}");
          } else if (server.equals("refuses")) {
            request.error(-32602);
          } else {
            request.result(
                server.equals("has null") ? "{'tools':null}" : "{'tools':[{'name':'b'}]}");
          }
        };
    try (StandIn peer = StandIn.classic().on("tools/list", pages);
        McpCatalog catalog = catalog(peer.config())) {
      assertThat(catalog.tools()).hasSize(server.equals("has more") ? 2 : 1);
      assertThat(status(catalog).problem()).isEmpty();
    }
  }

  @Test
  void theRequestThatEndsASessionNamesTheVersion() throws IOException {
    try (StandIn peer = StandIn.classic()) {
      try (McpCatalog catalog = catalog(peer.config())) {
        ok(catalog, "s__t");
      }
      eventually(() -> !peer.received("DELETE").isEmpty());
      assertThat(peer.received("DELETE").get(0).header("MCP-Protocol-Version"))
          .isEqualTo("2025-06-18");
    }
  }

  @Test
  void aStreamOfNotificationsIsNotOpenedAgainBeforeItsRetry() throws Exception {
    try (StandIn peer =
            StandIn.classic()
                .on(
                    "GET",
                    request -> {
                      request.events("retry: 3600000\n\n");
                      request.exchange().close();
                    });
        McpCatalog catalog = catalog(peer.config())) {
      ok(catalog, "s__t");
      eventually(() -> !peer.received("GET").isEmpty());
      Thread.sleep(2_000); // Twice the pause that is taken otherwise.
      assertThat(peer.received("GET")).hasSize(1);
    }
  }

  @Test
  void eachResumedStreamSetsThePauseBeforeTheNext() throws IOException {
    try (StandIn peer = StandIn.classic();
        McpCatalog catalog = catalog(peer.config().callTimeout(Duration.ofSeconds(2)))) {
      peer.on("tools/call", request -> endWith(request, "id: 1\nretry: 10\n\n"));
      onResuming(peer, request -> endWith(request, "id: 2\nretry: 3600000\n\n"));
      assertThat(failed(catalog, "s__t", Map.of())).contains("callTimeout");
      assertThat(peer.received("GET"))
          .noneMatch(request -> "2".equals(request.header("Last-Event-ID")));
    }
  }

  @Test
  void aBrokenStreamIsResumedFromItsLastWholeEvent() throws Exception {
    try (StandIn peer = StandIn.classic();
        McpCatalog catalog = catalog(peer.config())) {
      CountDownLatch read = new CountDownLatch(1);
      peer.on(
          "tools/call",
          request -> {
            request.events(
                "retry: 10\nid: 1\n\ndata: {'jsonrpc':'2.0','method':'notifications/progress','params':{'progressToken':$,'progress':1}}\n\nid: 2\ndata: {");
            eventually(() -> read.getCount() == 0);
            throw new IOException("drops the connection");
          });
      onResuming(
          peer,
          request ->
              endWith(
                  request,
                  "data: {'jsonrpc':'2.0','id':%s,'result':{'content':[{'type':'text','text':'after %s'}]}}\n\n"
                      .formatted(
                          peer.received("tools/call").get(0).message().get("id"),
                          request.header("Last-Event-ID"))));
      ToolCall call = ToolCall.of("s__t", Map.of()).withProgress(step -> read.countDown());
      assertThat(Rig.text(catalog.call(call))).isEqualTo("after 1");
      assertThat(peer.received("tools/call")).hasSize(1);
    }
  }

  @Test
  void aListThatTimesOutIsCancelled() throws IOException {
    try (StandIn peer = StandIn.classic();
        McpCatalog catalog =
            catalog(
                peer.config()
                    .startTimeout(Duration.ofSeconds(2))
                    .pollInterval(Duration.ofMillis(50)))) {
      eventually(() -> !catalog.tools().isEmpty());
      peer.on("tools/list", request -> request.events(":\n\n"));
      eventually(() -> !peer.received("notifications/cancelled").isEmpty());
      assertThat(peer.received("tools/list"))
          .extracting(request -> request.message().get("id"))
          .contains(peer.received("notifications/cancelled").get(0).param("requestId"));
    }
  }

  @Test
  void aResultOfAnUnknownTypeIsNoSuccess() throws IOException {
    try (StandIn peer =
            StandIn.modern().on("tools/call", request -> request.result("{'resultType':'task'}"));
        McpCatalog catalog = catalog(peer.config())) {
      assertThat(failed(catalog, "s__t", Map.of())).contains("resultType");
    }
  }

  @Test
  void aToolWithAnInvalidHeaderMarkIsLeftOutOnlyWhereHeadersAreSent() throws IOException {
    StandIn.Answer list =
        request ->
            request.result(
                "{'tools':[{'name':'t'},{'name':'bad','inputSchema':{'properties':{'a':{'type':'number','x-mcp-header':'A'}}}}]}");
    try (StandIn modern = StandIn.modern().on("tools/list", list);
        StandIn classic = StandIn.classic().on("tools/list", list);
        McpCatalog strict = catalog(modern.config());
        McpCatalog lenient = catalog(classic.config())) {
      assertThat(names(strict)).containsExactly("s__t");
      eventually(() -> status(strict).problem().orElse("").contains("x-mcp-header"));
      assertThat(names(lenient)).containsExactly("s__t", "s__bad");
    }
  }

  @Test
  void aHeaderMismatchHasTheToolsListedAgain() throws IOException {
    try (StandIn peer = StandIn.modern().on("tools/call", request -> request.error(-32020));
        McpCatalog catalog = catalog(peer.config())) {
      failed(catalog, "s__t", Map.of());
      eventually(() -> peer.received("tools/list").size() == 2);
    }
  }

  @Test
  void aModernServerGetsNoResponseAndMayCancelASubscription() throws IOException {
    String events =
        """
        data: {'jsonrpc':'2.0','id':'p','method':'ping'}

        data: {'jsonrpc':'2.0','method':'notifications/cancelled','params':{'requestId':$}}

        """;
    try (StandIn peer =
            StandIn.modern().on("subscriptions/listen", request -> request.events(events));
        McpCatalog catalog = catalog(peer.config())) {
      ok(catalog, "s__t");
      eventually(() -> peer.received("subscriptions/listen").size() > 1);
      assertThat(peer.received("POST")).isEmpty();
    }
  }

  @Test
  void aServerOfALaterProtocolSaysSo() throws IOException {
    try (StandIn peer = StandIn.modern().on("server/discover", request -> request.error(-32022));
        McpCatalog catalog = catalog(peer.config())) {
      assertThat(catalog.tools()).isEmpty();
      assertThat(status(catalog).problem().orElseThrow()).contains("speaks neither", "2026-07-28");
    }
  }

  private static void onResuming(StandIn peer, StandIn.Answer answer) {
    peer.on(
        "GET",
        request -> {
          if (request.header("Last-Event-ID") == null) {
            request.status(405);
          } else {
            answer.to(request);
          }
        });
  }

  private static void endWith(StandIn.Received request, String events) throws IOException {
    request.events(events);
    request.exchange().close();
  }
}
