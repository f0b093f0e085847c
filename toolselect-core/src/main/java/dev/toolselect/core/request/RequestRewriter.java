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
import dev.toolselect.core.request.json.UnfilterableException;
import dev.toolselect.core.request.provider.AnthropicDeferral;
import dev.toolselect.core.request.provider.OpenAiFormat;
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
    ParsedRequest request = new ParsedRequest(body, settings);
    BodyEdits edits = new BodyEdits(body);
    if (!request.taggedTools.isEmpty()) {
      if (settings.mode() != Mode.REMOVE) {
        throw unsupported("tools in a prompt's text can only be removed");
      }
      Selection<ToolDefinition> selection =
          selector.select(
              request, request.taggedTools, settings.toolLimit().orElse(Integer.MAX_VALUE), true);
      request.prompts.rewrite(RequestSelector.names(selection), edits);
      return new Plan(edits, Optional.of(selection));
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
    return new Plan(edits, removeOrDisallow(request, edits));
  }

  /** Takes out only the excluded tools, which are the same on every turn, and says why. */
  Plan keepAll(ParsedRequest request, BodyEdits edits, Unchanged why) {
    OfferedTools offer = request.offer;
    Set<String> kept = new HashSet<>(request.transcript.needed());
    kept.add(ToolSearch.NAME);
    List<ToolEntry> own =
        offer.tools().stream().filter(tool -> tool.kind() != ToolEntry.Kind.BUILT_IN).toList();
    selector.admitted(selector.known().definitions(own)).forEach(tool -> kept.add(tool.name()));
    Predicate<ToolEntry> stays =
        tool ->
            tool.kind() == ToolEntry.Kind.BUILT_IN
                || tool.kind() == ToolEntry.Kind.CACHE_POINT
                || kept.contains(ToolEntry.nameOf(tool.span()));
    if (offer.tools().stream().filter(stays).count()
        > settings.toolLimit().orElse(request.format.toolLimit())) {
      return new Plan(
          edits,
          removeOrDisallow(request, edits),
          Optional.of(
              new Unchanged(
                  why.reason(),
                  "the request has more tools than its provider takes, so the best are sent")),
          List.of());
    }
    if (request.transcript.needsFunction && own.stream().noneMatch(stays)) {
      throw new UnfilterableException(
          UnfilterableException.Kind.NO_TOOL_ADMITTED,
          "the request needs a tool, but the selector admits none");
    }
    if (!own.stream().allMatch(stays)) {
      offer.lists().forEach((list, entries) -> ToolRemoval.prune(list, entries, stays, edits));
      request.format.removeDependentFields(edits);
    }
    return new Plan(edits, Optional.empty(), Optional.of(why), List.of());
  }

  /** Returns the content of the result of a search among a body's deferred tools. */
  String answerSearch(byte[] body, String arguments) {
    ParsedRequest request = new ParsedRequest(body, settings);
    return new AnthropicDeferral(request.format, request.offer, request.transcript)
        .answer(queryIn(arguments), selector.selector(), selector.known());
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
      offer
          .lists()
          .forEach((list, entries) -> ToolRemoval.prune(list, entries, result::stays, edits));
      if (request.toolsAtDefaultPath) {
        request.format.removeDependentFields(edits);
      }
    }
    return Optional.of(result.selection());
  }
}
