package dev.toolselect.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.mcp.McpTool;
import dev.toolselect.mcp.ToolCall;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The servers of a gateway that runs elsewhere. Its requests have no session, so none is left
 * behind.
 */
final class RunningGateway implements Servers {
  private static final String VERSION = "2026-07-28";
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  /**
   * A gateway that has just started waits for its servers' lists. A call is bounded by its server's
   * own timeout.
   */
  private static final Duration LISTING = Duration.ofMinutes(2);

  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(Duration.ofSeconds(10))
          .build();
  private final URI url;
  private final List<ToolDefinition> tools = new ArrayList<>();
  private final List<Status> statuses = new ArrayList<>();

  RunningGateway(String address) throws IOException {
    if (!address.matches("(?i)https?://[^/?#@\\s]+(/[^?#\\s]*)?")) {
      throw new IllegalArgumentException(
          "--url must be a gateway's address, such as http://127.0.0.1:8080/mcp");
    }
    url =
        URI.create(
            address.matches("(?i)https?://[^/]+/?")
                ? address.replaceFirst("/?$", "/mcp")
                : address);
    JsonNode contents = send(HttpRequest.newBuilder(URI.create(url + "?catalog")).timeout(LISTING));
    if (!contents.has("tools")) {
      throw new IOException(url + " is not a toolselect gateway");
    }
    for (JsonNode entry : contents.path("tools")) {
      ToolDefinition tool =
          McpTool.definitionOf(
              McpJsonDefaults.getMapper().readValue(entry.path("tool").toString(), Tool.class));
      tools.add(
          ToolDefinition.builder(tool.name())
              .description(entry.path("description").asText())
              .inputSchema(tool.inputSchema())
              .outputSchema(tool.outputSchema())
              .hints(tool.hints())
              .category(entry.path("server").asText())
              .build());
    }
    contents
        .path("servers")
        .forEach(
            server ->
                statuses.add(
                    new Status(
                        server.path("name").asText(),
                        server.path("state").asText(),
                        server.path("problem").textValue())));
  }

  @Override
  public List<ToolDefinition> tools() {
    return tools;
  }

  @Override
  public List<Status> statuses() {
    return statuses;
  }

  @Override
  public CallToolResult call(ToolCall call) throws IOException {
    Map<String, Object> meta =
        Map.of(
            "io.modelcontextprotocol/protocolVersion",
            VERSION,
            "io.modelcontextprotocol/clientCapabilities",
            Map.of());
    Map<String, Object> body =
        Map.of(
            "jsonrpc",
            "2.0",
            "id",
            1,
            "method",
            "tools/call",
            "params",
            Map.of("name", call.name(), "arguments", call.arguments(), "_meta", meta));
    JsonNode answer =
        send(
            HttpRequest.newBuilder(url)
                .headers(
                    "Content-Type",
                    "application/json",
                    "MCP-Protocol-Version",
                    VERSION,
                    "Mcp-Method",
                    "tools/call",
                    "Mcp-Name",
                    call.name())
                .POST(HttpRequest.BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body))));
    return answer.path("result").has("content")
        ? McpJsonDefaults.getMapper()
            .readValue(answer.get("result").toString(), CallToolResult.class)
        : CallToolResult.builder()
            .addTextContent(
                answer
                    .at("/error/message")
                    .asText("The tool needs input that a command cannot give."))
            .isError(true)
            .build();
  }

  private JsonNode send(HttpRequest.Builder request) throws IOException {
    Optional.ofNullable(System.getenv(GatewayOptions.TOKEN))
        .map(String::strip)
        .ifPresent(token -> request.header("Authorization", "Bearer " + Checks.token(token)));
    try {
      HttpResponse<byte[]> response =
          client.send(
              request.header("Accept", "application/json").build(),
              HttpResponse.BodyHandlers.ofByteArray());
      if (response.statusCode() == 401) {
        throw new IOException(url + " needs its bearer token in " + GatewayOptions.TOKEN);
      } else if (response.statusCode() != 200 && response.statusCode() != 400) {
        throw new IOException(
            url
                + " answers with status "
                + response.statusCode()
                + "; give the address that toolselect gateway --http prints, or a view's");
      }
      return JSON.readTree(response.body());
    } catch (JsonProcessingException e) {
      throw new IOException(url + " is not a toolselect gateway");
    } catch (ConnectException e) {
      throw new IOException(
          "nothing listens at " + url + "; start it with toolselect gateway --http");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the wait for the gateway was interrupted");
    }
  }
}
