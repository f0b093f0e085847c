package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.modern.McpException;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The application's own SDK clients as connections. Closing one leaves its client open. */
public final class SdkClients {
  private SdkClients() {}

  private record ClientAdapter(
      Function<@Nullable String, Object> pages, Function<Connection.Call, Object> calls)
      implements Connection {

    @Override
    public ListedTools list() throws Failure {
      return ListedTools.of(cursor -> guarded(() -> pages.apply(cursor)));
    }

    @Override
    public Map<String, Object> call(Call call) throws Failure {
      return guarded(() -> calls.apply(call));
    }
  }

  /** Wraps a classic client. Its progress goes to the consumer that it was built with. */
  public static Connection classic(McpSyncClient client) {
    return new ClientAdapter(
        client::listTools,
        call -> {
          Map<String, Object> meta = StatelessRequests.passedOn(call.meta());
          return client.callTool(
              new CallToolRequest(call.name(), call.arguments(), meta.isEmpty() ? null : meta));
        });
  }

  /** Wraps a modern client. */
  public static Connection modern(io.modelcontextprotocol.modern.client.McpSyncClient client) {
    return new ClientAdapter(
        cursor -> client.tools().cursor(cursor).list(),
        call ->
            client
                .tool(call.name())
                .arguments(call.arguments())
                .meta(StatelessRequests.passedOn(call.meta()))
                .progress(call::report)
                .call());
  }

  private static Map<String, Object> guarded(Supplier<Object> request) throws Failure {
    try {
      return Json.members(Json.as(Map.class, request.get()).orElse(null));
    } catch (RuntimeException e) {
      if (e instanceof McpError classic && classic.getJsonRpcError() != null) {
        var error = classic.getJsonRpcError();
        throw Failure.error(error.code(), error.message(), error.data());
      } else if (e instanceof McpException modern && modern.error() != null) {
        var error = modern.error();
        throw Failure.error(error.code(), error.message(), error.data());
      } else if (e.getCause() instanceof InterruptedException) {
        throw Failure.interrupted();
      }
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e); // Its message may hold a URL.
      throw new Failure("failed in the application's client with " + cause.getClass().getName());
    }
  }
}
