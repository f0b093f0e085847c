package dev.toolselect.mcp.connection;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Failure.Kind;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** JSON-RPC over a transport: matches answers and progress to requests, and answers the server. */
final class Exchanges implements Transport.Receiver {
  /** Progress past this, which a slow listener has not taken yet, is dropped. */
  private static final int MAX_BACKLOG = 10_000;

  /** The id is also the progress token. */
  record Request(long id, String method, Map<String, Object> params, Map<String, String> headers) {}

  /** An empty notification wakes the caller, once the outcome is there. */
  private record Waiting(
      String method, Outgoing message, BlockingQueue<Map<String, Object>> progress) {}

  private final Map<String, Waiting> waiting = new ConcurrentHashMap<>();
  private final AtomicLong ids = new AtomicLong();
  private final AtomicReference<@Nullable String> ending = new AtomicReference<>();
  private final Connection.Events events;
  private volatile @Nullable Transport transport;

  /** Sent with every message. */
  volatile Map<String, String> headers = Map.of();

  /** Whether the server speaks the modern protocol, in which a client answers nothing. */
  volatile boolean modern;

  Exchanges(Connection.Events events) {
    this.events = events;
  }

  Transport start(Transport.Starter starter) throws Failure {
    Transport started = starter.start(this);
    transport = started;
    return started;
  }

  long nextId() {
    return ids.incrementAndGet();
  }

  Optional<String> ending() {
    return Optional.ofNullable(ending.get());
  }

  /**
   * Waits for a request's result. Progress is reported on this thread, which keeps it in order and
   * keeps a slow listener from holding up other requests.
   *
   * @param silence how long to wait after the request, and after each progress
   * @param abandoned runs if the server may still be working when the wait ends
   */
  Map<String, Object> request(
      Request request, Duration silence, Consumer<Map<String, Object>> progress, Runnable abandoned)
      throws Failure {
    Map<String, Object> fields =
        Map.of("id", request.id(), "method", request.method(), "params", request.params());
    Outgoing message = encode(fields, request.headers(), true);
    Waiting entry = new Waiting(request.method(), message, new LinkedBlockingQueue<>());
    message.whenSettled(() -> entry.progress().add(Map.of()));
    String key = Long.toString(request.id());
    waiting.put(key, entry);
    try {
      if (Thread.interrupted()) {
        throw Failure.interrupted();
      }
      send(message);
      long nanos = TimeUnit.NANOSECONDS.convert(silence);
      while (true) {
        Map<String, Object> next = entry.progress().poll(nanos, TimeUnit.NANOSECONDS);
        if (next == null) {
          throw timeout(request.method());
        } else if (next.isEmpty()) {
          return message.outcome.get();
        }
        progress.accept(next);
      }
    } catch (InterruptedException e) {
      throw Failure.interrupted();
    } catch (ExecutionException e) {
      throw (Failure) Objects.requireNonNull(e.getCause());
    } finally {
      waiting.remove(key);
      if (!message.outcome.isDone()) {
        if (!message.claim()) {
          abandoned.run();
        }
        message.outcome.cancel(false);
      }
    }
  }

  /** Sends a notification, and waits at most this long for it to go out. */
  void tell(String method, Map<String, Object> params, Duration wait) {
    post(Map.of("method", method, "params", params))
        .ifPresent(
            sent ->
                Daemons.await(
                    () ->
                        sent.outcome.isDone()
                            || ending.get() != null
                            || Thread.currentThread().isInterrupted(),
                    wait));
  }

  @Override
  public boolean receive(String text) {
    String json = Excerpt.strip(text);
    if (!json.startsWith("{") && !json.startsWith("[")) {
      return false;
    }
    Object parsed;
    try {
      parsed = Json.read(json);
    } catch (StreamConstraintsException e) { // Whose answer it was is unknown, so all must hear.
      end("sent JSON " + Json.LIMITS);
      return true;
    } catch (JsonProcessingException e) {
      return false;
    }
    boolean understood = false;
    for (Object each : parsed instanceof List<?> batch ? batch : Collections.singleton(parsed)) {
      Map<String, Object> message = Json.object(each);
      if (message.containsKey("jsonrpc")) { // A log line in JSON may well have an id and an error.
        dispatch(message);
        understood = true;
      }
    }
    return understood;
  }

