package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Caller;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts a server's requests to the client of its connection, and keeps those that are open. */
final class Questions {
  private static final int MAX_OPEN = 1_024;

  /** A call that is under way, and how to restart its timeout. */
  record Call(Caller caller, Runnable answered) {}

  /** A question, and the calls that may be waiting for its answer. */
  private record Open(Future<?> answer, Set<Call> waiting) {}

  /** The latest request for roots that came outside a call, until a call has waited for it. */
  final AtomicReference<@Nullable Future<?>> roots = new AtomicReference<>();

  /** Whether the server's latest request for roots found no client that has any. */
  volatile boolean lacksRoots;

  private final Map<String, Call> calls = new ConcurrentHashMap<>();
  private final Map<Object, Open> open = new ConcurrentHashMap<>();
  private final Connection.Events events;

  Questions(Connection.Events events) {
    this.events = events;
  }

  void begin(String request, Call call) {
    calls.put(request, call);
  }

  boolean holdsUp(String request) {
    Call call = calls.get(request);
    return call != null && open.values().stream().anyMatch(each -> each.waiting().contains(call));
  }

  /** Ends a call. If it was abandoned, cancels the questions that no other call is waiting for. */
  synchronized void end(String request, boolean abandoned) {
    Call call = calls.remove(request);
    if (call != null) {
      for (Open question : open.values()) {
        if (question.waiting().remove(call) && question.waiting().isEmpty() && abandoned) {
          question.answer().cancel(false);
        }
      }
    }
  }

  /**
   * Returns where a server's message goes.
   *
   * @param stream the request in whose response the message came, if that is known
   */
  Caller recipient(@Nullable String stream) {
    Call call = stream == null ? null : calls.get(stream);
    return call == null ? events.client() : call.caller();
  }

  /** Puts a server's request to its client, or refuses it. Either way, it is answered once. */
  @SuppressWarnings("FutureReturnValueIgnored") // The action does not throw.
  void ask(
      Object id,
      String method,
      Map<String, Object> params,
      @Nullable String stream,
      Consumer<Map<String, Object>> answer) {
    Caller client = recipient(stream);
    boolean forRoots = method.equals("roots/list");
    if (!client.accepts(method, params) || open.size() >= MAX_OPEN) {
      lacksRoots = forRoots || lacksRoots;
      answer.accept(
          forRoots
              ? Map.of("result", Map.of("roots", List.of()))
              : Caller.refusal("This client does not support that"));
      return;
    }
    Set<Call> waiting = ConcurrentHashMap.newKeySet();
    boolean outsideCalls;
    CompletableFuture<Map<String, Object>> question;
    // The client may cancel its call as soon as it has the question, which must be known by then.
    synchronized (this) {
      calls.forEach(
          (request, call) -> {
            if (stream == null || stream.equals(request)) {
              waiting.add(call);
            }
          });
      outsideCalls = waiting.isEmpty();
      question = client.ask(method, params);
      open.put(id, new Open(question, waiting));
    }
    Future<?> passedOn =
        question.whenComplete(
            (given, withdrawn) -> {
              waiting.forEach(call -> call.answered().run());
              if (open.remove(id) != null) {
                answer.accept(given != null ? given : Caller.refusal("The client did not answer"));
              }
            });
    if (forRoots) {
      roots.set(outsideCalls ? passedOn : null);
      lacksRoots = false;
    }
  }

  /** The server no longer wants an answer. */
  void withdraw(Object id) {
    Optional.ofNullable(open.remove(id)).ifPresent(question -> question.answer().cancel(false));
  }

  void withdrawAll() {
    open.keySet().forEach(this::withdraw);
  }
}
