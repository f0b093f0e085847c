package dev.toolselect.mcp.connection;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.toolselect.mcp.connection.Failure.Kind;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpHttp.Headers;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streamable HTTP: each message is a POST, whose response is JSON or a stream of events. */
final class StreamableHttp implements Transport {
  private static final String SESSION = "Mcp-Session-Id";
  private static final Duration DELETE_WAIT = Duration.ofSeconds(1);

  private static final long USUAL_RETRY_MILLIS = 1_000;

  private static final Pattern NO_SUCH_SESSION =
      Pattern.compile(
          "\\b(unknown|invalid|expired|missing|no( valid| such| active)?) (mcp.)?session"
              + "|session( ?id)?( \\S+)?( is| was| has)? "
              + "(not found|unknown|invalid|expired|terminated|does not exist)"
              + "|server not initialized",
          Pattern.CASE_INSENSITIVE);

  private final HttpSender http;
  private final Receiver receiver;
  private volatile @Nullable String session;
  private volatile @Nullable String version;
  private volatile @Nullable ResponseBody listening;
  private volatile long retryMillis;

  StreamableHttp(HttpSender http, Receiver receiver) {
    this.http = http;
    this.receiver = receiver;
  }

  @Override
  public void send(OutgoingMessage message) {
    version = message.headers.get(Headers.MCP_PROTOCOL_VERSION);
    http.deliver(message, receiver::retire, () -> post(message));
  }

  @Override
  public boolean listen(Map<String, String> headers, Runnable opened) throws InterruptedException {
    Consumer<ResponseBody> begun =
        body -> {
          if (body.isStream) {
            listening = body;
            opened.run();
          }
        };
    try {
      ResponseBody body = exchange("GET", headers, Optional.empty(), begun, null);
      if (listening != null && isForgotten(body)) {
        receiver.retire("ended the session");
      }
      return listening != null || body.status >= 500;
    } catch (Failure e) {
      return true;
    } finally {
      ResponseBody latest = listening;
      retryMillis = latest == null ? retryMillis : latest.retryMillisOr(retryMillis);
    }
  }

  @Override
  public long retryMillis() {
    return retryMillis;
  }

  @Override
  public void close() {
    if (session != null) {
      Future<?> deletion = http.start(this::endSession);
      Threads.await(deletion::isDone, DELETE_WAIT);
    }
    http.close();
  }

  private void post(OutgoingMessage message) throws Failure, InterruptedException {
    boolean inSession = session != null;
    ResponseBody body =
        exchange("POST", message.headers, Optional.of(message.json), this::noteSession, message.id);
    if (inSession && (body.status == 404 || (message.isRequest && refusesSession(body)))) {
      throw new Failure(Kind.NOT_RUN, "ended the session");
    }
    receiver.receive(body.text()); // An error's status may come with a proper answer.
    if (message.outcome.isDone()) {
      return;
    } else if (inSession && message.isRequest && isForgotten(body)) {
      throw new Failure(Kind.NOT_RUN, Failure.status(body.status).reason());
    } else if (!body.isSuccess()) {
      throw Failure.status(body.status);
    }
    message.sent();
    resume(message, body);
    message.fail(new Failure("ended its response without an answer in JSON-RPC"));
  }

  /** A server may end a stream early, for the client to fetch the rest. That repeats no call. */
  private void resume(OutgoingMessage message, ResponseBody first)
      throws Failure, InterruptedException {
    String last = first.lastEventId;
    long pause = USUAL_RETRY_MILLIS;
    for (ResponseBody body = first;
        !message.outcome.isDone() && body.isStream && !last.isEmpty(); ) {
      pause = body.retryMillisOr(pause);
      Thread.sleep(Math.max(pause, 10));
      Map<String, String> headers = new HashMap<>(message.headers);
      headers.put("Last-Event-ID", last);
      try {
        body = exchange("GET", headers, Optional.empty(), begun -> {}, message.id);
      } catch (Failure e) {
        throw new Failure(e.reason()); // Whatever became of this request, the call was taken.
      }
      last = body.lastEventId.isEmpty() ? last : body.lastEventId;
    }
  }

  /** The protocol says 404, but servers that follow the TypeScript SDK's examples say 400. */
  private static boolean isForgotten(ResponseBody body) {
    return body.status == 404
        || (body.status == 400 && body.text().toLowerCase(Locale.ROOT).contains("session"));
  }

  /**
   * An error under the request's id may also be that of a tool which ran, so it takes more than the
   * word "session" to send the call again.
   */
  private static boolean refusesSession(ResponseBody body) {
    if (body.status != 400) {
      return false;
    }
    try {
      Map<String, Object> error = Json.members(Json.members(Json.read(body.text())).get("error"));
      return error.get("message") instanceof String text
          && error.get("code") instanceof Number code
          && code.intValue() != ErrorCodes.INVALID_PARAMS
          && code.intValue() != ErrorCodes.INTERNAL_ERROR
          && NO_SUCH_SESSION.matcher(text).find();
    } catch (JsonProcessingException e) {
      return false;
    }
  }

  private void noteSession(ResponseBody body) {
    if (session == null && body.isSuccess()) {
      body.headers.firstValue(SESSION).ifPresent(id -> session = id);
    }
  }

  private void endSession() {
    String agreed = version;
    Map<String, String> headers =
        agreed == null ? Map.of() : Map.of(Headers.MCP_PROTOCOL_VERSION, agreed);
    try {
      exchange("DELETE", headers, Optional.empty(), begun -> {}, null);
    } catch (Failure | InterruptedException e) {
      // The server drops the session by itself in time.
    }
  }

  private ResponseBody exchange(
      String method,
      Map<String, String> headers,
      Optional<byte[]> json,
      Consumer<ResponseBody> begun,
      @Nullable String request)
      throws Failure, InterruptedException {
    Map<String, String> all = new HashMap<>(headers);
    String id = session;
    if (id != null) {
      all.put(SESSION, id);
    }
    return http.send(
        method, http.url, all, json, begun, (type, data) -> event(type, data, request));
  }

  private void event(String type, String data, @Nullable String request) {
    if (type.equals("message")) {
      receiver.receive(data, request);
    }
  }
}
