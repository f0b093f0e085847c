package dev.toolselect.mcp.gateway;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.NamePattern;
import dev.toolselect.mcp.connection.Connection;
import dev.toolselect.mcp.connection.Failure;
import dev.toolselect.mcp.connection.RelayPeer;
import dev.toolselect.mcp.shared.Caller;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.Threads;
import io.modelcontextprotocol.modern.McpSchema.ErrorCodes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The lists besides tools, each merged from all servers under names that cannot be mistaken. */
enum Listing {
  PROMPTS("prompts/list", "prompts", "prompts", "name"),
  RESOURCES("resources/list", "resources", "resources", "uri"),
  TEMPLATES("resources/templates/list", "resources", "resourceTemplates", "uriTemplate");

  private static final Logger LOG = LoggerFactory.getLogger(Listing.class);
  private static final int MAX_PAGES = 1_000;
  private static final int MAX_ENTRIES = 100_000;

  /** Within the 30 to 60 seconds after which clients give up. */
  private static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(20);

  /** A server, and its own name for something. */
  record Owner(RelayPeer server, String name) {}

  final String capability;
  final String key;
  private final String method;
  private final String field;

  Listing(String method, String capability, String key, String field) {
    this.method = method;
    this.capability = capability;
    this.key = key;
    this.field = field;
  }

  /** Asks all servers at once. One that fails is left out, and so is a name that two have. */
  List<Map<String, Object>> merged(List<RelayPeer> servers, Caller caller)
      throws InterruptedException {
    Map<RelayPeer, Future<Map<String, Map<String, Object>>>> lists = new LinkedHashMap<>();
    for (RelayPeer server : offering(servers)) {
      var task = new FutureTask<>(() -> entries(server, caller));
      lists.put(server, task);
      Threads.start(server.name(), "list", task);
    }
    Map<String, Map<String, Object>> all = new LinkedHashMap<>();
    Set<String> shared = new HashSet<>();
    long end = System.nanoTime() + MAX_WAIT_NANOS;
    try {
      for (var list : lists.entrySet()) {
        try {
          list.getValue()
              .get(end - System.nanoTime(), TimeUnit.NANOSECONDS)
              .forEach(
                  (name, entry) -> {
                    if (all.putIfAbsent(name, entry) != null) {
                      shared.add(name);
                    }
                  });
        } catch (ExecutionException | TimeoutException e) {
          LOG.warn("The server {} did not answer {}", Excerpt.quoted(list.getKey().name()), method);
        }
      }
    } finally {
      lists.values().forEach(task -> task.cancel(true));
    }
    if (all.keySet().removeAll(shared)) {
      LOG.warn("{} names are left out of {}, because two servers have them", shared.size(), method);
    }
    return List.copyOf(all.values());
  }

  /** Returns the servers that a name may mean. Their lists decide, if its prefix does not. */
  List<Owner> owners(String name, List<RelayPeer> servers, Caller caller) {
    List<RelayPeer> possible = new ArrayList<>(offering(servers));
    possible.removeIf(server -> !name.startsWith(prefix(server)));
    if (possible.size() > 1) {
      List<RelayPeer> listing =
          possible.stream().filter(server -> has(server, name, caller)).toList();
      possible.removeIf(
          server -> listing.isEmpty() ? server.isUnprefixed() : !listing.contains(server));
    }
    return possible.stream()
        .map(server -> new Owner(server, name.substring(prefix(server).length())))
        .toList();
  }

  private boolean has(RelayPeer server, String name, Caller caller) {
    try {
      return entries(server, caller).containsKey(name)
          || (this == RESOURCES
              && TEMPLATES.entries(server, caller).keySet().stream()
                  .anyMatch(
                      template ->
                          new NamePattern(template.replaceAll("\\{[^{}]*}", "*")).matches(name)));
    } catch (Failure e) {
      return true; // The server may have it, so no other may answer in its place.
    }
  }

  private List<RelayPeer> offering(List<RelayPeer> servers) {
    return servers.stream()
        .filter(server -> server.offer().capabilities().contains(capability))
        .toList();
  }

  private String prefix(RelayPeer server) {
    return this != PROMPTS || server.isUnprefixed()
        ? server.uriPrefix()
        : server.name().replaceAll("[^a-zA-Z0-9_-]+", "_") + "__";
  }

  private Map<String, Map<String, Object>> entries(RelayPeer server, Caller caller) throws Failure {
    Map<String, Map<String, Object>> entries = new LinkedHashMap<>();
    Set<String> cursors = new HashSet<>();
    String cursor = null;
    do {
      Map<String, Object> page;
      try {
        page =
            server.request(
                new Connection.Call(
                    method, Json.object("cursor", cursor), Map.of(), Map.of(), step -> {}, caller));
      } catch (Failure e) {
        if (e.is(Failure.Kind.ERROR, ErrorCodes.METHOD_NOT_FOUND) || "".equals(cursor)) {
          break;
        }
        throw e;
      }
      for (Object listed : Json.items(page.get(key))) {
        Map<String, Object> entry = Json.members(listed);
        if (entry.get(field) instanceof String own) {
          String name = prefix(server) + own;
          entry.put(field, name);
          entries.putIfAbsent(name, entry);
        }
      }
      cursor = page.get("nextCursor") instanceof String next ? next : null;
    } while (cursor != null
        && cursors.add(cursor)
        && cursors.size() < MAX_PAGES
        && entries.size() < MAX_ENTRIES);
    return entries;
  }
}
