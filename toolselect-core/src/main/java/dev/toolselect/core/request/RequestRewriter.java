package dev.toolselect.core.request;

import static dev.toolselect.core.request.json.UnfilterableException.unsupported;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.delivery.SteadyList;
import dev.toolselect.core.request.RequestFilter.Mode;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.json.UnfilterableException;
import dev.toolselect.core.request.provider.OfferedTools;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat;
import dev.toolselect.core.request.provider.ToolEntry;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Reads a body, selects for it, and delivers the selection as the edits that the mode asks for.
 * Throws {@link UnfilterableException} for a body that must stay as it is. Thread-safe.
 */
final class RequestRewriter {
  /**
   * The changes to a body, and what the selector chose if it was asked.
   *
   * @param inView the tools that the model can see, if earlier selections count too
   */
  record Plan(
      BodyEdits edits,
      Optional<Selection<ToolDefinition>> selection,
      Optional<Unchanged> unranked,
      List<String> betas,
      Optional<Set<String>> inView) {
    Plan(
        BodyEdits edits,
        Optional<Selection<ToolDefinition>> selection,
        Optional<Unchanged> unranked,
        List<String> betas) {
      this(edits, selection, unranked, betas, Optional.empty());
    }

    Plan(BodyEdits edits, Optional<Selection<ToolDefinition>> selection) {
      this(edits, selection, Optional.empty(), List.of());
    }
  }

  private final RequestSelector selector;
  private final FilterSettings settings;
  private final AppendMemory memory;

  RequestRewriter(ToolSelector selector, FilterSettings settings) {
    this.selector = new RequestSelector(selector);
    this.settings = settings;
    this.memory = new AppendMemory(settings.memory());
  }

  Plan plan(byte[] body) {
    return forEachRequest(body, (request, edits) -> observed(request, plan(body, request, edits)));
  }

  /** Takes out only the excluded tools, and neither ranks nor reports. */
  Plan planAllAdmitted(byte[] body) {
    return forEachRequest(
        body,
        (request, edits) -> {
          request.prompts.rewrite(
              selector.admitted(request.taggedTools).stream()
                  .map(ToolDefinition::name)
                  .collect(Collectors.toSet()),
              edits);
          removeExcluded(request, selector.allowed(request, true), edits);
          return new Plan(edits, Optional.empty());
        });
  }

  private Plan forEachRequest(byte[] body, BiFunction<ParsedRequest, BodyEdits, Plan> planner) {
    List<JsonSpan> requests = requestsIn(body);
    Function<JsonSpan, Plan> one =
        root -> planner.apply(new ParsedRequest(root, settings), new BodyEdits(body));
    return requests.size() == 1 ? one.apply(requests.get(0)) : Batches.plan(body, requests, one);
  }

  private Plan observed(ParsedRequest request, Plan plan) {
    if (selector.selector().observes()) {
      List<ToolDefinition> offered =
          OfferedTools.distinct(
              request.taggedTools.isEmpty()
                  ? ToolDefinitionCache.definitions(request.offer.functions())
                  : request.taggedTools);
      Collection<String> sent =
          plan.inView()
              .or(() -> plan.selection().map(RequestSelector::names))
              .orElseGet(
                  () -> offered.stream().map(ToolDefinition::name).collect(Collectors.toSet()));
      selector
          .selector()
          .observe(SelectionRequest.forRun(request.prompts.run()).build(), offered, sent);
    }
    return plan;
  }

  /** A path to the tools says which request is meant. */
  private List<JsonSpan> requestsIn(byte[] body) {
    JsonSpan root = JsonSpan.root(body, settings.limits());
    return settings.toolsPath() == null ? Batches.requestsIn(root) : List.of(root);
  }

