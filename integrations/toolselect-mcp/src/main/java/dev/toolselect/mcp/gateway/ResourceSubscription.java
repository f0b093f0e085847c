package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's subscription to one resource, which follows its server through catalog updates. */
final class ResourceSubscription {
  private static final Logger LOG = LoggerFactory.getLogger(ResourceSubscription.class);

  private final Listing.Owner owner;
  private final Caller caller;
  private final RelayPeer.Listener listener;
  private @Nullable RelayPeer server;
  private Runnable unsubscribe = () -> {};
  private boolean ended;

  ResourceSubscription(Listing.Owner owner, Caller caller, RelayPeer.Listener listener) {
    this.owner = owner;
    this.caller = caller;
    this.listener = listener;
  }

  void begin(RelayPeer next) throws Failure {
    Runnable end =
        next.subscribe(
            owner.name(),
            caller,
            (method, params) -> {
              Map<String, Object> renamed = Json.copy(params);
              renamed.put("uri", owner.server().uriPrefix() + params.get("uri"));
              renamed.remove("_meta");
              listener.notified(method, renamed);
            });
    synchronized (this) {
      pause();
      server = next;
      unsubscribe = end;
      if (ended) {
        pause();
      }
    }
  }

  /** Falls silent if its server is no longer among these, and moves to one of the same name. */
  void follow(List<RelayPeer> servers) {
    synchronized (this) {
      if (ended || (server != null && servers.contains(server))) {
        return;
      }
      pause();
    }
    for (RelayPeer next : servers) {
      if (next.name().equals(owner.server().name())) {
        try {
          begin(next);
        } catch (Failure e) {
          LOG.warn("On a subscription, the server {} {}", Excerpt.quoted(next.name()), e.reason());
        }
      }
    }
  }

  synchronized void end() {
    ended = true;
    pause();
  }

  private void pause() {
    unsubscribe.run();
    unsubscribe = () -> {};
    server = null;
  }
}
