package dev.toolselect.mcp;

import dev.toolselect.mcp.connection.ListedTools;
import dev.toolselect.mcp.connection.Offer;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A server's latest list of tools, which outlasts its connections. One thread changes it. */
final class LatestTools {
  private final @Nullable ToolCache cache;
  private volatile Runnable changed = () -> {};
  private volatile List<Tool> tools = List.of();
  private volatile Map<String, Map<String, Object>> schemas = Map.of();
  private volatile boolean listed;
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

  /** Returns whether the cache had the tools. */
  boolean loadCached() {
    if (cache != null) {
      cache.load().ifPresent(saved -> set(saved.tools(), saved.offer()));
    }
    return listed;
  }

  /** A new connection's list is saved even if it is the same, to renew its age. */
  void update(ListedTools listing, Offer offered, boolean newConnection) {
    if (cache != null && (newConnection || !listing.tools().equals(tools))) {
      cache.save(listing.tools(), offered);
    }
    set(listing.tools(), offered);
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
    listed = true; // Only now, or the server would seem to have no tools to restrict.
    if (differs) {
      changed.run();
    }
  }
}
