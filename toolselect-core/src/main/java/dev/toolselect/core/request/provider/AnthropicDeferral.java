package dev.toolselect.core.request.provider;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.JsonStrings;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Anthropic's deferred loading: every function stays out of the prompt until a search refers to it.
 * Nothing here depends on the messages, so the tool list is the same on every turn.
 */
final class AnthropicDeferral {
  private final JsonSpan list;
  private final List<ToolEntry> tools;
  private final Set<String> loaded;
  private final List<String> found;

  AnthropicDeferral(JsonSpan request, OfferedTools offer, Transcript transcript) {
    list = request.get("tools");
    if (!list.isList() || !offer.lists().containsKey(list)) {
      throw unsupported("defer_loading is for the \"tools\" of Anthropic Messages");
    }
    tools = offer.tools();
    found = transcript.loaded;
    // A model cannot search first when it must call one tool at once.
    loaded = new HashSet<>(transcript.forced);
    loaded.add(ToolSearch.NAME);
  }

  /** Defers the functions, and takes out those that are not allowed. */
  void apply(Predicate<ToolEntry> allowed, BodyEdits edits) {
    CacheMarkers markers =
        new CacheMarkers(tools, tool -> allowed.test(tool) && !shouldDefer(tool), edits);
    boolean hasSearch = false;
    for (ToolEntry tool : tools) {
      hasSearch |= ToolEntry.nameOf(tool.span()).equals(ToolSearch.NAME);
      if (!allowed.test(tool)) {
        edits.remove(tool.span());
      } else if (shouldDefer(tool)) {
        edits.remove(tool.span().get(CacheMarkers.KEY));
        if (!tool.isDeferred()) {
          edits.put(tool.span(), ToolEntry.DEFER_LOADING, "true");
        }
      }
    }
    if (hasSearch) {
      markers.placeLast();
    } else {
      edits.append(list, searchTool(markers.last()));
    }
  }

  /** Returns the names of the tools that are not deferred, or that an earlier search has found. */
  Set<String> inView() {
    Set<String> names = new HashSet<>(found);
    tools.stream()
        .filter(tool -> !shouldDefer(tool))
        .forEach(tool -> names.add(ToolEntry.nameOf(tool.span())));
    return names;
  }

  /**
   * Returns the content of a search call's result. Anthropic takes references only if it holds
   * nothing else.
   */
  static String answer(Search search) {
    return search.names().isEmpty()
        ? text(String.join("\n", search.notes()))
        : search.names().stream()
            .map(name -> "{\"type\":\"tool_reference\",\"tool_name\":" + JsonStrings.of(name) + '}')
            .collect(Collectors.joining(",", "[", "]"));
  }

  /** A tool that says {@code "defer_loading": false} is one that the application wants loaded. */
  private boolean shouldDefer(ToolEntry tool) {
    return tool.kind() == ToolEntry.Kind.DEFERRED
        || (tool.kind() == ToolEntry.Kind.FUNCTION
            && !tool.span().get(ToolEntry.DEFER_LOADING).isPresent()
            && !loaded.contains(ToolEntry.nameOf(tool.span())));
  }

  private static String searchTool(JsonSpan marker) {
    ToolDefinition search = ToolSearch.definition();
    return "{\"name\":%s,\"description\":%s,\"input_schema\":%s%s}"
        .formatted(
            JsonStrings.of(search.name()),
            JsonStrings.of(search.description()),
            search.inputSchema(),
            marker.isPresent() ? ",\"" + CacheMarkers.KEY + "\":" + marker.json() : "");
  }

  private static String text(String text) {
    return "[{\"type\":\"text\",\"text\":" + JsonStrings.of(text) + "}]";
  }
}
