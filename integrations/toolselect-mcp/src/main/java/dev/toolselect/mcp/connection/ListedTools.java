package dev.toolselect.mcp.connection;

import dev.toolselect.core.text.Excerpt;
import dev.toolselect.mcp.shared.Json;
import dev.toolselect.mcp.shared.UnknownFields;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A server's tools, and what was wrong with its list. */
public record ListedTools(List<Tool> tools, Optional<String> problem) {
  private static final int MAX_PAGES = 1_000;
  private static final int MAX_TOOLS = 100_000;
  private static final int MAX_DEPTH = 200;

  static final Map<String, Object> NO_TOOLS = Map.of("tools", List.of());

  /** Gives the result of {@code tools/list}. */
  interface Pages {
    Map<String, Object> at(@Nullable String cursor) throws Failure;
  }

  /** Follows the cursors. If they go wrong, the tools up to there are kept. */
  static ListedTools of(Pages pages) throws Failure {
    Map<String, Tool> tools = new LinkedHashMap<>();
    Set<String> cursors = new HashSet<>();
    String cursor = null;
    String problem = null;
    while (true) {
      Map<String, Object> page = "".equals(cursor) ? afterEmptyCursor(pages) : pages.at(cursor);
      if (!(page.get("tools") instanceof List<?> listed)) {
        throw new Failure("answered tools/list without a list of tools");
      }
      for (Object entry : listed) {
        Tool tool = tool(entry).orElse(null);
        if (tool == null) {
          String depth = isDeeper(entry, MAX_DEPTH) ? " nested over " + MAX_DEPTH + " deep," : "";
          problem = "lists a malformed tool," + depth + " which is left out";
        } else if (tools.size() < MAX_TOOLS || tools.containsKey(tool.name())) {
          tools.putIfAbsent(tool.name(), tool);
        } else {
          return cutShort(tools, MAX_TOOLS + " tools");
        }
      }
      if (!(page.get("nextCursor") instanceof String next)) {
        break;
      }
      if (!cursors.add(next)) {
        // A server that ends its list with an empty cursor starts again when it is given that.
        if (!cursors.contains("")) {
          problem = "repeated a cursor, so its list of tools may be incomplete";
        }
        break;
      }
      if (cursors.size() >= MAX_PAGES) {
        return cutShort(tools, MAX_PAGES + " pages");
      }
      cursor = next;
    }
    return new ListedTools(List.copyOf(tools.values()), Optional.ofNullable(problem));
  }

  /** The protocol counts an empty cursor as a cursor, but some servers mean the end by it. */
  private static Map<String, Object> afterEmptyCursor(Pages pages) throws Failure {
    try {
      Map<String, Object> page = pages.at("");
      return page.get("tools") == null ? NO_TOOLS : page;
    } catch (Failure e) {
      if (e.kind() != Failure.Kind.ERROR && e.kind() != Failure.Kind.STATUS) {
        throw e;
      }
      return NO_TOOLS;
    }
  }

  private static ListedTools cutShort(Map<String, Tool> tools, String limit) {
    return new ListedTools(
        List.copyOf(tools.values()),
        Optional.of("lists over " + limit + "; the rest are left out"));
  }

  /** Reads a tool. One that can be called is kept, even if its other fields are malformed. */
  public static Optional<Tool> tool(@Nullable Object entry) {
    Map<String, Object> fields = new LinkedHashMap<>(Json.members(entry));
    if (!(fields.get("name") instanceof String name)
        || Excerpt.strip(name).isEmpty()
        || isDeeper(entry, MAX_DEPTH)) {
      return Optional.empty();
    }
    fields.putIfAbsent("inputSchema", Map.of("type", "object"));
    UnknownFields.pack(fields);
    Optional<Tool> whole = Json.as(Tool.class, fields);
    if (whole.isPresent() || !(fields.get("inputSchema") instanceof Map<?, ?> schema)) {
      return whole;
    }
    for (String key : List.copyOf(fields.keySet())) {
      Map<String, Object> alone = new HashMap<>(Map.of("name", name, "inputSchema", schema));
      alone.put(key, fields.get(key));
      if (Json.as(Tool.class, alone).isEmpty()) {
        fields.remove(key);
      }
    }
    return Json.as(Tool.class, fields);
  }

  private static boolean isDeeper(@Nullable Object value, int depth) {
    Object inside = value instanceof Map<?, ?> map ? map.values() : value;
    return inside instanceof Collection<?> all
        && (depth == 0 || all.stream().anyMatch(each -> isDeeper(each, depth - 1)));
  }
}
