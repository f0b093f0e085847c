package dev.toolselect.mcp;

import static dev.toolselect.mcp.Rig.catalog;
import static dev.toolselect.mcp.Rig.failed;
import static dev.toolselect.mcp.Rig.ok;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class ForgottenSessionTest {
  @ParameterizedTest
  @CsvSource({
    "$, -32001, Session not found",
    "$, -32000, Bad Request: No valid session ID provided",
    "$, -32600, Session 4f2a has expired",
    "null, -32000, Bad Request: Server not initialized",
    "null, -32603, Session not found",
    "987654, -32001, Session not found"
  })
  void theCallGoesToANewSessionWhateverTheErrorsId(String id, int code, String message)
      throws IOException {
    try (StandIn server = refusingOnce(400, id, code, message);
        McpCatalog catalog = catalog(server.config())) {
      ok(catalog, "s__t");
      assertThat(server.received("initialize")).hasSize(2);
      assertThat(server.received("tools/call")).hasSize(2);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "200, -32001, Session not found",
    "500, -32001, Session not found",
    "400, -32602, Unknown session in the argument browser",
    "400, -32603, Paid but the bank session expired",
    "400, -32000, The order was placed but not saved to the session"
  })
  void aCallThatMayHaveRunIsNotRepeated(int status, int code, String message) throws IOException {
    try (StandIn server = refusingOnce(status, "$", code, message);
        McpCatalog catalog = catalog(server.config())) {
      assertThat(failed(catalog, "s__t", Map.of())).contains(message);
      assertThat(server.received("initialize")).hasSize(1);
      assertThat(server.received("tools/call")).hasSize(1);
    }
  }

  private static StandIn refusingOnce(int status, String id, int code, String message)
      throws IOException {
    StandIn server = StandIn.classic();
    String error =
        "{'jsonrpc':'2.0','id':%s,'error':{'code':%s,'message':'%s'}}".formatted(id, code, message);
    return server.on(
        "tools/call",
        request -> {
          if (server.received("tools/call").size() > 1) {
            request.result("{'content':[]}");
            return;
          }
          request.exchange().getResponseHeaders().set("Content-Type", "application/json");
          request.exchange().sendResponseHeaders(status, 0);
          request.send("application/json", error);
          request.exchange().close();
        });
  }
}
