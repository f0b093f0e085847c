package dev.toolselect.core.request.provider;

import dev.toolselect.core.request.json.JsonSpan;
import java.util.ArrayList;
import java.util.List;

/** One item of a tool list. A group has the list of its members, and any other an absent one. */
public record ToolEntry(JsonSpan span, Kind kind, JsonSpan list, List<ToolEntry> members) {
  public enum Kind {
    /** A tool of the application's own, which may be removed. */
    FUNCTION,
    /** A function that the request already keeps out of the prompt until the model finds it. */
    DEFERRED,
    /** Gemini's function declarations, or an OpenAI namespace. */
    GROUP,
    /** Bedrock's cache marker. */
    CACHE_POINT,
    /** Whatever else. It passes through. */
    BUILT_IN
  }

  public static final String DEFER_LOADING = "defer_loading";

  private static final List<String> WRAPPERS = List.of("function", "custom", "toolSpec");
  private static final List<String> FUNCTION_TYPES = List.of("", "function", "custom");

  public static List<ToolEntry> allIn(JsonSpan list) {
    List<ToolEntry> entries = new ArrayList<>();
    for (JsonSpan item : list.items()) {
      entries.add(of(item));
    }
    return entries;
  }

  /** Returns the object that has the name, in a tool, a call or a tool choice. */
  public static JsonSpan unwrap(JsonSpan entry) {
    if (!entry.get("name").isPresent()) {
      for (String wrapper : WRAPPERS) {
        if (entry.get(wrapper).isObject()) {
          return entry.get(wrapper);
        }
      }
    }
    return entry;
  }

  /** Returns the name as a tool's definition has it, or "". */
  public static String nameOf(JsonSpan entry) {
    return unwrap(entry).get("name").text().strip();
  }

  public String type() {
    return span.get("type").text();
  }

  /** Anthropic's MCP toolsets defer all their tools, or single ones, in their settings. */
  public boolean isDeferred() {
    return span.get(DEFER_LOADING).isTrue()
        || span.get("default_config").get(DEFER_LOADING).isTrue()
        || span.get("configs").children().stream().anyMatch(c -> c.get(DEFER_LOADING).isTrue());
  }

  private static ToolEntry of(JsonSpan item) {
    String type = item.get("type").text();
    JsonSpan members =
        type.equals("namespace")
            ? item.get("tools")
            : item.get("functionDeclarations", "function_declarations");
    if (members.isPresent()) {
      return new ToolEntry(item, Kind.GROUP, members, allIn(members));
    }
    Kind kind = Kind.BUILT_IN;
    if (FUNCTION_TYPES.contains(type) && !nameOf(item).isEmpty()) {
      kind = item.get(DEFER_LOADING).isTrue() ? Kind.DEFERRED : Kind.FUNCTION;
    } else if (item.get("cachePoint").isPresent()) {
      kind = Kind.CACHE_POINT;
    }
    return new ToolEntry(item, kind, JsonSpan.ABSENT, List.of());
  }
}
