package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.RelayPeer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** Who is subscribed to which of one server's resources. The server sees each URI once. */
final class ResourceWatches {
  private final Map<String, Set<RelayPeer.Listener>> byUri = new ConcurrentHashMap<>();

  /** Orders what is sent, so that an unsubscription cannot overtake a later subscription. */
  private final Object sending = new Object();

  boolean isEmpty() {
    return byUri.isEmpty();
  }

  void add(String uri, RelayPeer.Listener listener, Connection connection) throws Failure {
    synchronized (sending) {
      Set<RelayPeer.Listener> listeners =
          byUri.computeIfAbsent(uri, key -> ConcurrentHashMap.newKeySet());
      listeners.add(listener);
      try {
        if (listeners.size() == 1) {
          connection.watch(uri, true);
        }
      } catch (Failure e) {
        byUri.remove(uri);
        throw e;
      }
    }
  }

  void remove(String uri, RelayPeer.Listener listener, Optional<Connection> connection) {
    synchronized (sending) {
      Set<RelayPeer.Listener> listeners = byUri.get(uri);
      if (listeners != null && listeners.remove(listener) && listeners.isEmpty()) {
        byUri.remove(uri);
        connection.ifPresent(live -> tryWatch(live, uri, false));
      }
    }
  }

  /** Subscribes on a new connection. */
  void renew(Connection connection) {
    byUri.keySet().forEach(uri -> tryWatch(connection, uri, true));
  }

  /** An update may name a part of the resource that was subscribed to. */
  void updated(String method, Map<String, Object> params) {
    String changed = String.valueOf(params.get("uri"));
    byUri.forEach(
        (uri, listeners) -> {
          if (changed.equals(uri) || changed.startsWith(uri.endsWith("/") ? uri : uri + "/")) {
            listeners.forEach(listener -> listener.notified(method, params));
          }
        });
  }

  private static void tryWatch(Connection connection, String uri, boolean on) {
    try {
      connection.watch(uri, on);
    } catch (Failure e) {
      LoggerFactory.getLogger(McpCatalog.class).debug("On a subscription, a server {}", e.reason());
    }
  }
}
