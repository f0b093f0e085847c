package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** A gateway on pipes, with a client that shows each line as it is. */
final class Wire implements AutoCloseable {
  final InputStream fromGateway;
  final OutputStream toGateway;
  final List<Map<String, Object>> notifications = new ArrayList<>();
  private final FutureTask<Void> serving;
  private final BufferedReader lines;
  private int nextId = 1_000;

  Wire(McpGateway.Builder builder) throws IOException {
    McpGateway gateway = builder.build();
    Pipe in = Pipe.open();
    Pipe out = Pipe.open();
    toGateway = Channels.newOutputStream(in.sink());
    fromGateway = Channels.newInputStream(out.source());
    lines = new BufferedReader(new InputStreamReader(fromGateway, UTF_8));
    serving =
        new FutureTask<>(
            () -> {
              try (InputStream input = Channels.newInputStream(in.source());
                  OutputStream output = Channels.newOutputStream(out.sink())) {
                gateway.serveStdio(input, output);
              }
              return null;
            });
    Threads.named("test").newThread(serving).start();
  }

  static String request(Object id, String method, Object params) {
    return Json.sdkText(
        Json.object("jsonrpc", "2.0", "id", id, "method", method, "params", params));
  }

  static Object at(Object json, Object... path) {
    for (Object step : path) {
      json =
          step instanceof Integer index
              ? ((List<?>) json).get(index)
              : Json.members(json).get(step);
    }
    return json;
  }

  static String text(Map<String, Object> result) {
    return (String) at(result, "content", 0, "text");
  }

  static List<String> names(Map<String, Object> withTools) {
    return ((List<?>) withTools.get("tools"))
        .stream().map(tool -> (String) at(tool, "name")).toList();
  }

  void send(String line) throws IOException {
    toGateway.write((line + "\n").getBytes(UTF_8));
  }

  String line() throws IOException {
    return lines.readLine();
  }

  Map<String, Object> next() throws IOException {
    return Shop.json(line());
  }

  /** Returns the result, and keeps the notifications that came before it. */
  Map<String, Object> ask(String method, Object params) throws IOException {
    send(request(++nextId, method, params));
    Map<String, Object> message = next();
    for (; message.containsKey("method"); message = next()) {
      notifications.add(message);
    }
    assertThat(message).containsEntry("id", nextId).containsKey("result");
    return Json.members(message.get("result"));
  }

  /** Returns the code and the message of a request that must get a JSON-RPC error. */
  String refusal(String method, Object params) throws IOException {
    send(request(++nextId, method, params));
    Map<String, Object> message = next();
    assertThat(message).containsEntry("id", nextId).containsKey("error");
    return at(message, "error", "code") + " " + at(message, "error", "message");
  }

  List<String> list() throws IOException {
    return names(ask("tools/list", Map.of()));
  }

  Map<String, Object> call(String tool, Object... arguments) throws IOException {
    return ask("tools/call", Json.object("name", tool, "arguments", Json.object(arguments)));
  }

  /** Calls a tool whose result is JSON text. */
  Map<String, Object> read(String tool, Object... arguments) throws IOException {
    return Shop.json(text(call(tool, arguments)));
  }

  /** Calls a tool that must fail, and returns the message. */
  String fault(String tool, Object... arguments) throws IOException {
    Map<String, Object> result = call(tool, arguments);
    assertThat(result).containsEntry("isError", true);
    return text(result);
  }

  @Override
  public void close() throws IOException {
    toGateway.close();
    try {
      serving.get();
    } catch (ExecutionException | InterruptedException e) {
      throw new AssertionError(e);
    }
    fromGateway.close();
  }
}
