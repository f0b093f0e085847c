package dev.toolselect.mcp.gateway;

import dev.toolselect.mcp.McpTool;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tools that a client's searches found lately, and the queries that found them. */
final class SearchHistory {
  private static final int MAX_QUERIES = 500;
  private static final int MAX_CALLED = 8;

  /** Keeps a list well under the 128 tools that some model APIs allow. */
  static final int MAX_EXPOSED = 50;

  /** A null stands for several queries, any of which may be another client's. */
  private final Map<String, @Nullable String> queries = new LinkedHashMap<>();

  private final Set<String> latest = new LinkedHashSet<>();
  private final Set<String> exposed = new LinkedHashSet<>();
  private final Set<String> called = new LinkedHashSet<>();
  private boolean shared;

  /**
   * Returns a history for clients that cannot be told apart, whose calls must not affect a search.
   * A call is credited to a query only if no other query has found the tool since its last call.
   */
  static SearchHistory shared() {
    SearchHistory history = new SearchHistory();
    history.shared = true;
    return history;
  }

  /** Returns the latest tools that the client has called, oldest first. */
  synchronized List<String> called() {
    return List.copyOf(called);
  }

  synchronized void add(String query, List<McpTool> found) {
    for (McpTool tool : found) {
      boolean contested = shared && !query.equals(queries.getOrDefault(tool.name(), query));
      queries.remove(tool.name());
      queries.put(tool.name(), contested ? null : query);
      exposed.add(tool.name());
      touch(tool.name());
    }
    while (queries.size() > MAX_QUERIES) {
      queries.remove(queries.keySet().iterator().next());
    }
    while (latest.size() > MAX_EXPOSED) {
      latest.remove(latest.iterator().next());
    }
    exposed.retainAll(latest);
  }

  /** Notes a successful call. Returns the query that found the tool, once for each search. */
  synchronized @Nullable String used(String name) {
    if (exposed.contains(name)) {
      touch(name);
    }
    called.remove(name);
    called.add(name);
    if (called.size() > (shared ? 0 : MAX_CALLED)) {
      called.remove(called.iterator().next());
    }
    return queries.remove(name);
  }

  /** Returns the names in the order of their first finding, which spares a prompt cache. */
  synchronized List<String> exposed() {
    return List.copyOf(exposed);
  }

  private void touch(String name) {
    latest.remove(name);
    latest.add(name);
  }
}
