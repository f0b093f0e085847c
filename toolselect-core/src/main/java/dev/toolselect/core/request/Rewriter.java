package dev.toolselect.core.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.RequestFilter.Mode;
import dev.toolselect.core.request.Unchanged.Reason;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Selects for a body, and works out the changes to it. Thread-safe. */
final class Rewriter {
  /**
   * What to do with a body.
   *
   * @param edits the changes, if any
   * @param selection what the selector chose, if it was asked
   */
  record Plan(Edits edits, Optional<Selection<ToolDefinition>> selection) {}

  private final ToolSelector selector;
  private final Options options;
  private final KnownTools known = new KnownTools();

  /** Creates a rewriter that has seen no tools. */
  Rewriter(ToolSelector selector, Options options) {
    this.selector = selector;
    this.options = options;
  }

  /**
   * Returns the changes to a body.
   *
   * @throws Refusal if it must stay as it is
   */
  Plan plan(byte[] body) {
    Request request = new Request(body, options);
    Edits edits = new Edits(body);
    if (!request.taggedTools.isEmpty()) {
      if (options.mode() != Mode.REMOVE) {
        throw Refusal.unsupported("tools in a prompt's text can only be removed");
      }
      Selection<ToolDefinition> selection =
          select(request, request.taggedTools, options.toolLimit().orElse(Integer.MAX_VALUE), true);
      request.prompts.rewrite(names(selection), edits);
      return new Plan(edits, Optional.of(selection));
    }
    if (request.offer.tools().stream().allMatch(tool -> tool.kind() == Entry.Kind.BUILT_IN)) {
      throw new Refusal(Reason.NO_TOOLS, "the request has no function tools");
    }
    request.prompts.rewrite(Set.of(), edits);
    if (options.mode() == Mode.DEFER_LOADING) {
      new Deferral(request.format, request.offer, request.transcript).apply(edits);
      return new Plan(edits, Optional.empty());
    }
    return new Plan(edits, narrow(request, edits));
  }

  /**
   * Returns the content of the result of a search among a body's deferred tools.
   *
   * @throws Refusal if the body is not one whose tools can be deferred
   */
  String answerSearch(byte[] body, String arguments) {
    Request request = new Request(body, options);
    return new Deferral(request.format, request.offer, request.transcript)
        .answer(queryIn(arguments), selector, known);
  }

  private String queryIn(String arguments) {
    try {
      return new Outline(arguments.getBytes(UTF_8), options.limits()).root().get("query").text();
    } catch (Refusal e) {
      return ""; // The model wrote them, so it is the one to be told.
    }
  }

  private Optional<Selection<ToolDefinition>> narrow(Request request, Edits edits) {
    Offer offer = request.offer;
    int limit = options.toolLimit().orElse(request.format.toolLimit());
    boolean defers = offer.tools().stream().anyMatch(Entry::isDeferred);
    OpenAi allowing = options.mode() == Mode.ALLOWED_TOOLS ? allowing(request, defers) : null;
    // A list that is too long to send cannot stay whole.
    if (offer.tools().size() > limit) {
      allowing = null;
    }
    // With deferred tools and no search of the provider's, one of the functions is the search.
    if ((allowing != null && !allowing.isChoiceOpen())
        || (defers && !request.hasProviderSearch())) {
      return Optional.empty();
    }

    List<Entry> functions = offer.tools(Entry.Kind.FUNCTION);
    List<ToolDefinition> definitions =
        functions.stream().map(tool -> known.definition(tool.span())).toList();
    int room = Math.max(0, limit - offer.tools(Entry.Kind.BUILT_IN).size());
    Selection<ToolDefinition> selection = select(request, definitions, room, true);
    Set<Span> dropped = dropped(functions, definitions, names(selection), room);
    if (lacksFunction(request, dropped)) {
      selection = select(request, definitions, room, false);
      dropped = dropped(functions, definitions, names(selection), room);
    }
    boolean noneStays =
        dropped.size() == offer.tools().size() - offer.tools(Entry.Kind.BUILT_IN).size();
    if ((noneStays && request.transcript.needsFunction) || lacksFunction(request, dropped)) {
      throw new Refusal(
          Reason.NO_TOOL_ADMITTED, "the request needs a tool, but the selector admits none");
    }
    Predicate<Entry> stays = notIn(dropped);
    if (allowing != null) {
      allowing.allowOnly(offer.tools(), stays, edits);
    } else if (!dropped.isEmpty()) {
      offer.lists().forEach((list, entries) -> Removal.prune(list, entries, stays, edits));
      if (request.usualPlace) {
        request.format.removeDependants(edits);
      }
    }
    return Optional.of(selection);
  }

  private static Predicate<Entry> notIn(Set<Span> dropped) {
    return tool -> !dropped.contains(tool.span());
  }

  private static boolean lacksFunction(Request request, Set<Span> dropped) {
    List<Entry> tools = request.offer.tools();
    return request.format.lacksFunction(tools.stream().filter(notIn(dropped)).toList())
        && !request.format.lacksFunction(tools);
  }

  private static OpenAi allowing(Request request, boolean defers) {
    if (!(request.format instanceof OpenAi format)) {
      throw Refusal.unsupported("allowed_tools is for OpenAI Chat Completions and Responses");
    }
    if (defers || request.offer.isGrouped()) {
      throw Refusal.unsupported("allowed_tools cannot name deferred tools or those of a namespace");
    }
    format.checkAllowable();
    return format;
  }

  /**
   * The selection counts a name once and the provider each tool, so repeats go if room is short.
   */
  private static Set<Span> dropped(
      List<Entry> functions, List<ToolDefinition> definitions, Set<String> kept, int room) {
    Set<Span> dropped = new HashSet<>();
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
  private Selection<ToolDefinition> select(
      Request request, List<ToolDefinition> tools, int room, boolean ranks) {
    Transcript transcript = request.transcript;
    Turn.Builder turn = Turn.builder().toolLimit(room).callRequired(transcript.needsFunction);
    // A reply to unseen messages would lose the tool in use, so it counts only if some must go.
    if (ranks && (!transcript.continued || tools.size() > room)) {
      request.prompts.tell(turn);
    }
    transcript.called.forEach(turn::called);
    transcript.forced.forEach(turn::forced);
    if (tools.stream().anyMatch(tool -> tool.name().equals(ToolSearch.NAME))) {
      turn.forced(ToolSearch.NAME);
    }
    try {
      return turn.build().select(selector, Offer.distinct(tools), tool -> tool);
    } catch (IllegalArgumentException e) {
      throw new Refusal(Reason.REFUSED_BY_SELECTOR, "the selector says: " + e.getMessage());
    }
  }

  private static Set<String> names(Selection<ToolDefinition> selection) {
    return selection.tools().stream().map(ToolDefinition::name).collect(Collectors.toSet());
  }
}
