package dev.toolselect.core.eval;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Conversation;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Measures any selector on recorded runs. Before each message of the model's that calls a tool for
 * the first time in its run, the messages so far go through a {@link RequestFilter}, to see whether
 * that tool would have been sent. Immutable, and safe from any number of threads.
 *
 * <p>Later calls of a tool do not count, since a filter always keeps a called tool. The selector
 * sees the tools as they are given, so leave out categories, example queries and prerequisites that
 * real requests lack. A run in OpenAI's format is sent at most 128 tools, as a real request is.
 *
 * <pre>{@code
 * RunEvaluation result = RunEvaluator.of(tools, RunReader.create().read(file)).evaluate(selector);
 * }</pre>
 */
public final class RunEvaluator {
  /** These follow from the run itself, so they recur at every size. */
  private static final Set<Fallback.Reason> REPEATABLE =
      Set.of(Fallback.Reason.BLANK_QUERY, Fallback.Reason.UNREADABLE_QUERY);

  private final List<ToolDefinition> tools;
  private final Map<String, ToolDefinition> byName = new HashMap<>();
  private final List<RecordedRun> runs;
  private final List<RecordedRun> scored;

  private RunEvaluator(List<ToolDefinition> tools, List<RecordedRun> runs) {
    this.tools = tools;
    this.runs = runs;
    scored = runs.stream().filter(run -> !run.steps().isEmpty()).toList();
    tools.forEach(tool -> byName.put(tool.name().strip(), tool));
  }

  /**
   * Returns an evaluator.
   *
   * @param tools the tools to offer at every step; the selector gets these instances
   * @param runs the runs; one that calls no tool counts only in the {@link #bills}
   * @throws IllegalArgumentException if there are no tools, two have one name, or no run calls one
   */
  public static RunEvaluator of(
      Collection<? extends ToolDefinition> tools, List<RecordedRun> runs) {
    RunEvaluator evaluator =
        new RunEvaluator(Evaluator.copy(tools, "tools"), Evaluator.copy(runs, "runs"));
    if (tools.isEmpty() || evaluator.byName.size() < tools.size()) {
      throw new IllegalArgumentException("tools must be one or more, each with a name of its own");
    }
    if (evaluator.scored.isEmpty()) {
      throw new IllegalArgumentException(
          "a replay takes a run that calls a tool, but there is none among the "
              + runs.size()
              + " given");
    }
    return evaluator;
  }

  /** Returns how many steps {@link #evaluate} selects for. */
  public int steps() {
    return scored.stream().mapToInt(run -> run.steps().size()).sum();
  }

  /**
   * Replays the runs in order, on this thread.
   *
   * @throws IllegalArgumentException if the filter refuses a step; the message names it
   */
  public RunEvaluation evaluate(ToolSelector selector) {
    Checks.present(selector, "selector");
    StepReplay replay = new StepReplay(selector, tools, UnaryOperator.identity());
    Map<String, Integer> tokensByName = new HashMap<>();
    List<RunEvaluation.Step> steps = new ArrayList<>();
    List<RunEvaluation.MissedCall> misses = new ArrayList<>();
    int whole = 0;
    for (RecordedRun run : scored) {
      int missesBefore = misses.size();
      for (RecordedRun.Step step : run.steps()) {
        StepReplay.Sent sent = replay.send(run, step);
        Selection<ToolDefinition> selection = sent.selection();
        long tokens = 0;
        for (ToolDefinition tool : selection.tools()) {
          tokens += tokensByName.computeIfAbsent(tool.name(), this::tokens);
        }
        steps.add(
            new RunEvaluation.Step(
                step.firstCalls().size(),
                selection.tools().size(),
                tokens,
                selection.fallback().map(Fallback::reason),
                RelevantRanks.isNoMatch(selection)));
        misses.addAll(misses(run, step, sent));
      }
      whole += misses.size() == missesBefore ? 1 : 0;
    }
    return new RunEvaluation(
        runs.size(),
        scored.size(),
        (int) scored.stream().map(RecordedRun::task).distinct().count(),
        whole,
        steps,
        misses);
  }

