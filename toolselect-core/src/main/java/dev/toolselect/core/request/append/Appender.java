package dev.toolselect.core.request.append;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.request.body.ToolEntry;
import dev.toolselect.core.request.body.Transcript;
import dev.toolselect.core.request.json.BodyEdits;
import dev.toolselect.core.request.json.JsonSpan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Works out the changes of every step of one request. Those of earlier steps come from the history
 * if the caller stores them, or else from memory, or else from selecting again for each step.
 *
 * <ul>
 *   <li>Anthropic: the tool list: All are deferred but the first, since one must not be. If you
 *       have deferred some yourself, your flags stay; a step's new tools: {@code tool_addition}
 *       blocks in a system message.
 *   <li>OpenAI Responses: the tool list: The first function, built-in tools, namespaces and
 *       deferred functions; a step's new tools: An {@code additional_tools} item.
 *   <li>Bedrock: the tool list: All tools; the first step removes the unselected ones from view; a
 *       step's new tools: {@code toolAddition} blocks.
 * </ul>
 *
 * <p>An excluded tool is not sent, unless the tool choice or a search result names it. Past 40
 * tools in view, the oldest that are neither selected nor called are removed, down to 28; OpenAI
 * has no way to do that. A step that falls back adds all tools.
 *
 * <p>Sometimes the filter knows that the earlier additions may not come back the same: a tool that
 * was added is now excluded or gone, or it had to select again while the provider or the memory was
 * failing, or with a selector that learns. If the history has thinking, it then sets {@code
 * thinking.block_binding} to {@code drop_block} and names that beta too. The request is accepted,
 * and loses only the reasoning that no longer fits.
 */
public final class Appender {
  // Past the first number of tools in view, the oldest idle ones go, down to the second.
  private static final int MAX_IN_VIEW = 40;
  private static final int AFTER_REMOVAL = 28;

  /** Another instance's entry is looked for this many steps back. */
  private static final int SHARED_LOOKBACK = 3;

  /** Selects for the run up to a step. */
  @FunctionalInterface
  public interface StepSelector {
    Selection<ToolDefinition> select(Step step, boolean latest);
  }

  private final AppendFormat format;
  private final List<Step> steps;
  private final Map<String, ToolEntry> tools = new LinkedHashMap<>();
  private final AppendMemory memory;
  private final List<String> keys;
  private final String listKey;
  private boolean storeFailed;
  private @Nullable Selection<ToolDefinition> latest;

  /** Takes a request with at least one step and one admitted candidate. */
  public Appender(
      AppendFormat format,
      Transcript transcript,
      JsonSpan conversation,
      Predicate<ToolEntry> admitted,
      AppendMemory memory) {
    this.format = format;
    this.steps = format.steps();
    this.memory = memory;
    format.candidates().stream()
        .filter(admitted)
        .forEach(tool -> tools.putIfAbsent(ToolEntry.nameOf(tool.span()), tool));
    this.keys = StepKeys.of(transcript, conversation, steps);
    // The stored changes count too, so that a step is remembered for the history that it extends.
    List<String> names = new ArrayList<>(tools.keySet());
    names.add(format.stored(steps.get(0), 0).toString());
    this.listKey = StepKeys.of(names);
  }

  /** Returns what was selected for the latest step, unless that step was known already. */
  public Optional<Selection<ToolDefinition>> selection() {
    return Optional.ofNullable(latest);
  }

  /**
   * Makes the edits, and returns the name of the tool that is in view from the start.
   *
   * @param repeatable whether the selector gives the same answer whenever it is asked
   * @param excluded the tools of the request that must not be sent
   */
  public String apply(
      StepSelector selector, boolean repeatable, Set<String> excluded, BodyEdits edits) {
    int last = steps.size() - 1;
    boolean altered = format.erase(excluded, edits);
    Sent known = recall();
    // A caller that has stored the first step's change has stored them all. What is remembered may
    // then be of another conversation with the same words.
    boolean stores = !format.stored(steps.get(0), 0).isEmpty() && (known == null || !known.mixed());
    known = known != null && stores ? known.from(last) : known;
    Sent sent =
        known != null && known.steps() > last ? known : extend(known, stores, selector, repeatable);
    sent = altered ? sent.asRebuilt() : sent;
    if (!sent.equals(known)) {
      sent = memory.keep(keys.get(last) + listKey, sent);
      // Two conversations may begin alike with other tools; one may also go on with other tools.
      memory.replace(keys.get(last), sent);
    }
    for (Change change : sent.changes()) {
      Change stored = format.stored(steps.get(change.step()), change.step());
      Change missing =
          new Change(
              change.step(),
              missing(change.added(), stored.added()),
              missing(change.removed(), stored.removed()));
      altered |=
          !tools.keySet().containsAll(change.added())
              || !tools.keySet().containsAll(change.removed());
      if (!missing.isEmpty()) {
        format.write(steps.get(change.step()), missing, edits);
      }
    }
    if (altered || sent.rebuilt()) {
      format.tolerateMismatch(edits);
    }
    return sent.anchor();
  }

