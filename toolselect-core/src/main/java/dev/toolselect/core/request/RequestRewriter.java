package dev.toolselect.core.request;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.RequestFilter.Mode;
import dev.toolselect.core.request.body.OfferedTools;
import dev.toolselect.core.request.body.ToolDefinitionCache;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.body.ToolRemoval;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonScanner;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.UnfilterableException;
import dev.toolselect.core.request.provider.AnthropicDeferral;
import dev.toolselect.core.request.provider.AnthropicMessages;
import dev.toolselect.core.request.provider.Envelopes;
import dev.toolselect.core.request.provider.OpenAiFormat;
import dev.toolselect.core.request.provider.OpenAiResponses;
import dev.toolselect.core.request.provider.ResponsesSearch;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Reads a body, selects for it, and delivers the selection as the edits that the mode asks for.
 * Throws {@link UnfilterableException} for a body that must stay as it is. Thread-safe.
 */
final class RequestRewriter {
  /** The changes to a body, and what the selector chose if it was asked. */
  record Plan(
      BodyEdits edits,
      Optional<Selection<ToolDefinition>> selection,
      Optional<Unchanged> unranked,
      List<String> betas) {
    Plan(BodyEdits edits, Optional<Selection<ToolDefinition>> selection) {
      this(edits, selection, Optional.empty(), List.of());
    }
  }

  private final RequestSelector selector;
  private final FilterSettings settings;
  private final RequestAppender appender;

  RequestRewriter(ToolSelector selector, FilterSettings settings) {
    this.selector = new RequestSelector(selector, new ToolDefinitionCache());
    this.settings = settings;
    this.appender = new RequestAppender(this, this.selector, settings);
  }

  Plan plan(byte[] body) {
    List<JsonSpan> requests = requestsIn(body);
    return requests.size() == 1
        ? plan(body, requests.get(0))
        : BatchRewriter.plan(body, requests, request -> plan(body, request));
  }

  /** A path to the tools says which request is meant. */
  private List<JsonSpan> requestsIn(byte[] body) {
    JsonSpan root = new JsonScanner(body, settings.limits()).root();
    return settings.toolsPath() == null ? Envelopes.requestsIn(root) : List.of(root);
  }

  private Plan plan(byte[] body, JsonSpan root) {
    ParsedRequest request = new ParsedRequest(root, settings);
    BodyEdits edits = new BodyEdits(body);
    if (!request.taggedTools.isEmpty()) {
      return removeTagged(request, edits);
    }
    if (!request.offer.hasFunctions()) {
      throw new UnfilterableException(
          UnfilterableException.Kind.NO_TOOLS, "the request has no function tools");
    }
    request.prompts.rewrite(Set.of(), edits);
    if (settings.mode() == Mode.APPEND) {
      return appender.plan(request, edits);
    }
    if (settings.mode() == Mode.DEFER_LOADING) {
      new AnthropicDeferral(request.format, request.offer, request.transcript).apply(edits);
      return new Plan(edits, Optional.empty());
    }
    Optional<Unchanged> constraint =
        settings.mode() == Mode.REMOVE ? constraint(request) : Optional.empty();
    return constraint.isPresent()
        ? keepAll(request, edits, constraint.get())
        : new Plan(edits, removeOrDisallow(request, edits));
  }

  private Optional<Unchanged> constraint(ParsedRequest request) {
    return ListConstraints.of(request, request.model(settings));
  }

  /** Thinking is bound to the prompt's text as it is to a list. */
  private Plan removeTagged(ParsedRequest request, BodyEdits edits) {
    if (settings.mode() != Mode.REMOVE) {
      throw unsupported("tools in a prompt's text can only be removed");
    }
    int limit = settings.toolLimit().orElse(Integer.MAX_VALUE);
    Optional<Unchanged> constraint = constraint(request);
    if (constraint.isPresent()) {
      Set<String> admitted = new HashSet<>();
      selector.admitted(request.taggedTools).forEach(tool -> admitted.add(tool.name()));
      if (admitted.size() <= limit) {
        request.prompts.rewrite(admitted, edits);
        return new Plan(edits, Optional.empty(), constraint, List.of());
      }
    }
    Selection<ToolDefinition> selection =
        selector.select(request, request.taggedTools, limit, true);
    request.prompts.rewrite(RequestSelector.names(selection), edits);
    return new Plan(edits, Optional.of(selection));
  }