  /**
   * Returns what the runs cost with each {@link Bill.Delivery}, in that order. It selects on this
   * thread, and sends nothing to a model.
   *
   * <p>Every turn of the model's becomes an Anthropic request with all tools, and consecutive
   * messages of the model's are one turn. The request goes through a real {@link RequestFilter} or
   * {@link Conversation} to a simulated provider. The client never sees what the filter adds, and
   * puts cache markers on its last tool, its system prompt and its last message.
   *
   * <ul>
   *   <li>The provider caches prefixes in the order tools, system, messages, and looks for one up
   *       to 20 positions before a marker. A run of calls or of results is one position. A deferred
   *       tool costs nothing until it is added, and then costs its definition at that place.
   *   <li>Each delivery has a cache of its own for all the runs. Unbilled requests warm it, with
   *       the first run's system prompt and a dummy message. No entry expires.
   *   <li>The provider rejects a changed prefix under bound thinking, a misplaced or undeclared
   *       addition, a missing beta header, and a list whose tools are all deferred.
   *   <li>Removal goes to a model that does not bind its thinking, and all else to one that does.
   *   <li>The model calls only what it can see. For another tool it searches with the words of that
   *       tool's name, and if need be again with the name itself. Each search is one more request.
   * </ul>
   *
   * <p>The provider follows Anthropic's documents and has not been compared with the real service.
   * Output, thinking, images and the provider's own framing are not billed.
   */
  public List<Bill> bills(ToolSelector selector, Prices prices) {
    return Arrays.stream(Bill.Delivery.values())
        .map(delivery -> bill(selector, prices, delivery))
        .toList();
  }

  /** Returns one of the {@link #bills}. */
  public Bill bill(ToolSelector selector, Prices prices, Bill.Delivery delivery) {
    Checks.present(selector, "selector");
    Checks.present(prices, "prices");
    String model =
        delivery == Bill.Delivery.REMOVE ? BillReplay.UNBOUND_MODEL : BillReplay.BINDING_MODEL;
    Supplier<Way> way =
        switch (delivery) {
          case ALL_TOOLS -> Way.all(tools);
          case FIXED_LIST -> Way.fixed(selector, tools);
          case REMOVE -> Way.filtered(selector, tools, Mode.REMOVE, model);
          case APPEND -> Way.filtered(selector, tools, Mode.APPEND, model);
          case DEFER_LOADING -> Way.filtered(selector, tools, Mode.DEFER_LOADING, model);
        };
    BillReplay replay =
        new BillReplay(new SimulatedProvider(prices.minCacheTokens()), model, tools);
    return new Bill(
        delivery,
        replay.replay(runs.stream().map(run -> new AnthropicRun(run.json())).toList(), tools, way),
        prices);
  }

  private int tokens(String name) {
    return Tokens.count(Objects.requireNonNull(byName.get(name)));
  }

  private List<RunEvaluation.MissedCall> misses(
      RecordedRun run, RecordedRun.Step step, StepReplay.Sent sent) {
    Selection<?> selection = sent.selection();
    List<RunEvaluation.MissedCall> misses = new ArrayList<>();
    for (String name : step.firstCalls()) {
      RunEvaluation.Cause cause = RunEvaluation.Cause.NOT_SELECTED;
      if (!byName.containsKey(name)) {
        cause = RunEvaluation.Cause.NOT_IN_LIST;
      } else if (selection.fallback().isPresent()) {
        cause = RunEvaluation.Cause.FALLBACK;
      } else if (RelevantRanks.isNoMatch(selection)) {
        cause = RunEvaluation.Cause.NO_MATCH;
      } else if (sent.has(name)) {
        continue;
      }
      misses.add(new RunEvaluation.MissedCall(run, step, name, cause, sent));
    }
    return misses;
  }

  /**
   * Returns the smallest {@code topK} with which {@link RunEvaluation#wholeShare()} reaches a
   * target, or nothing if not even all the tools do. It sets {@code topK} on each request, and
   * replays the runs about 2 log<sub>2</sub>({@code topK}) times. Tools that the selector adds to
   * the ranked ones are not part of the number.
   *
   * @param wholeShare the target, from 0 to 1
   * @throws SelectionException if a selection falls back for another reason than its query, which
   *     would make the answer wrong
   */
  public OptionalInt smallestTopK(ToolSelector selector, double wholeShare) {
    Checks.present(selector, "selector");
    Checks.inRange(wholeShare, 0, 1, "wholeShare");
    return TopKSearch.smallest(
        tools.size(),
        topK -> {
          StepReplay replay =
              new StepReplay(selector, tools, request -> request.toBuilder().topK(topK).build());
          long whole = scored.stream().filter(run -> isWhole(run, replay)).count();
          return whole / (double) scored.size() >= wholeShare;
        });
  }

  private boolean isWhole(RecordedRun run, StepReplay replay) {
    for (RecordedRun.Step step : run.steps()) {
      StepReplay.Sent sent = replay.send(run, step);
      Optional<Fallback> fallback = sent.selection().fallback();
      if (fallback.isPresent() && !REPEATABLE.contains(fallback.get().reason())) {
        throw new SelectionException(fallback.get());
      }
      if (!misses(run, step, sent).isEmpty()) {
        return false;
      }
    }
    return true;
  }
}
