package dev.toolselect.core.request;

import dev.toolselect.api.Message;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.delivery.Search;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.UnfilterableException;
import dev.toolselect.core.request.provider.OfferedTools;
import dev.toolselect.core.request.provider.ToolEntry;
import dev.toolselect.core.request.provider.Transcript;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The second step, selecting: which of a request's tools stay, within its provider's rules. */
record RequestSelector(ToolSelector selector) {
  record Result(Selection<ToolDefinition> selection, Set<JsonSpan> dropped) {
    boolean stays(ToolEntry tool) {
      return !dropped.contains(tool.span());
    }
  }

  /** Selects among the functions of a request's lists, which may hold {@code limit} tools. */
  Result selectFunctions(ParsedRequest request, int limit) {
    List<ToolEntry> tools = request.offer.tools();
    List<ToolEntry> functions = request.offer.tools(ToolEntry.Kind.FUNCTION);
    List<ToolDefinition> definitions = ToolDefinitionCache.definitions(functions);
    int builtIn = request.offer.tools(ToolEntry.Kind.BUILT_IN).size();
    int room = Math.max(0, limit - builtIn);
    // Try ranking first. If that leaves a built-in tool with no function to call, keep all admitted
    // tools instead.
    return Stream.of(true, false)
        .map(
            ranks -> {
              Selection<ToolDefinition> selection = select(request, definitions, room, ranks);
              return new Result(selection, dropped(functions, definitions, names(selection), room));
            })
        .filter(
            result ->
                !request.format.lacksCallableTool(tools.stream().filter(result::stays).toList())
                    || request.format.lacksCallableTool(tools))
        .findFirst()
        .filter(
            result ->
                !request.transcript.needsFunction
                    || result.dropped.size() != tools.size() - builtIn)
        .orElseThrow(
            () ->
                new UnfilterableException(
                    UnfilterableException.Kind.NO_TOOL_ADMITTED,
                    "the request needs a tool, but the selector admits none"));
  }

  /** The provider's limit counts tools of one name separately, so repeats go if room is short. */
  private static Set<JsonSpan> dropped(
      List<ToolEntry> functions, List<ToolDefinition> definitions, Set<String> kept, int room) {
    Set<JsonSpan> dropped = new HashSet<>();
    Set<String> seen = new HashSet<>();
    int spare = room - kept.size();
    for (int i = 0; i < functions.size(); i++) {
      String name = definitions.get(i).name();
      if (!kept.contains(name) || (!seen.add(name) && spare-- <= 0)) {
        dropped.add(functions.get(i).span());
      }
    }
    return dropped;
  }

  /**
   * Without {@code ranks}, every tool stays that the selector admits and that there is room for.
   */
  Selection<ToolDefinition> select(
      ParsedRequest request, List<ToolDefinition> tools, int room, boolean ranks) {
    Transcript transcript = request.transcript;
    Turn.Builder turn = Turn.builder().toolLimit(room).callRequired(transcript.needsFunction);
    // If the provider holds the history, ranking by a reply alone could drop the tool in use. So
    // the messages are then read only if the tools exceed the limit.
    boolean reads = ranks && (!transcript.continued || tools.size() > room);
    List<Message> run = reads ? request.prompts.run() : List.of();
    run.forEach(message -> add(message, turn));
    transcript.forced.forEach(turn::forced);
    if (tools.stream().anyMatch(tool -> tool.name().equals(ToolSearch.NAME))) {
      turn.forced(ToolSearch.NAME);
    }
    transcript.needed().forEach(turn::forced);
    try {
      List<ToolDefinition> distinct = OfferedTools.distinct(tools);
      NamedNamespaces.tools(request.offer, run, distinct, selector)
          .forEach(tool -> turn.kept(tool.name()));
      return turn.build().select(selector, distinct, tool -> tool);
    } catch (IllegalArgumentException e) {
      throw new UnfilterableException(
          UnfilterableException.Kind.REFUSED_BY_SELECTOR, "the selector says: " + e.getMessage());
    }
  }

  /**
   * Returns which of a request's tools may be sent: the admitted ones, and those without which it
   * would be rejected.
   *
   * @param keepsChanges whether the messages that add or remove a tool stay, so that it must be
   *     declared
   */
  Predicate<ToolEntry> allowed(ParsedRequest request, boolean keepsChanges) {
    Set<String> names = new HashSet<>(request.transcript.forced);
    names.addAll(request.transcript.loaded);
    names.addAll(keepsChanges ? request.transcript.changed : List.of());
    names.add(ToolSearch.NAME);
    admitted(ToolDefinitionCache.definitions(request.offer.functions()))
        .forEach(tool -> names.add(tool.name()));
    return tool ->
        tool.kind() == ToolEntry.Kind.BUILT_IN
            || tool.kind() == ToolEntry.Kind.CACHE_POINT
            || names.contains(ToolEntry.nameOf(tool.span()));
  }

  /** Searches among a request's functions, of which the model has some in view. */
  Search search(ParsedRequest request, SelectionRequest query, Set<String> inView) {
    Map<String, ToolDefinition> tools = new LinkedHashMap<>();
    OfferedTools.distinct(ToolDefinitionCache.definitions(request.offer.functions()))
        .forEach(tool -> tools.put(tool.name(), tool));
    tools.remove(ToolSearch.NAME);
    return Search.of(selector, query, tools, inView);
  }

  /** Returns the tools that the selector does not exclude. */
  List<ToolDefinition> admitted(List<ToolDefinition> tools) {
    try {
      return selector.admitted(OfferedTools.distinct(tools));
    } catch (IllegalArgumentException e) {
      throw new UnfilterableException(
          UnfilterableException.Kind.REFUSED_BY_SELECTOR, "the selector says: " + e.getMessage());
    }
  }

  private static void add(Message message, Turn.Builder turn) {
    switch (message.kind()) {
      case SYSTEM -> turn.system(message.text());
      case USER -> turn.user(message.text());
      case ASSISTANT -> turn.assistant(message.text());
      case CALL -> turn.called(message.text());
      case RESULT -> turn.result(message.text());
    }
  }

  static Set<String> names(Selection<ToolDefinition> selection) {
    return selection.tools().stream().map(ToolDefinition::name).collect(Collectors.toSet());
  }
}
