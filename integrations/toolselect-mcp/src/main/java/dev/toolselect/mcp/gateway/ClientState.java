package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.connection.Peers;
import dev.toolselect.mcp.connection.RelayPeer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** What is kept of one stdio connection, one HTTP session, or one request with no session. */
final class ClientState {
  final PendingRequests running;
  final SearchHistory history;
  final ListWatcher watcher;

  /** How to end each {@code subscriptions/listen}, by its id: with an answer, or with none. */
  final Map<Object, Consumer<Boolean>> subscriptions = new ConcurrentHashMap<>();

  /** The protocol version that was agreed. */
  volatile String version = SessionProtocol.VERSIONS.get(0);

  final ClientLink link;

  /** The gateway's catalog, with the tools of this client's own sessions. */
  final McpCatalog catalog;

  /** How to end each {@code resources/subscribe}, by its URI. */
  final Map<String, Runnable> watched = new ConcurrentHashMap<>();

  /** The notifications about the lists of prompts and resources that it has fetched. */
  final Set<String> listed = ConcurrentHashMap.newKeySet();

  final RelayPeer.Listener listChanges;

  volatile boolean closed;

  ClientState(GatewayRuntime runtime, ClientLink link, SearchHistory history) {
    this.link = link;
    this.history = history;
    running = new PendingRequests(runtime.workers);
    McpCatalog own = Peers.seenBy(runtime.settings.catalog(), link);
    catalog = own;
    watcher = new ListWatcher(() -> runtime.list.tools(own, history.exposed()));
    listChanges =
        (method, params) -> {
          if (listed.contains(method)) {
            link.send(Frame.notice(method, params), null);
          }
        };
    link.listListeners.add(listChanges);
  }

  /** Sets where the messages go that belong to no request. */
  void listen(Reply stream) {
    link.stream = stream;
    watcher.listen(() -> stream.send(Frame.TOOLS_CHANGED));
  }

  void cancel(Object id) {
    running.cancel(id);
    unsubscribe(id, false);
  }

  void close() {
    closed = true;
    running.abort();
    link.end();
    watched.values().forEach(Runnable::run);
    subscriptions.keySet().forEach(id -> unsubscribe(id, true));
  }

  private void unsubscribe(Object id, boolean answer) {
    Optional.ofNullable(subscriptions.remove(id)).ifPresent(end -> end.accept(answer));
  }
}
