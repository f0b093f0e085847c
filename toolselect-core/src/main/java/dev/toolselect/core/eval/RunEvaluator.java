package dev.toolselect.core.eval;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.eval.bill.AnthropicRun;
import dev.toolselect.core.eval.bill.BillReplay;
import dev.toolselect.core.eval.bill.SimulatedProvider;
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
import java.util.function.UnaryOperator;

/**
 * Measures any selector on recorded runs. Before each message of the model's that calls a tool for
 * the first time in its run, the messages so far go through a {@link RequestFilter}, to see whether
 * that tool would have been sent. Immutable, and safe from any number of threads.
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
    Objects.requireNonNull(selector, "selector must not be null");
    StepReplay replay = new StepReplay(selector, tools, UnaryOperator.identity());
    Map<String, Integer> tokensByName = new HashMap<>();
    List<RunEvaluation.Step> steps = new ArrayList<>();
    List<RunEvaluation.MissedCall> misses = new ArrayList<>();
    int whole = 0;
    for (RecordedRun run : scored) {
      int missesBefore = misses.size();
      for (RecordedRun.Step step : run.steps()) {
        Selection<ToolDefinition> selection = replay.select(run, step);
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
        misses.addAll(misses(run, step, selection));
      }
      whole += misses.size() == missesBefore ? 1 : 0;
    }
    return new RunEvaluation(runs.size(), scored.size(), whole, steps, misses);
  }

  /**
   * Returns what the runs cost with each {@link Bill.Delivery}, in that order. Every call of the
   * model becomes an Anthropic request, and goes to a simulated provider with a prompt cache. Each
   * delivery starts with a cache that one unbilled request has warmed, and no entry expires. It
   * selects twice for each call, on this thread, and sends nothing to a model.
   */
  public List<Bill> bills(ToolSelector selector, Prices prices) {
    Objects.requireNonNull(selector, "selector must not be null");
    Objects.requireNonNull(prices, "prices must not be null");
    BillReplay replay =
        new BillReplay(tools, runs.stream().map(run -> new AnthropicRun(run.messages())).toList());
    return Arrays.stream(Bill.Delivery.values())
        .map(delivery -> bill(replay, selector, prices, delivery))
        .toList();
  }

  private static Bill bill(
      BillReplay replay, ToolSelector selector, Prices prices, Bill.Delivery delivery) {
    String model =
        delivery == Bill.Delivery.REMOVE ? BillReplay.UNBOUND_MODEL : BillReplay.BINDING_MODEL;
    SimulatedProvider provider = new SimulatedProvider(prices.minCacheTokens());
    BillReplay.Endpoint endpoint =
        switch (delivery) {
          case ALL_TOOLS -> provider;
          case REMOVE -> replay.proxy(selector, Mode.REMOVE, model, provider);
          case APPEND -> replay.proxy(selector, Mode.APPEND, model, provider);
        };
    return new Bill(delivery, replay.replay(model, endpoint), prices);
  }

  private int tokens(String name) {
    return Tokens.count(Objects.requireNonNull(byName.get(name)));
  }

  private List<RunEvaluation.MissedCall> misses(
      RecordedRun run, RecordedRun.Step step, Selection<?> selection) {
    List<RunEvaluation.MissedCall> misses = new ArrayList<>();
    for (String name : step.firstCalls()) {
      boolean sent = selection.details().stream().map(SelectedTool::name).anyMatch(name::equals);
      RunEvaluation.Cause cause = RunEvaluation.Cause.NOT_SELECTED;
      if (!byName.containsKey(name)) {
        cause = RunEvaluation.Cause.NOT_IN_LIST;
      } else if (selection.fallback().isPresent()) {
        cause = RunEvaluation.Cause.FALLBACK;
      } else if (RelevantRanks.isNoMatch(selection)) {
        cause = RunEvaluation.Cause.NO_MATCH;
      } else if (sent) {
        continue;
      }
      misses.add(
          new RunEvaluation.MissedCall(
              run.id(), step.number(), name, cause, sent, selection.fallback()));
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
    Objects.requireNonNull(selector, "selector must not be null");
    if (!(wholeShare >= 0 && wholeShare <= 1)) {
      throw new IllegalArgumentException("wholeShare must be from 0 to 1, but is " + wholeShare);
    }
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
      Selection<ToolDefinition> selection = replay.select(run, step);
      Optional<Fallback> fallback = selection.fallback();
      if (fallback.isPresent() && !REPEATABLE.contains(fallback.get().reason())) {
        throw new SelectionException(fallback.get());
      }
      if (!misses(run, step, selection).isEmpty()) {
        return false;
      }
    }
    return true;
  }
}