  private Plan plan(byte[] body, ParsedRequest request, BodyEdits edits) {
    if (!request.taggedTools.isEmpty()) {
      return removeTagged(request, edits);
    }
    if (!request.offer.hasFunctions()) {
      throw new UnfilterableException(
          UnfilterableException.Kind.NO_TOOLS, "the request has no function tools");
    }
    request.prompts.rewrite(Set.of(), edits);
    try {
      return switch (settings.mode()) {
        case APPEND -> append(request, edits);
        case DEFER_LOADING -> defer(request, edits);
        case ALLOWED_TOOLS -> removeOrDisallow(request, edits);
        case REMOVE ->
            constraint(request)
                .map(why -> keepAll(request, edits, why))
                .orElseGet(() -> removeOrDisallow(request, edits));
      };
    } catch (UnfilterableException e) {
      if (e.kind != UnfilterableException.Kind.MODE_NOT_SUPPORTED) {
        throw e;
      }
      BodyEdits afresh = new BodyEdits(body);
      request.prompts.rewrite(Set.of(), afresh);
      return keepAll(request, afresh, Unchanged.of(e));
    }
  }

  /** Tells the selector's listeners of a request that stays as it is. */
  void report(Unchanged why) {
    if (why.reason() != Unchanged.Reason.NO_TOOLS) {
      SteadyList.reportAll(
          selector.selector(), List.of(), List.of(), why.asFallback(), Tokens::count);
    }
  }

  private Plan defer(ParsedRequest request, BodyEdits edits) {
    if (!request.model(settings).defersTools()) {
      throw unsupported("the model takes no deferred tools; they need Claude 4.5 or later");
    }
    request.format.defer(request.offer, request.transcript, selector.allowed(request, true), edits);
    return new Plan(edits, Optional.empty());
  }

  private Plan append(ParsedRequest request, BodyEdits edits) {
    AppendFormat format =
        request
            .format
            .appending(request.offer)
            .filter(known -> request.toolsAtDefaultPath)
            .orElseThrow(() -> unsupported("this format cannot add tools after the history"));
    if (!request.model(settings).addsTools()) {
      throw unsupported(
          "the model is not known to take tools after the history; name one that it is like with model()");
    }
    if (request.transcript.continued || request.format.request.get("thread").isPresent()) {
      throw unsupported("the provider holds the history, so the earlier additions are unknown");
    }
    Predicate<ToolEntry> allowed = selector.allowed(request, false);
    if (format.steps().isEmpty() || format.candidates().stream().noneMatch(allowed)) {
      throw unsupported("the request has no user message, or no tool that can be added");
    }
    // A stored addition of a tool that has since left the list would be rejected too.
    Set<String> excluded = new HashSet<>(request.transcript.changed);
    request.offer.tools().forEach(tool -> excluded.add(ToolEntry.nameOf(tool.span())));
    request.offer.tools().stream()
        .filter(allowed)
        .forEach(tool -> excluded.remove(ToolEntry.nameOf(tool.span())));

    int room = Math.max(1, limit(request) - request.offer.tools(ToolEntry.Kind.BUILT_IN).size());
    List<ToolDefinition> tools = ToolDefinitionCache.definitions(format.candidates());
    Appender appender =
        new Appender(
            format, request.transcript, request.format.conversation(), allowed, memory, room);
    String anchor =
        appender.apply(
            (step, latest) -> selector.select(request.at(step, latest), tools, room, true),
            excluded,
            request.format.bindsTools(request.model(settings)),
            edits);
    format.declare(allowed, anchor, edits);
    Unchanged rebuilt =
        new Unchanged(
            Unchanged.Reason.HISTORY_REBUILT,
            "the tools that were added at earlier steps are unknown or no longer admitted, so the cache and earlier thinking may be lost;"
                + " store the filtered messages, or set memory()");
    return new Plan(
        edits,
        appender.selection(),
        Optional.of(rebuilt).filter(why -> appender.isRebuilt()),
        format.finish(edits),
        Optional.of(appender.inView()));
  }

  private int limit(ParsedRequest request) {
    return settings.toolLimit().orElse(request.format.toolLimit());
  }