  private List<String> missing(List<String> wanted, List<String> stored) {
    Set<String> present = new HashSet<>(stored);
    return wanted.stream()
        .filter(name -> tools.containsKey(name) && !present.contains(name))
        .toList();
  }

  /** Returns the entry of the latest step that has one. */
  private @Nullable Sent recall() {
    int last = steps.size() - 1;
    for (int step = last; step >= 0; step--) {
      boolean shared = last - step < SHARED_LOOKBACK;
      Sent sent = find(keys.get(step) + listKey, shared);
      sent = sent == null && step < last ? find(keys.get(step), shared) : sent;
      if (sent != null) {
        return sent;
      }
    }
    return null;
  }

  private @Nullable Sent find(String key, boolean shared) {
    try {
      return shared && !storeFailed ? memory.anywhere(key) : memory.here(key);
    } catch (SelectionException e) {
      storeFailed = true;
      return null;
    }
  }

  private Sent extend(
      @Nullable Sent known, boolean stores, StepSelector selector, boolean repeatable) {
    int from = known == null ? 0 : known.steps();
    String anchor =
        known != null && tools.containsKey(known.anchor())
            ? known.anchor()
            : tools.keySet().iterator().next();
    boolean rebuilt = known != null && (known.rebuilt() || !anchor.equals(known.anchor()));
    Set<String> view = new LinkedHashSet<>();
    tools.forEach(
        (name, tool) -> view.addAll(format.startsInView(tool, anchor) ? List.of(name) : List.of()));
    Set<String> fixed = view.size() == tools.size() ? Set.of() : Set.copyOf(view);
    Map<Integer, Change> changes = new TreeMap<>();
    (known == null ? List.<Change>of() : known.changes())
        .forEach(change -> changes.put(change.step(), change));
    for (int step = 0; step < steps.size(); step++) {
      Change stored = format.stored(steps.get(step), step);
      stored.applyTo(view);
      boolean isLatest = step == steps.size() - 1;
      if (step >= from && (isLatest || (!stores && stored.isEmpty()))) {
        Selection<ToolDefinition> selection = selector.select(steps.get(step), isLatest);
        boolean failed = selection.fallback().filter(Appender::isPassing).isPresent();
        rebuilt |= !isLatest && (failed || storeFailed || !repeatable);
        latest = selection;
        Change change = change(step, selection, view, fixed);
        if (step == 0 && change.isEmpty()) {
          change = marker(view, fixed);
        }
        if (!change.isEmpty() && (isLatest || !failed)) {
          changes.put(step, change);
        }
      }
      changes.getOrDefault(step, new Change(step, List.of(), List.of())).applyTo(view);
      view.retainAll(tools.keySet());
    }
    return new Sent(
        steps.size(),
        anchor,
        List.copyOf(changes.values()),
        rebuilt,
        known != null ? known.mixed() : stores && steps.size() == 1);
  }

  /** Returns a harmless change, so that a history that stores changes always shows it at once. */
  private Change marker(Set<String> view, Set<String> fixed) {
    List<String> hidden =
        tools.keySet().stream().filter(name -> !view.contains(name)).limit(1).toList();
    List<String> again =
        fixed.isEmpty() && tools.size() > 1 && format.removes()
            ? List.of(view.iterator().next())
            : List.of();
    return hidden.isEmpty() ? new Change(0, again, again) : new Change(0, hidden, List.of());
  }

  /** Returns whether a fallback would not have happened at another time. */
  private static boolean isPassing(Fallback fallback) {
    return fallback.reason() != Fallback.Reason.BLANK_QUERY
        && fallback.reason() != Fallback.Reason.UNREADABLE_QUERY;
  }

  private Change change(
      int step, Selection<ToolDefinition> selection, Set<String> view, Set<String> fixed) {
    Set<String> wanted =
        selection.details().stream().map(SelectedTool::name).collect(Collectors.toSet());
    List<String> added =
        tools.keySet().stream()
            .filter(name -> wanted.contains(name) && !view.contains(name))
            .toList();
    int inView = view.size() + added.size();
    boolean startsWhole = step == 0 && fixed.isEmpty();
    int excess = startsWhole ? inView : inView > MAX_IN_VIEW ? inView - AFTER_REMOVAL : 0;
    List<String> removed =
        view.stream()
            .filter(name -> !wanted.contains(name) && !fixed.contains(name))
            .limit(format.removes() ? excess : 0)
            .toList();
    return new Change(step, added, removed);
  }
}
