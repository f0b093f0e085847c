package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One client as servers see it: what it declared, and the questions that it has yet to answer. */
final class ClientLink implements Caller {
  private static final List<String> LEVELS =
      List.of("debug", "info", "notice", "warning", "error", "critical", "alert", "emergency");

  private final Map<Object, CompletableFuture<Map<String, Object>>> asked =
      new ConcurrentHashMap<>();
  private final AtomicLong ids = new AtomicLong();
  private final Set<String> told = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  private final Kind kind;
  private final Runnable toolsChanged;

  /** Who hears that the prompts or resources of one of its own sessions have changed. */
  final Set<RelayPeer.Listener> listListeners = ConcurrentHashMap.newKeySet();

  volatile Map<String, Object> capabilities = Map.of();
  volatile @Nullable String logLevel;

  /** Whether it began with {@code initialize}, and so takes messages outside its requests. */
  volatile boolean initialized;

  /** Takes the messages that belong to no request, once the client has a stream for them. */
  volatile @Nullable Reply stream;

  ClientLink(Kind kind, Runnable toolsChanged) {
    this.kind = kind;
    this.toolsChanged = toolsChanged;
  }

  /** Returns those of a client's capabilities that the gateway can pass on. */
  static Map<String, Object> relayed(@Nullable Object declared) {
    Map<String, Object> kept = new LinkedHashMap<>(Json.members(declared));
    kept.keySet().retainAll(Set.of("roots", "sampling", "elicitation"));
    return kept;
  }

  static boolean isLevel(@Nullable Object level) {
    return level != null && LEVELS.contains(level);
  }

  /** Sends a server's notification, unless it is below the caller's level or is not for it. */
  static void tell(Caller caller, String method, Map<String, Object> params, Consumer<Frame> to) {
    String least = caller.logLevel();
    if (!method.equals("notifications/message")) {
      if (caller.accepts("elicitation/create", Map.of("mode", "url"))) {
        to.accept(Frame.notice(method, params));
      }
    } else if (least == null
        || LEVELS.indexOf(String.valueOf(params.get("level"))) >= LEVELS.indexOf(least)) {
      to.accept(new Frame(Frame.Kind.PROGRESS, Frame.notice(method, params).json(), 0));
    }
  }

  @Override
  public Kind kind() {
    return kind;
  }

  @Override
  public void toolsChanged() {
    toolsChanged.run();
  }

  @Override
  public Map<String, Object> capabilities() {
    return capabilities;
  }

  @Override
  public @Nullable String logLevel() {
    return logLevel;
  }

  @Override
  public CompletableFuture<Map<String, Object>> ask(String method, Map<String, Object> params) {
    return ask(method, params, null);
  }

  /** Asks on a request's own reply, or on the client's stream if that reply cannot take it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The action does not throw.
  CompletableFuture<Map<String, Object>> ask(
      String method, Map<String, Object> params, @Nullable Reply reply) {
    String id = "toolselect-" + ids.incrementAndGet();
    CompletableFuture<Map<String, Object>> answer = new CompletableFuture<>();
    asked.put(id, answer);
    answer.whenComplete(
        (given, withdrawn) -> {
          if (asked.remove(id) != null && withdrawn != null) {
            send(Frame.notice("notifications/cancelled", Map.of("requestId", id)), reply);
          }
        });
    Frame question = Frame.request(id, method, params);
    if (ended.isDone() || ways(reply).noneMatch(way -> way.ask(question, answer))) {
      answer.complete(Caller.refusal("The client has no stream open"));
    }
    return answer;
  }

  /** Takes the client's response. Ids are its own, so it cannot answer for another client. */
  void answered(Object id, Map<String, Object> response) {
    CompletableFuture<Map<String, Object>> question = asked.get(id);
    if (question != null) {
      String key = response.get("error") != null ? "error" : "result";
      question.complete(Map.of(key, Json.members(response.get(key))));
    }
  }

  @Override
  public void tell(String method, Map<String, Object> params) {
    if (method.endsWith("/list_changed")) {
      listListeners.forEach(listener -> listener.notified(method, params));
    } else {
      tell(this, method, params, frame -> send(frame, null));
    }
  }

  void send(Frame frame, @Nullable Reply reply) {
    ways(reply).findFirst().ifPresent(way -> way.send(frame));
  }

  /** Returns those of a request's reply and the client's own stream that lead to the client. */
  Stream<Reply> ways(@Nullable Reply reply) {
    return Stream.concat(Stream.ofNullable(reply), Stream.ofNullable(initialized ? stream : null))
        .filter(Reply::carriesMessages);
  }

  @Override
  public boolean isNews(String text) {
    return told.add(text);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The actions do not throw.
  public void onEnd(Runnable action) {
    ended.thenRun(action);
  }

  void end() {
    ended.complete(true);
    asked.values().forEach(question -> question.complete(Caller.refusal("The client has left")));
  }
}
