package dev.toolselect.mcp.connection;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Failure.Kind;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpSchema.MetaKeys;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** JSON-RPC over a transport: matches answers and progress to requests, and answers the server. */
final class JsonRpcClient implements Transport.Receiver {
  /** Progress past this, which a slow listener has not taken yet, is dropped. */
  private static final int MAX_BACKLOG = 10_000;

  /** The id is also the progress token. The session's own requests have no caller. */
  record RpcRequest(
      long id,
      String method,
      Map<String, Object> params,
      Map<String, String> headers,
      @Nullable Caller caller) {}

  /** A pending request. An empty map in the queue wakes its caller when an answer has come. */
  private record Waiting(
      String method, OutgoingMessage message, BlockingQueue<Map<String, Object>> progress) {}

  private final Map<String, Waiting> waiting = new ConcurrentHashMap<>();
  private final AtomicLong ids = new AtomicLong();
  private final AtomicReference<@Nullable String> endReason = new AtomicReference<>();
  private final Connection.Events events;
  final Questions questions;
  private volatile @Nullable Transport transport;

  /** Sent with every message. */
  volatile Map<String, String> headers = Map.of();

  /** Whether the server speaks the stateless protocol, in which a client answers nothing. */
  volatile boolean stateless;

  JsonRpcClient(Connection.Events events) {
    this.events = events;
    questions = new Questions(events);
  }

  Transport start(Transport.Starter starter) throws Failure {
    Transport started = starter.start(this);
    transport = started;
    return started;
  }

  long nextId() {
    return ids.incrementAndGet();
  }

  Optional<String> endReason() {
    return Optional.ofNullable(endReason.get());
  }

  /**
   * Waits for a request's result. Progress is reported on this thread, which keeps it in order and
   * keeps a slow listener from holding up other requests.
   *
   * @param idleLimit how long to wait after the request, each progress and each answer of a client
   * @param abandoned runs if the server may still be working when the wait ends
   */
  Map<String, Object> request(
      RpcRequest request,
      Duration idleLimit,
      Consumer<Map<String, Object>> progress,
      Runnable abandoned)
      throws Failure {
    String key = Long.toString(request.id());
    Map<String, Object> fields =
        Map.of("id", request.id(), "method", request.method(), "params", request.params());
    OutgoingMessage message = encode(fields, request.headers(), key);
    Waiting entry = new Waiting(request.method(), message, new LinkedBlockingQueue<>());
    message.whenSettled(() -> entry.progress().add(Map.of()));
    waiting.put(key, entry);
    Caller caller = request.caller();
    if (caller != null) {
      questions.begin(key, new Questions.Call(caller, () -> entry.progress().add(Map.of())));
    }

    try {
      if (Thread.interrupted()) {
        throw Failure.interrupted();
      }
      send(message);
      long nanos = TimeUnit.NANOSECONDS.convert(idleLimit);
      while (true) {
        Map<String, Object> next = entry.progress().poll(nanos, TimeUnit.NANOSECONDS);
        if (next == null) {
          if (questions.holdsUp(key) || !entry.progress().isEmpty()) {
            continue;
          }
          String setting = caller != null ? "callTimeout" : "startTimeout";
          String reason = "did not answer " + request.method() + " in time (" + setting + ")";
          throw new Failure(Kind.TIMEOUT, reason);
        } else if (!next.isEmpty()) {
          progress.accept(next);
        } else if (message.outcome.isDone()) {
          return Failure.await(message.outcome);
        }
      }
    } catch (InterruptedException e) {
      throw Failure.interrupted();
    } finally {
      waiting.remove(key);
      boolean mayRun = !message.outcome.isDone() && !message.claim();
      questions.end(key, mayRun);
      if (mayRun) {
        abandoned.run();
      }
      if (!message.outcome.isDone()) {
        message.outcome.cancel(false);
      }
    }
  }

  /** Sends a notification, and waits at most this long for it to go out. */
  void sendNotification(String method, Map<String, Object> params, Duration wait) {
    OutgoingMessage sent = post(Map.of("method", method, "params", params));
    if (sent != null) {
      Thread caller = Thread.currentThread();
      Threads.await(
          () -> sent.outcome.isDone() || endReason.get() != null || caller.isInterrupted(), wait);
    }
  }

  @Override
  public boolean receive(String text, @Nullable String request) {
    String json = Excerpt.strip(text);
    if (!json.startsWith("{") && !json.startsWith("[")) {
      return false;
    }
    Object parsed;
    try {
      parsed = Json.read(json);
    } catch (
        StreamConstraintsException e) { // Whose answer it was is unknown, so all requests fail.
      end("sent JSON " + Json.LIMITS);
      return true;
    } catch (JsonProcessingException e) {
      return false;
    }
    boolean understood = false;
    for (Object each : parsed instanceof List<?> batch ? batch : Collections.singleton(parsed)) {
      Map<String, Object> message = Json.members(each);
      if (message.containsKey("jsonrpc")) { // A log line in JSON may well have an id and an error.
        dispatch(message, request);
        understood = true;
      }
    }
    return understood;
  }

