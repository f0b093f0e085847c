package dev.toolselect.mcp.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a gateway needs of a server besides its tools. Names and URIs are the server's own. */
public interface RelayPeer {
  /** Hears of a server's notifications. It must not block. */
  interface Listener {
    void notified(String method, Map<String, Object> params);
  }

  String name();

  /** Returns whether its prompts and resources keep their own names. */
  boolean isUnprefixed();

  Offer offer();

  /** Sends a request, starting the server if need be, and waits for its result. */
  Map<String, Object> request(Connection.Call call) throws Failure;

  /** Reports a resource's updates, across reconnections. Run the returned task to unsubscribe. */
  Runnable subscribe(String uri, Caller caller, Listener listener) throws Failure;

  /** Returns who hears that its prompts or resources have changed, to add to and remove from. */
  Set<Listener> listListeners();

  /** Tells the client's own session, if it has one, that its roots have changed. */
  void rootsChanged(Caller session);

  /** Returns what a gateway puts before its URIs. No server's prefix begins with another's. */
  default String uriPrefix() {
    return isUnprefixed() ? "" : "toolselect://" + URLEncoder.encode(name(), UTF_8) + "/";
  }

  /** Gives the links and embedded resources in a parsed result the URIs that a gateway lists. */
  default void renameResources(Map<String, Object> result) {
    if (isUnprefixed() || !offer().capabilities().contains("resources")) {
      return; // Without resources, its links lead elsewhere.
    }
    List<Object> blocks = new ArrayList<>(Json.items(result.get("content")));
    for (Object message : Json.items(result.get("messages"))) {
      blocks.addAll(Json.items(Json.members(message).get("content")));
    }
    List<Object> resources = new ArrayList<>(Json.items(result.get("contents")));
    for (Object block : blocks) {
      Map<String, Object> fields = Json.members(block);
      boolean link = "resource_link".equals(fields.get("type"));
      resources.add(link ? fields : Json.members(fields.get("resource")));
    }
    for (Object resource : resources) {
      if (Json.members(resource).get("uri") instanceof String uri) {
        Json.members(resource).put("uri", uriPrefix() + uri);
      }
    }
  }
}
