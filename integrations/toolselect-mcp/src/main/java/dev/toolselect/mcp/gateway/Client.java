package dev.toolselect.mcp.gateway;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** What is kept of one stdio connection, one HTTP session, or one request with no session. */
final class Client implements AutoCloseable {
  final Running running = new Running();
  final Finds finds;
  final ListWatch watch;

  /** How to end each {@code subscriptions/listen}, by its id: with an answer, or with none. */
  final Map<Object, Consumer<Boolean>> subscriptions = new ConcurrentHashMap<>();

  /** The classic version that was agreed. */
  volatile String version = Classic.VERSIONS.get(0);

  Client(Finds finds, ListWatch watch) {
    this.finds = finds;
    this.watch = watch;
  }

  void cancel(Object id) {
    running.cancel(id);
    unsubscribe(id, false);
  }

  @Override
  public void close() {
    running.abort();
    subscriptions.keySet().forEach(id -> unsubscribe(id, true));
  }

  private void unsubscribe(Object id, boolean answer) {
    Consumer<Boolean> end = subscriptions.remove(id);
    if (end != null) {
      end.accept(answer);
    }
  }
}
