package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.Peers;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Passes requests for resources, prompts and completions to the server that they belong to. */
final class Relay implements RelayPeer.Listener {
  static final int MAX_WATCHED = 256;
  private static final int RESOURCE_NOT_FOUND = -32002;

  /** Who hears that a list of prompts or resources has changed. */
  final Set<RelayPeer.Listener> listeners = ConcurrentHashMap.newKeySet();

  private final McpCatalog catalog;
  private final Set<ResourceSubscription> subscriptions = ConcurrentHashMap.newKeySet();
  private List<RelayPeer> followed = List.of();
  private boolean closed;

  Relay(McpCatalog catalog) {
    this.catalog = catalog;
  }

  static Map<String, Object> invalid(String message) {
    return Map.of("error", Json.object("code", ErrorCodes.INVALID_PARAMS, "message", message));
  }

  /** Returns the servers as they are now, and tells clients if they are others than before. */
  List<RelayPeer> servers() {
    catalog.tools(); // Waits for those that are starting.
    synchronized (this) {
      List<RelayPeer> now = closed ? List.of() : Peers.of(catalog);
      if (!now.equals(followed)) {
        followed.forEach(server -> server.listListeners().remove(this));
        now.forEach(server -> server.listListeners().add(this));
        followed = now;
        notified("notifications/prompts/list_changed", Map.of());
        notified("notifications/resources/list_changed", Map.of());
      }
      return now;
    }
  }

  @Override
  public void notified(String method, Map<String, Object> params) {
    listeners.forEach(listener -> listener.notified(method, Map.of()));
  }

  void rootsChanged(ClientState client) {
    Peers.of(catalog).forEach(server -> server.rootsChanged(client.link));
  }

  synchronized void close() {
    closed = true;
    followed.forEach(server -> server.listListeners().remove(this));
  }

  /** Returns a {@code result} or an {@code error}. */
  Map<String, Object> answer(ClientRequest request, ClientState client, RequestCaller caller)
      throws InterruptedException {
    return switch (request.method()) {
      case "prompts/list" -> list(Listing.PROMPTS, client, caller);
      case "resources/list" -> list(Listing.RESOURCES, client, caller);
      case "resources/templates/list" -> list(Listing.TEMPLATES, client, caller);
      default -> forward(request, client, caller);
    };
  }

  /** Subscribes to a resource. Run the returned task to unsubscribe. */
  Runnable watch(Listing.Owner owner, Caller caller, RelayPeer.Listener listener) throws Failure {
    ResourceSubscription subscription = new ResourceSubscription(owner, caller, listener);
    subscription.begin(owner.server());
    subscriptions.add(subscription);
    subscription.follow(servers()); // They may have changed meanwhile.
    return () -> {
      subscriptions.remove(subscription);
      subscription.end();
    };
  }

  void catalogChanged() {
    List<RelayPeer> now = servers();
    subscriptions.forEach(subscription -> subscription.follow(now));
  }

  private Map<String, Object> list(Listing listing, ClientState client, Caller caller)
      throws InterruptedException {
    List<RelayPeer> servers = servers();
    client.listed.add("notifications/" + listing.capability + "/list_changed");
    return Map.of("result", Map.of(listing.key, listing.merged(servers, caller)));
  }

  private Map<String, Object> forward(
      ClientRequest request, ClientState client, RequestCaller caller) {
    String method = request.method();
    Map<String, Object> params = Json.copy(request.params());
    params.keySet().removeAll(List.of("_meta", "inputResponses", "requestState"));
    boolean completes = method.equals("completion/complete");
    Map<String, Object> named =
        completes ? new LinkedHashMap<>(Json.members(params.get("ref"))) : params;
    boolean prompt =
        completes ? "ref/prompt".equals(named.get("type")) : method.equals("prompts/get");
    String field = prompt ? "name" : "uri";
    if (!(named.get(field) instanceof String name)) {
      return invalid("params." + (completes ? "ref." : "") + field + " must be a text.");
    } else if (method.equals("resources/unsubscribe")) {
      Optional.ofNullable(client.watched.remove(name)).ifPresent(Runnable::run);
      return Map.of("result", Map.of());
    }
    List<Listing.Owner> owners =
        (prompt ? Listing.PROMPTS : Listing.RESOURCES).owners(name, servers(), caller);
    int notFound =
        prompt || completes || request.isStateless()
            ? ErrorCodes.INVALID_PARAMS
            : RESOURCE_NOT_FOUND;
    if (owners.size() != 1) {
      String message =
          (owners.isEmpty() ? "No server has " : "More than one server has ")
              + Excerpt.quoted(name)
              + ".";
      return Map.of(
          "error", Json.object("code", notFound, "message", message, "data", Map.of(field, name)));
    }
    Listing.Owner owner = owners.get(0);
    named.put(field, owner.name());
    if (completes) {
      params.put("ref", named);
    }
    try {
      if (method.equals("resources/subscribe")) {
        return subscribe(name, owner, client, caller);
      }
      Consumer<ProgressNotification> progress =
          Objects.requireNonNullElse(caller.progress(), step -> {});
      Map<String, Object> result =
          owner
              .server()
              .request(
                  new Connection.Call(method, params, Map.of(), request.meta(), progress, caller));
      owner.server().renameResources(result);
      return Map.of("result", result);
    } catch (Failure e) {
      if (completes && e.is(Failure.Kind.ERROR, ErrorCodes.METHOD_NOT_FOUND)) {
        return Map.of("result", Map.of("completion", Map.of("values", List.of())));
      }
      Map<String, Object> error = e.asError(owner.server().name());
      if (e.is(Failure.Kind.ERROR, RESOURCE_NOT_FOUND)) {
        error.put("code", notFound);
      }
      if (Json.members(error.get("data")).get("uri") instanceof String) {
        Json.members(error.get("data")).put("uri", name);
      }
      return Map.of("error", error);
    }
  }

  private Map<String, Object> subscribe(
      String uri, Listing.Owner owner, ClientState client, Caller caller) throws Failure {
    if (client.watched.size() >= MAX_WATCHED) {
      return invalid("A client subscribes to at most " + MAX_WATCHED + " resources.");
    }
    Runnable end =
        watch(
            owner,
            caller,
            (method, params) -> client.link.send(Frame.notice(method, params), null));
    Optional.ofNullable(client.watched.put(uri, end)).ifPresent(Runnable::run);
    if (client.closed) {
      end.run();
    }
    return Map.of("result", Map.of());
  }
}