  @Override
  public void retire(String reason) {
    if (endReason.compareAndSet(null, reason)) {
      events.ended();
    }
  }

  @Override
  public void end(String reason) {
    retire(reason);
    String first = endReason().orElse(reason);
    waiting.values().forEach(entry -> failUnanswered(entry.message(), first));
    questions.withdrawAll();
  }

  private void dispatch(Map<String, Object> message, @Nullable String stream) {
    Object id = message.get("id");
    Map<String, Object> params = Json.members(message.get("params"));
    if (!(message.get("method") instanceof String method)) {
      Waiting entry = waiting.get(String.valueOf(id));
      if (entry != null) {
        settle(entry.message(), message);
      }
    } else if (id != null) {
      if (!stateless) {
        answer(id, method, params, stream);
      }
    } else if (method.equals("notifications/cancelled")) {
      Object cancelled = params.getOrDefault("requestId", "");
      Optional.ofNullable(cancelled).ifPresent(questions::withdraw);
      Waiting entry = waiting.get(String.valueOf(cancelled));
      if (entry != null && entry.method().equals("subscriptions/listen")) {
        entry.message().outcome.complete(Map.of()); // Any other id is of the server's own request.
      }
    } else if (method.equals("notifications/progress")) {
      Waiting entry = waiting.get(String.valueOf(params.get("progressToken")));
      if (entry != null && entry.progress().size() < MAX_BACKLOG) {
        entry.progress().add(params);
      }
    } else if (method.equals("notifications/tools/list_changed")) {
      events.toolsChanged();
    } else if (method.equals("notifications/subscriptions/acknowledged")) {
      Waiting entry =
          waiting.get(
              String.valueOf(Json.members(params.get("_meta")).get(MetaKeys.SUBSCRIPTION_ID)));
      if (entry != null && entry.progress().size() < MAX_BACKLOG) {
        entry.progress().add(params); // Its only progress.
      }
      events.toolsChanged(); // A change before a subscription began is not announced.
    } else if (method.equals("notifications/message")
        || method.equals("notifications/elicitation/complete")) {
      questions.recipient(stream).tell(method, params);
    } else {
      events.notified(method, params);
    }
  }

  private static void settle(OutgoingMessage request, Map<String, Object> answer) {
    if (answer.get("error") != null) {
      Map<String, Object> error = Json.members(answer.get("error"));
      int code = error.get("code") instanceof Number number ? number.intValue() : 0;
      request.fail(
          Failure.error(
              code, error.getOrDefault("message", answer.get("error")), error.get("data")));
    } else if (answer.get("result") instanceof Map<?, ?> result) {
      request.outcome.complete(Json.members(result));
    } else {
      request.fail(new Failure("answered with neither a result nor an error"));
    }
  }

  private void answer(
      Object id, String method, Map<String, Object> params, @Nullable String stream) {
    if (method.equals("ping")) {
      post(Map.of("id", id, "result", Map.of()));
      return;
    }
    questions.ask(
        id,
        method,
        params,
        stream,
        answer -> {
          Map<String, Object> fields = Json.copy(answer);
          fields.put("id", id);
          post(fields);
        });
  }

  private @Nullable OutgoingMessage post(Map<String, Object> fields) {
    try {
      OutgoingMessage message = encode(fields, Map.of(), null);
      send(message);
      return message;
    } catch (Failure e) {
      return null;
    }
  }

  private void send(OutgoingMessage message) {
    String reason = endReason.get();
    Transport current = transport;
    if (reason != null) {
      failUnanswered(message, reason);
    } else if (current != null) {
      current.send(message);
    }
  }

  private OutgoingMessage encode(
      Map<String, Object> fields, Map<String, String> own, @Nullable String id) throws Failure {
    Map<String, Object> message = new LinkedHashMap<>(Map.of("jsonrpc", "2.0"));
    message.putAll(fields);
    Map<String, String> all = new HashMap<>(headers);
    all.putAll(own);
    try {
      return new OutgoingMessage(Json.bytes(message), all, id);
    } catch (JsonProcessingException e) {
      throw new Failure("was not called, because the arguments or _meta are not JSON values");
    }
  }

  private static void failUnanswered(OutgoingMessage message, String reason) {
    message.fail(new Failure(message.claim() ? Kind.NOT_RUN : Kind.OTHER, reason));
  }
}