  /**
   * Takes out only the excluded tools, which are the same on every turn, and says why. A call in
   * the history does not bring one back, since that would change the list.
   */
  Plan keepAll(ParsedRequest request, BodyEdits edits, Unchanged why) {
    OfferedTools offer = request.offer;
    Set<String> kept = new HashSet<>(request.transcript.forced);
    kept.addAll(request.transcript.loaded);
    kept.addAll(request.transcript.changed);
    kept.add(ToolSearch.NAME);
    List<ToolEntry> own = offer.functions();
    selector.admitted(selector.known().definitions(own)).forEach(tool -> kept.add(tool.name()));
    Predicate<ToolEntry> stays =
        tool ->
            tool.kind() == ToolEntry.Kind.BUILT_IN
                || tool.kind() == ToolEntry.Kind.CACHE_POINT
                || kept.contains(ToolEntry.nameOf(tool.span()));
    List<ToolEntry> left = offer.tools().stream().filter(stays).toList();
    if (left.size() > settings.toolLimit().orElse(request.format.toolLimit())) {
      return new Plan(
          edits,
          removeOrDisallow(request, edits),
          Optional.of(
              new Unchanged(
                  why.reason(),
                  "the request has more tools than its provider takes, so the best are sent")),
          List.of());
    }
    if (left.size() < offer.tools().size()) {
      if ((request.transcript.needsFunction && own.stream().noneMatch(stays))
          || (isUnusable(request, left) && !isUnusable(request, offer.tools()))) {
        throw new UnfilterableException(
            UnfilterableException.Kind.NO_TOOL_ADMITTED,
            "the request needs a tool, but the selector admits none");
      }
      remove(request, stays, edits);
    }
    return new Plan(edits, Optional.empty(), Optional.of(why), List.of());
  }

  /** Providers reject a list of deferred tools alone, and a built-in tool with nothing to call. */
  private static boolean isUnusable(ParsedRequest request, List<ToolEntry> tools) {
    return request.format.lacksCallableTool(tools)
        || (!tools.isEmpty() && tools.stream().allMatch(ToolEntry::isDeferred));
  }

  private static void remove(ParsedRequest request, Predicate<ToolEntry> stays, BodyEdits edits) {
    request
        .offer
        .lists()
        .forEach((list, entries) -> ToolRemoval.prune(list, entries, stays, edits));
    if (request.toolsAtDefaultPath) {
      request.format.removeDependentFields(edits);
    }
  }

  /** Returns the answer to a model's search among a body's tools. */
  String answerSearch(byte[] body, String call) {
    List<JsonSpan> requests = requestsIn(body);
    if (requests.size() > 1) {
      throw unsupported("a search belongs to one request; pass that, not its batch");
    }
    ParsedRequest request = new ParsedRequest(requests.get(0), settings);
    if (request.format instanceof OpenAiResponses) {
      return new ResponsesSearch(call, settings.limits())
          .answer(request.offer, selector.selector(), selector.known());
    }
    if (!(request.format instanceof AnthropicMessages)) {
      throw unsupported("a search is answered for Anthropic Messages and OpenAI Responses");
    }
    return new AnthropicDeferral(request.format, request.offer, request.transcript)
        .answer(queryIn(call), selector.selector(), selector.known());
  }

  private String queryIn(String arguments) {
    try {
      return new JsonScanner(arguments.getBytes(UTF_8), settings.limits())
          .root()
          .get("query")
          .text();
    } catch (UnfilterableException e) {
      return ""; // The model wrote them, so it is the one to be told.
    }
  }

  private Optional<Selection<ToolDefinition>> removeOrDisallow(
      ParsedRequest request, BodyEdits edits) {
    OfferedTools offer = request.offer;
    int limit = settings.toolLimit().orElse(request.format.toolLimit());
    OpenAiFormat allowing =
        settings.mode() == Mode.ALLOWED_TOOLS
            ? OpenAiFormat.forAllowedTools(request.format, offer)
            : null;
    // A list that is too long to send cannot stay whole.
    if (offer.tools().size() > limit) {
      allowing = null;
    }
    // With deferred tools and no search of the provider's, one of the functions is the search.
    if ((allowing != null && !allowing.isChoiceOpen())
        || (offer.hasDeferred() && !offer.hasProviderSearch())) {
      return Optional.empty();
    }
    RequestSelector.Result result = selector.selectFunctions(request, limit);
    if (allowing != null) {
      allowing.allowOnly(offer.tools(), result::stays, edits);
    } else if (!result.dropped().isEmpty()) {
      remove(request, result::stays, edits);
    }
    return Optional.of(result.selection());
  }
}
