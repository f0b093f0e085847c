package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.Offer;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The catalog's latest list of one server's tools, which outlasts its connections. */
final class LatestTools {
  private final @Nullable ToolCache cache;
  private volatile Runnable changed = () -> {};
  private volatile List<Tool> tools = List.of();
  private volatile Map<String, Map<String, Object>> schemas = Map.of();
  private volatile boolean listed;
  private volatile boolean pending = true;
  private final AtomicBoolean doubted = new AtomicBoolean();
  private volatile List<Object> lastDoubt = List.of();
  private volatile Offer offer = Offer.NOTHING;

  LatestTools(@Nullable ToolCache cache) {
    this.cache = cache;
  }

  void onChange(Runnable listener) {
    changed = listener;
  }

  List<Tool> tools() {
    return tools;
  }

  Offer offer() {
    return offer;
  }

  boolean isListed() {
    return listed;
  }

  Map<String, Object> schemaOf(String tool) {
    return schemas.getOrDefault(tool, Map.of());
  }

  /** Returns whether the first attempt to get the tools is still under way. */
  boolean isPending() {
    return pending;
  }

  void settle() {
    pending = false;
  }

  void loadCached() {
    if (cache != null) {
      cache.load().ifPresent(saved -> set(saved.tools(), saved.offer()));
    }
    if (listed) {
      settle();
    }
  }

  /** Notes the settings under which the catalog's session is about to connect. */
  void connecting() {
    if (cache != null) {
      cache.begin();
    }
  }

  /**
   * Stores the tools that the catalog's own session listed.
   *
   * @param untouched whether no call can have changed the list, so that it may be cached
   */
  void update(List<Tool> latest, Offer offered, boolean untouched) {
    doubted.set(false);
    boolean differs = !latest.equals(tools);
    if (cache != null && untouched && (differs || !cache.isSaved())) {
      cache.save(latest, offered);
    } else if (cache != null && differs) {
      cache.discard();
    }
    set(latest, offered);
  }

  /**
   * Compares a client session's tools with the catalog's. Returns true for a new difference: the
   * catalog must then list again, to learn whether the server has changed for everyone.
   */
  boolean doubt(List<Tool> clients, Offer offered) {
    List<Object> seen = List.of(clients, offered.stateless());
    if (seen.equals(List.of(tools, offer.stateless())) || seen.equals(lastDoubt)) {
      return false;
    }
    lastDoubt = seen;
    // A client that declares fewer capabilities than the catalog may well be shown fewer tools.
    boolean fewer = offered.stateless() == offer.stateless() && tools.containsAll(clients);
    if (cache != null && !fewer) {
      cache.discard();
    }
    doubted.set(true);
    return true;
  }

  /** Returns true once after {@link #doubt} found a difference, unless the catalog has relisted. */
  boolean takeDoubt() {
    return doubted.compareAndSet(true, false);
  }

  private void set(List<Tool> latest, Offer offered) {
    offer = offered;
    boolean differs = !latest.equals(tools);
    if (differs) {
      Map<String, Map<String, Object>> byName = new HashMap<>();
      latest.forEach(tool -> byName.put(tool.name(), tool.inputSchema()));
      schemas = byName;
      tools = latest;
    }
    listed = true; // Set after the tools, or shaping would see a server with none to restrict.
    if (differs) {
      changed.run();
    }
  }
}
