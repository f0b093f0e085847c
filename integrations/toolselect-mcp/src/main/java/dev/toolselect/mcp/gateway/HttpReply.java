package dev.toolselect.mcp.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One HTTP response: plain JSON if the answer comes first and soon, else a stream of events. */
final class HttpReply implements Reply {
  static final String JSON = "application/json";

  /** A write is the only way in which the JDK's server notices that a client has gone. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);

  /** A server is waiting, so a client that has gone is noticed sooner. */
  private static final Duration HEARTBEAT_IN_QUESTION = Duration.ofMillis(100);

  private static final int PIECE = 1 << 16;
  private static final String EVENTS = "text/event-stream";
  private static final byte[] COMMENT = ":\n\n".getBytes(UTF_8);
  private static final byte[] EVENT = "event: message\ndata: ".getBytes(UTF_8);

  private final HttpExchange exchange;
  private final Watchdog watchdog;
  private final Outbox outbox = new Outbox();
  private final Set<Runnable> withdrawals = ConcurrentHashMap.newKeySet();
  private boolean finished;

  /** Whether the client takes a stream of events. */
  final boolean streams;

  /** 202 is only for notifications, so a request that is cancelled gets an empty stream. */
  boolean isToRequest;

  HttpReply(HttpExchange exchange, Watchdog watchdog) {
    this.exchange = exchange;
    this.watchdog = watchdog;
    streams =
        exchange.getRequestMethod().equals("GET")
            || exchange.getRequestHeaders().getOrDefault("Accept", List.of()).stream()
                .anyMatch(types -> types.contains(EVENTS));
    // The JDK's server writes the headers and the body apart. On a connection that is used again,
    // Nagle's algorithm then holds the body for 40 ms, and only a JVM-wide property turns it off.
    if (!Boolean.getBoolean("sun.net.httpserver.nodelay")) {
      exchange.getResponseHeaders().set("Connection", "close");
    }
  }

  @Override
  public synchronized void send(Frame notification) {
    if (streams) {
      outbox.add(notification);
    }
  }

  @Override
  public synchronized boolean carriesMessages() {
    return streams && !finished;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The action does not throw.
  public synchronized boolean ask(Frame question, CompletableFuture<?> answer) {
    if (carriesMessages()) {
      Runnable withdrawal = () -> answer.cancel(false);
      withdrawals.add(withdrawal);
      answer.whenComplete((given, withdrawn) -> withdrawals.remove(withdrawal));
      outbox.add(question);
    }
    return carriesMessages();
  }

  /** Takes no more messages, and cancels the open questions, which the client may never see. */
  void hungUp() {
    finish(null);
    withdrawals.forEach(Runnable::run);
  }

  @Override
  public synchronized void finish(@Nullable Frame answer) {
    if (answer != null) {
      outbox.add(answer);
    }
    finished = true;
    outbox.close();
  }

  /** Writes what is sent to this reply, until it is finished. */
  void deliver(boolean stateless) throws IOException {
    Frame first = next();
    while (first == null && !streams && !outbox.isDone()) {
      first = next();
    }
    if (first != null && first.kind() == Frame.Kind.ANSWER) {
      json(status(first.errorCode(), stateless), first.json());
    } else if (first == null && outbox.isDone() && !isToRequest) {
      empty(202);
    } else {
      stream(first);
    }
  }

  void stream(@Nullable Frame first) throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", EVENTS);
    headers.set("Cache-Control", "no-cache, no-transform");
    headers.set("X-Accel-Buffering", "no");
    exchange.sendResponseHeaders(200, 0);
    OutputStream body = exchange.getResponseBody();
    for (Frame frame = first; frame != null || !outbox.isDone(); frame = next()) {
      if (frame == null) {
        body.write(COMMENT);
      } else {
        body.write(EVENT);
        write(frame.json());
        body.write('\n');
        body.write('\n');
      }
      body.flush();
    }
  }

  void json(int status, byte[] json) throws IOException {
    exchange.getResponseHeaders().set("Content-Type", JSON);
    if (exchange.getRequestMethod().equals("HEAD")) {
      empty(status);
    } else {
      exchange.sendResponseHeaders(status, json.length);
      write(json);
    }
  }

  void empty(int status) throws IOException {
    exchange.sendResponseHeaders(status, -1);
  }

  /** Writes in pieces, because the JDK's server keeps a buffer of twice the largest write. */
  private void write(byte[] json) throws IOException {
    for (int start = 0; start < json.length; start += PIECE) {
      exchange.getResponseBody().write(json, start, Math.min(PIECE, json.length - start));
    }
  }

  private @Nullable Frame next() throws IOException {
    watchdog.pause();
    try {
      return outbox.next(withdrawals.isEmpty() ? HEARTBEAT : HEARTBEAT_IN_QUESTION);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("the exchange was ended", e);
    } finally {
      watchdog.resume();
    }
  }

  /** In a session, 404 would say that the session has ended, so errors travel as 200. */
  private static int status(int errorCode, boolean stateless) {
    if (errorCode == ErrorCodes.INVALID_REQUEST) {
      return 400;
    }
    if (!stateless || errorCode == 0 || errorCode == ErrorCodes.INTERNAL_ERROR) {
      return 200;
    }
    return errorCode == ErrorCodes.METHOD_NOT_FOUND ? 404 : 400;
  }
}
