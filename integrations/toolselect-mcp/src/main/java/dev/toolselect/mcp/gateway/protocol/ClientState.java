package dev.toolselect.mcp.gateway.protocol;

import dev.toolselect.mcp.gateway.tools.SearchHistory;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** What is kept of one stdio connection, one HTTP session, or one request with no session. */
public final class ClientState {
  public final PendingRequests running;
  final SearchHistory history;
  public final ListWatcher watcher;

  /** How to end each {@code subscriptions/listen}, by its id: with an answer, or with none. */
  final Map<Object, Consumer<Boolean>> subscriptions = new ConcurrentHashMap<>();

  /** The protocol version that was agreed. */
  volatile String version = SessionProtocol.VERSIONS.get(0);

  ClientState(Executor workers, SearchHistory history, ListWatcher watcher) {
    running = new PendingRequests(workers);
    this.history = history;
    this.watcher = watcher;
  }

  void cancel(Object id) {
    running.cancel(id);
    unsubscribe(id, false);
  }

  public void close() {
    running.abort();
    subscriptions.keySet().forEach(id -> unsubscribe(id, true));
  }

  private void unsubscribe(Object id, boolean answer) {
    Optional.ofNullable(subscriptions.remove(id)).ifPresent(end -> end.accept(answer));
  }
}