  private Optional<Unchanged> constraint(ParsedRequest request) {
    return ListConstraints.of(request, request.model(settings));
  }

  /** Selects among tools that are tagged in a prompt, under the same constraints as a list. */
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
        report(constraint.get());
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
  private Plan keepAll(ParsedRequest request, BodyEdits edits, Unchanged why) {
    Predicate<ToolEntry> stays = selector.allowed(request, true);
    if (request.offer.tools().stream().filter(stays).count() > limit(request)) {
      RequestSelector.Result best = selector.selectFunctions(request, limit(request));
      remove(request, tool -> best.stays(tool) && (!tool.isDeferred() || stays.test(tool)), edits);
      String message = "the request has more tools than its provider takes, so the best are sent";
      return new Plan(
          edits,
          Optional.of(best.selection()),
          Optional.of(new Unchanged(why.reason(), message)),
          List.of());
    }
    removeExcluded(request, stays, edits);
    List<ToolDefinition> offered = ToolDefinitionCache.definitions(request.offer.functions());
    SteadyList.reportAll(
        selector.selector(), selector.admitted(offered), offered, why.asFallback(), Tokens::count);
    return new Plan(
        edits,
        Optional.empty(),
        Optional.of(why).filter(any -> why.reason() != Unchanged.Reason.NOTHING_TO_CHANGE),
        List.of());
  }

  private static void removeExcluded(
      ParsedRequest request, Predicate<ToolEntry> stays, BodyEdits edits) {
    OfferedTools offer = request.offer;
    List<ToolEntry> left = offer.tools().stream().filter(stays).toList();
    if (left.size() < offer.tools().size()) {
      if ((request.transcript.needsFunction && offer.functions().stream().noneMatch(stays))
          || (isUnusable(request, left) && !isUnusable(request, offer.tools()))) {
        throw new UnfilterableException(
            UnfilterableException.Kind.NO_TOOL_ADMITTED,
            "the request needs a tool, but the selector admits none");
      }
      remove(request, stays, edits);
    }
  }

  /** Providers reject a list of deferred tools alone, and a built-in tool with nothing to call. */
  private static boolean isUnusable(ParsedRequest request, List<ToolEntry> tools) {
    return request.format.lacksCallableTool(tools)
        || (!tools.isEmpty() && tools.stream().allMatch(ToolEntry::isDeferred));
  }

  private static void remove(ParsedRequest request, Predicate<ToolEntry> stays, BodyEdits edits) {
    request.offer.remove(stays, edits);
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
    return request.format.answerSearch(
        request.offer,
        request.transcript,
        call,
        (query, inView) -> selector.search(request, query, inView));
  }

  private Plan removeOrDisallow(ParsedRequest request, BodyEdits edits) {
    OfferedTools offer = request.offer;
    boolean isOpen =
        settings.mode() != Mode.ALLOWED_TOOLS || request.format.takesAllowedTools(offer);
    // A list that is too long to send cannot stay whole.
    boolean allows =
        settings.mode() == Mode.ALLOWED_TOOLS && offer.tools().size() <= limit(request);
    // With deferred tools and no search of the provider's, one of the functions is the search.
    if ((allows && !isOpen) || (offer.hasDeferred() && !offer.hasProviderSearch())) {
      return keepAll(
          request,
          edits,
          new Unchanged(
              Unchanged.Reason.NOTHING_TO_CHANGE,
              "the request narrows its tools in a way of its own"));
    }
    RequestSelector.Result result = selector.selectFunctions(request, limit(request));
    if (allows) {
      request.format.allowOnly(offer.tools(), result::stays, edits);
    } else if (offer.hasDeferred()) {
      Predicate<ToolEntry> allowed = selector.allowed(request, true);
      remove(
          request, tool -> result.stays(tool) && (!tool.isDeferred() || allowed.test(tool)), edits);
    } else if (!result.dropped().isEmpty()) {
      remove(request, result::stays, edits);
    }
    return new Plan(edits, Optional.of(result.selection()));
  }
}