  @Override
  public void retire(String reason) {
    if (ending.compareAndSet(null, reason)) {
      events.ended();
    }
  }

  @Override
  public void end(String reason) {
    retire(reason);
    String first = ending().orElse(reason);
    waiting.values().forEach(entry -> cutOff(entry.message(), first));
  }

  private void dispatch(Map<String, Object> message) {
    Object id = message.get("id");
    if (!(message.get("method") instanceof String method)) {
      Waiting entry = waiting.get(String.valueOf(id));
      if (entry != null) {
        settle(entry.message(), message);
      }
    } else if (id != null) {
      if (!modern) {
        answer(id, method);
      }
    } else if (method.equals("notifications/cancelled")) {
      Waiting entry =
          waiting.get(String.valueOf(Json.object(message.get("params")).get("requestId")));
      if (entry != null && entry.method().equals("subscriptions/listen")) {
        entry.message().outcome.complete(Map.of()); // Any other id is of the server's own request.
      }
    } else if (method.equals("notifications/progress")) {
      Map<String, Object> params = Json.object(message.get("params"));
      Waiting entry = waiting.get(String.valueOf(params.get("progressToken")));
      if (entry != null && entry.progress().size() < MAX_BACKLOG) {
        entry.progress().add(params);
      }
    } else if (method.equals("notifications/tools/list_changed")
        // A change before a subscription began is not announced.
        || method.equals("notifications/subscriptions/acknowledged")) {
      events.toolsChanged();
    }
  }

  private static void settle(Outgoing request, Map<String, Object> answer) {
    if (answer.get("error") != null) {
      Map<String, Object> error = Json.object(answer.get("error"));
      int code = error.get("code") instanceof Number number ? number.intValue() : 0;
      request.fail(
          Failure.error(
              code, error.getOrDefault("message", answer.get("error")), error.get("data")));
    } else if (answer.get("result") instanceof Map<?, ?> result) {
      request.outcome.complete(Json.object(result));
    } else {
      request.fail(new Failure("answered with neither a result nor an error"));
    }
  }

  /** No capability is declared, but some servers ask all the same, and would wait for ever. */
  private void answer(Object id, String method) {
    Map<String, Object> refusal =
        Map.of("code", ErrorCodes.METHOD_NOT_FOUND, "message", "This client does not support that");
    post(
        switch (method) {
          case "ping" -> Map.of("id", id, "result", Map.of());
          case "roots/list" -> Map.of("id", id, "result", Map.of("roots", List.of()));
          default -> Map.of("id", id, "error", refusal);
        });
  }

  private Optional<Outgoing> post(Map<String, Object> fields) {
    try {
      Outgoing message = encode(fields, Map.of(), false);
      send(message);
      return Optional.of(message);
    } catch (Failure e) {
      return Optional.empty();
    }
  }

  private void send(Outgoing message) {
    String reason = ending.get();
    Transport current = transport;
    if (reason != null) {
      cutOff(message, reason);
    } else if (current != null) {
      current.send(message);
    }
  }

  private Outgoing encode(Map<String, Object> fields, Map<String, String> own, boolean isRequest)
      throws Failure {
    Map<String, Object> message = new LinkedHashMap<>(Map.of("jsonrpc", "2.0"));
    message.putAll(fields);
    Map<String, String> all = new HashMap<>(headers);
    all.putAll(own);
    try {
      return new Outgoing(Json.bytes(message), all, isRequest);
    } catch (JsonProcessingException e) {
      throw new Failure("was not called, because the arguments or _meta are not JSON values");
    }
  }

  private static void cutOff(Outgoing message, String reason) {
    message.fail(new Failure(message.claim() ? Kind.NOT_RUN : Kind.OTHER, reason, 0, ""));
  }

  private static Failure timeout(String method) {
    String setting = method.equals("tools/call") ? "callTimeout" : "startTimeout";
    return new Failure(
        Kind.TIMEOUT, "did not answer " + method + " in time (" + setting + ")", 0, "");
  }
}
