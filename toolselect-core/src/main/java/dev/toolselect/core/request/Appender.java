package dev.toolselect.core.request;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Message;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat.Change;
import dev.toolselect.core.request.provider.RequestFormat.AppendFormat.Step;
import dev.toolselect.core.request.provider.ToolEntry;
import dev.toolselect.core.request.provider.Transcript;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Works out the additions of every step of one request. Those of earlier steps come from the
 * history if the caller stores them, or else from memory, or else from selecting again for each
 * step.
 *
 * <p>Tools are only ever added: a removed one would stay on the bill. One that the application has
 * removed is not added again. Where the history may differ from the one that was sent before, the
 * provider is told to drop the thinking that no longer fits, in this request and in all that follow
 * it.
 */
final class Appender {

  /** Selects for the run up to a step. */
  @FunctionalInterface
  interface StepSelector {
    Selection<ToolDefinition> select(Step step, boolean latest);
  }

  private final AppendFormat format;
  private final Transcript transcript;
  private final JsonSpan conversation;
  private final List<Step> steps;
  private final List<Change> stored;
  private final Map<String, ToolEntry> tools = new LinkedHashMap<>();
  private final AppendMemory memory;
  private final int limit;

  private final Set<String> view = new HashSet<>();
  private final Set<String> withdrawn = new HashSet<>();
  private @Nullable Selection<ToolDefinition> latest;
  private boolean rebuilt;

  /**
   * Takes a request with at least one step and one admitted candidate.
   *
   * @param limit the most tools that may be in view
   */
  Appender(
      AppendFormat format,
      Transcript transcript,
      JsonSpan conversation,
      Predicate<ToolEntry> admitted,
      AppendMemory memory,
      int limit) {
    this.format = format;
    this.transcript = transcript;
    this.conversation = conversation;
    this.memory = memory;
    this.limit = limit;
    steps = format.steps();
    stored = steps.stream().map(format::stored).toList();
    format.candidates().stream()
        .filter(admitted)
        .forEach(tool -> tools.putIfAbsent(ToolEntry.nameOf(tool.span()), tool));
  }

  /** Returns what was selected for the latest step, unless that step was known already. */
  Optional<Selection<ToolDefinition>> selection() {
    return Optional.ofNullable(latest);
  }

  /** Returns the names of the tools that the model can see after the latest step. */
  Set<String> inView() {
    return view;
  }

  /** Returns whether the history may differ from that of the request before. */
  boolean isRebuilt() {
    return rebuilt;
  }

  /**
   * Makes the edits, and returns the name of the tool that is in view from the start.
   *
   * @param excluded the tools whose additions must leave the history
   * @param binds whether the model rejects thinking whose history has changed
   */
  String apply(StepSelector selector, Set<String> excluded, boolean binds, BodyEdits edits) {
    int last = steps.size() - 1;
    List<String> keys = StepKeys.of(transcript, conversation, steps, false);
    String scope = StepKeys.of(tools.keySet());
    AppendMemory.Visit visit = memory.new Visit();
    Lineage lineage = new Lineage(memory, visit, keys, stored, scope, lastCalls());
    if (last > 0 && lineage.known[last - 1] == null) {
      lineage.migrate(StepKeys.of(transcript, conversation, steps, true), tools.keySet());
    }
    Addition before = last == 0 ? null : lineage.known[last - 1];
    String anchor =
        before != null && tools.containsKey(before.anchor())
            ? before.anchor()
            : tools.keySet().iterator().next();
    tools.forEach(
        (name, tool) -> view.addAll(format.startsInView(tool, anchor) ? List.of(name) : List.of()));
    // A caller that has stored the first step's change has stored them all.
    boolean stores = !stored.get(0).isEmpty();
    rebuilt = format.erase(excluded, edits);
    rebuilt |=
        (before != null && !before.anchor().equals(anchor))
            || (!stores && last > 0 && (before == null || lineage.isGuess));

    String parent = "";
    for (int step = 0; step < last; step++) {
      enter(step);
      Addition addition = lineage.known[step];
      if (addition != null) {
        // The hashes show whether selecting again gave what was sent.
        rebuilt |= !stores && !addition.parent().equals(parent);
      } else if (!stores && stored.get(step).isEmpty()) {
        Selection<ToolDefinition> again = selector.select(steps.get(step), false);
        List<String> added = hasFailed(again) ? List.of() : additions(step, again);
        addition =
            new Addition(
                parent, scope, StepKeys.of(stored.get(step)), anchor, added, List.of(), 0, 0);
        memory.keepHere(keys.get(step), addition);
      }
      if (addition != null) {
        write(step, addition, edits);
        parent = addition.id();
      }
    }

    enter(last);
    int rebuiltAt = rebuilt ? last : before == null ? 0 : before.rebuiltAt();
    Addition blank =
        new Addition(
            parent,
            scope,
            StepKeys.of(stored.get(last)),
            anchor,
            List.of(),
            List.of(),
            rebuiltAt,
            Addition.USUAL);
    Addition addition =
        memory.here(keys.get(last)).stream()
            .filter(each -> each.isUsual() && each.standsFor(blank))
            .findAny()
            .orElse(null);
    if (addition == null || !transcript.forced.isEmpty() || addition.rebuiltAt() < rebuiltAt) {
      latest = selector.select(steps.get(last), true);
      int waiting = hasFailed(latest) || !transcript.forced.isEmpty() ? 1 : Addition.USUAL;
      addition =
          visit.keep(
              keys.get(last),
              new Addition(
                  parent,
                  scope,
                  blank.own(),
                  anchor,
                  additions(last, latest),
                  List.of(),
                  rebuiltAt,
                  waiting));
    }
    write(last, addition, edits);
    if (binds && addition.rebuiltAt() > 0) {
      format.tolerateMismatch(steps.get(Math.min(last, addition.rebuiltAt())), edits);
    }
    return anchor;
  }

