package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The part of one {@code subscriptions/listen} that is about prompts and resources. */
final class RelayedChanges implements RelayPeer.Listener {
  private static final Map<String, String> FILTERS =
      Map.of(
          "notifications/prompts/list_changed", "promptsListChanged",
          "notifications/resources/list_changed", "resourcesListChanged");

  final List<?> uris;

  /** Nothing may come before the acknowledgement. */
  private boolean acknowledged;

  private final Relay relay;
  private final Map<String, Object> wanted;
  private final Map<String, Object> meta;
  private final Reply reply;
  private final Queue<Runnable> endings = new ConcurrentLinkedQueue<>();

  RelayedChanges(Relay relay, Map<String, Object> wanted, Map<String, Object> meta, Reply reply) {
    this.relay = relay;
    this.wanted = wanted;
    this.meta = meta;
    this.reply = reply;
    uris =
        Json.items(wanted.get("resourceSubscriptions")).stream()
            .distinct()
            .limit(Relay.MAX_WATCHED)
            .toList();
  }

  /** Returns what is granted. A resource that cannot be subscribed to is not. */
  Map<String, Object> begin(RequestCaller caller) {
    endings.add(caller::end);
    caller.link.listListeners.add(this);
    endings.add(() -> caller.link.listListeners.remove(this));
    List<Object> watched = new ArrayList<>();
    for (Object uri : uris) {
      List<Listing.Owner> owners =
          Listing.RESOURCES.owners(String.valueOf(uri), relay.servers(), caller);
      try {
        if (owners.size() == 1) {
          endings.add(relay.watch(owners.get(0), caller, this));
          watched.add(uri);
        }
      } catch (Failure e) {
        // The acknowledgement tells the client, by leaving it out.
      }
    }
    Map<String, Object> granted =
        Json.object("resourceSubscriptions", watched.isEmpty() ? null : watched);
    FILTERS.values().stream().filter(this::wants).forEach(filter -> granted.put(filter, true));
    relay.listeners.add(this);
    return granted;
  }

  /** Sends the acknowledgement. A change that comes meanwhile waits, and is not lost. */
  synchronized void acknowledge(Frame notice) {
    reply.send(notice);
    acknowledged = true;
  }

  @Override
  public synchronized void notified(String method, Map<String, Object> params) {
    String filter = FILTERS.get(method);
    if (acknowledged && (filter == null || wants(filter))) {
      Map<String, Object> tagged = Json.copy(params);
      tagged.put("_meta", meta);
      reply.send(Frame.notice(method, tagged));
    }
  }

  void end() {
    relay.listeners.remove(this);
    for (Runnable ending = endings.poll(); ending != null; ending = endings.poll()) {
      ending.run();
    }
  }

  private boolean wants(String filter) {
    return Objects.equals(wanted.get(filter), true);
  }
}
