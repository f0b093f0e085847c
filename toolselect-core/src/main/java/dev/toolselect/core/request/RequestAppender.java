package dev.toolselect.core.request;

import dev.toolselect.api.Message;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.RequestFilter.Mode;
import dev.toolselect.core.request.append.AppendFormat;
import dev.toolselect.core.request.append.AppendMemory;
import dev.toolselect.core.request.append.Appender;
import dev.toolselect.core.request.append.Step;
import dev.toolselect.core.request.body.OfferedTools;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.body.Transcript;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Delivers a selection under {@link Mode#APPEND}. Thread-safe. */
final class RequestAppender {
  private final RequestRewriter rewriter;
  private final RequestSelector selector;
  private final FilterSettings settings;
  private final AppendMemory memory;

  RequestAppender(RequestRewriter rewriter, RequestSelector selector, FilterSettings settings) {
    this.rewriter = rewriter;
    this.selector = selector;
    this.settings = settings;
    this.memory = new AppendMemory(settings.memory());
  }

  /** Edits a request that has function tools. */
  RequestRewriter.Plan plan(ParsedRequest request, BodyEdits edits) {
    AppendFormat format = AppendFormat.of(request.format, request.offer).orElse(null);
    if (format == null || !request.toolsAtDefaultPath) {
      return instead(request, edits, "this format cannot add tools after the history");
    }
    if (!request.model(settings).addsTools()) {
      return instead(
          request,
          edits,
          "the model is not known to take tools after the history; name one that it is like with model()");
    }
    if (request.transcript.continued || request.format.request.get("thread").isPresent()) {
      return instead(
          request, edits, "the provider holds the history, so the earlier additions are unknown");
    }
    List<ToolEntry> own =
        request.offer.tools().stream()
            .filter(tool -> tool.kind() != ToolEntry.Kind.BUILT_IN)
            .toList();
    Set<String> allowed = allowed(request, own);
    Predicate<ToolEntry> admitted = tool -> allowed.contains(ToolEntry.nameOf(tool.span()));
    List<ToolEntry> candidates = format.candidates().stream().filter(admitted).toList();
    if (candidates.isEmpty() || format.steps().isEmpty()) {
      return instead(
          request, edits, "the request has no user message, or no tool that can be added");
    }
    List<ToolDefinition> definitions =
        OfferedTools.distinct(selector.known().definitions(candidates));
    Set<String> excluded =
        own.stream()
            .filter(admitted.negate())
            .map(tool -> ToolEntry.nameOf(tool.span()))
            .collect(Collectors.toCollection(HashSet::new));
    // A stored addition of a tool that has since left the list would be rejected too.
    Set<String> declared =
        request.offer.tools().stream()
            .map(tool -> ToolEntry.nameOf(tool.span()))
            .collect(Collectors.toSet());
    format.steps().stream()
        .flatMap(step -> format.stored(step, 0).added().stream())
        .filter(name -> !declared.contains(name))
        .forEach(excluded::add);
    Appender appender =
        new Appender(format, request.transcript, request.format.conversation(), admitted, memory);
    String anchor =
        appender.apply(
            (step, latest) -> select(request, definitions, step, latest),
            selector.selector().isRepeatable(),
            excluded,
            edits);
    format.declare(admitted, anchor, edits);
    return new RequestRewriter.Plan(edits, appender.selection(), Optional.empty(), format.betas());
  }

  private RequestRewriter.Plan instead(ParsedRequest request, BodyEdits edits, String why) {
    String message = why + "; all tools are sent, which keeps the cache";
    return rewriter.keepAll(
        request, edits, new Unchanged(Unchanged.Reason.MODE_NOT_SUPPORTED, message));
  }

  /** Returns the admitted tools, and those without which the provider would reject the request. */
  private Set<String> allowed(ParsedRequest request, List<ToolEntry> tools) {
    Set<String> allowed = new HashSet<>(request.transcript.forced);
    allowed.addAll(request.transcript.loaded);
    allowed.add(ToolSearch.NAME);
    selector
        .admitted(selector.known().definitions(tools))
        .forEach(tool -> allowed.add(tool.name()));
    return allowed;
  }

  private Selection<ToolDefinition> select(
      ParsedRequest request, List<ToolDefinition> tools, Step step, boolean latest) {
    Transcript transcript = request.transcript;
    JsonSpan conversation = request.format.conversation();
    int end = step.present().stream().mapToInt(JsonSpan::end).reduce(step.after().end(), Math::max);
    Turn.Builder turn = Turn.builder();
    request
        .prompts
        .of(transcript.before(conversation, end))
        .run()
        .forEach(message -> RequestSelector.add(message, turn));
    // A choice that forced an earlier step shows in the call that followed.
    String next =
        transcript.parts(Message.Kind.CALL).stream()
            .filter(name -> name.start > end)
            .findFirst()
            .map(JsonSpan::text)
            .orElse("");
    transcript.forced.stream()
        .filter(name -> latest || transcript.forced.contains(next))
        .forEach(turn::forced);
    return turn.build().select(selector.selector(), tools, tool -> tool);
  }
}