  private List<String> lastCalls() {
    int from = steps.size() < 2 ? Integer.MAX_VALUE : steps.get(steps.size() - 2).after().end();
    return transcript.parts(Message.Kind.CALL).stream()
        .filter(name -> name.start > from)
        .map(JsonSpan::text)
        .toList();
  }

  /** Notes what the history itself does at a step. */
  private void enter(int step) {
    Change own = stored.get(step);
    own.removed().forEach(view::remove);
    withdrawn.addAll(own.removed());
    own.added().forEach(withdrawn::remove);
    view.addAll(own.added());
    view.addAll(format.found(steps.get(step)));
  }

  private void write(int step, Addition addition, BodyEdits edits) {
    Change own = stored.get(step);
    rebuilt |= !tools.keySet().containsAll(addition.added());
    Change missing =
        new Change(
            missing(addition.added(), own.added()), missing(addition.removed(), own.removed()));
    if (!missing.isEmpty()) {
      format.write(steps.get(step), missing, edits);
    }
    missing.removed().forEach(view::remove);
    view.addAll(missing.added());
  }

  private List<String> missing(List<String> wanted, List<String> present) {
    Set<String> there = new HashSet<>(present);
    return wanted.stream()
        .filter(name -> tools.containsKey(name) && !there.contains(name))
        .toList();
  }

  /** Returns the selected tools that are not in view yet, in the request's order. */
  private List<String> additions(int step, Selection<ToolDefinition> selection) {
    Predicate<String> hidden =
        name -> tools.containsKey(name) && !view.contains(name) && !withdrawn.contains(name);
    Set<String> wanted = new HashSet<>();
    selection.details().stream()
        .filter(tool -> hidden.test(tool.name()))
        .sorted(Comparator.comparingDouble(tool -> -tool.score()))
        .map(SelectedTool::name)
        .filter(name -> view.size() + wanted.size() < limit || transcript.forced.contains(name))
        .forEachOrdered(wanted::add);
    // The first step always adds a tool, so that a history which stores additions shows that at
    // once.
    boolean marks = step == 0 && wanted.isEmpty() && view.size() < limit;
    return tools.keySet().stream()
        .filter(marks ? hidden : wanted::contains)
        .limit(marks ? 1 : wanted.size())
        .toList();
  }

  /** Returns whether a selection fell back for a reason that may not recur, such as an outage. */
  private static boolean hasFailed(Selection<?> selection) {
    return selection
        .fallback()
        .filter(
            why ->
                why.reason() != Fallback.Reason.BLANK_QUERY
                    && why.reason() != Fallback.Reason.UNREADABLE_QUERY)
        .isPresent();
  }
}
