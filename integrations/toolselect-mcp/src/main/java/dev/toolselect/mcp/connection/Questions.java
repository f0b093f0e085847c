package dev.toolselect.mcp.connection;

import dev.toolselect.mcp.shared.Caller;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides whose a server's requests and log messages are, and keeps the requests that are open. */
final class Questions {
  private static final int MAX_OPEN = 1_024;

  /** A server need not stop at once when a call is cancelled, and need not say when it has. */
  private static final long AFTERMATH_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A request that is under way for a caller. */
  static final class Cause {
    final Caller caller;
    private final Runnable answered;
    private final Map<Object, Future<?>> open = new ConcurrentHashMap<>();

    Cause(Caller caller, Runnable answered) {
      this.caller = caller;
      this.answered = answered;
    }

    boolean isAsking() {
      return !open.isEmpty();
    }
  }

  private record Abandoned(Caller session, long at) {}

  private final Map<String, Cause> causes = new LinkedHashMap<>();
  private final Map<String, Abandoned> abandoned = new HashMap<>();
  private final Map<Object, Future<?>> open = new ConcurrentHashMap<>();
  private final @Nullable Cause owner;

  /** The owner is the only client of the connection, if it has one. */
  Questions(@Nullable Caller owner) {
    this.owner = owner == null ? null : new Cause(owner, () -> {});
  }

  synchronized void begin(String request, Cause cause) {
    causes.put(request, cause);
  }

  /** Withdraws a request's questions. Unless it was answered, the server may still be at work. */
  void end(String request, boolean answered) {
    Cause cause;
    synchronized (this) {
      cause = causes.remove(request);
      if (cause != null && !answered) {
        forgetOld();
        abandoned.put(request, new Abandoned(cause.caller.session(), System.nanoTime()));
      }
    }
    if (cause != null) {
      cause.open.values().forEach(question -> question.cancel(false));
    }
  }

  synchronized void answeredLate(String request) {
    abandoned.remove(request);
  }

  /**
   * Returns the cause of a message, unless it could be another client's.
   *
   * @param stream the request in whose response the message came, if that is known
   */
  synchronized @Nullable Cause causeOf(@Nullable String stream) {
    if (stream != null) {
      return causes.getOrDefault(stream, owner);
    }
    forgetOld();
    Set<Caller> clients = new HashSet<>();
    abandoned.values().forEach(call -> clients.add(call.session()));
    Cause latest = owner;
    for (Cause cause : causes.values()) {
      clients.add(cause.caller.session());
      latest = cause;
    }
    return clients.size() <= 1 ? latest : null;
  }

  /** Puts a server's request to its client, or refuses it. Either way, it is answered once. */
  @SuppressWarnings("FutureReturnValueIgnored") // The action does not throw.
  void ask(
      Object id,
      String method,
      Map<String, Object> params,
      @Nullable String stream,
      Consumer<Map<String, Object>> answer) {
    Cause cause = causeOf(stream);
    if (cause == null || !cause.caller.accepts(method, params) || open.size() >= MAX_OPEN) {
      String why =
          cause == null
              ? "It is not known which client this is for; set the server's sessionPerClient"
              : "This client does not support that";
      answer.accept(
          method.equals("roots/list")
              ? Map.of("result", Map.of("roots", List.of()))
              : Caller.refusal(why));
      return;
    }
    CompletableFuture<Map<String, Object>> question = cause.caller.ask(method, params);
    open.put(id, question);
    cause.open.put(id, question);
    question.whenComplete(
        (given, withdrawn) -> {
          cause.answered.run();
          cause.open.remove(id);
          if (open.remove(id) != null) {
            answer.accept(given != null ? given : Caller.refusal("The client did not answer"));
          }
        });
    synchronized (this) {
      if (cause.equals(owner) || causes.containsValue(cause)) {
        return;
      }
    }
    question.cancel(false); // The call ended meanwhile.
  }

  /** The server no longer wants an answer. */
  void withdraw(Object id) {
    Optional.ofNullable(open.remove(id)).ifPresent(question -> question.cancel(false));
  }

  private void forgetOld() {
    abandoned.values().removeIf(call -> System.nanoTime() - call.at() > AFTERMATH_NANOS);
  }
}
