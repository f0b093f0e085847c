package dev.toolselect.core;

import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.SelectionRequest.Purpose;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Indexer;
import dev.toolselect.core.index.Searcher;
import dev.toolselect.core.rank.Learning;
import dev.toolselect.core.rank.ListUsage;
import dev.toolselect.core.rank.Ranking;
import dev.toolselect.core.rank.RankingInput;
import dev.toolselect.core.rank.Run.FirstCalls;
import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.text.Excerpt;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One selection from end to end: admit, measure, score, cut, expand, fit. */
final class Pipeline {
  private final Admission admission;
  private final @Nullable Indexer indexer;
  private final @Nullable Learning learning;
  private final Ranking ranking;
  private final Cut cut;
  private final Expansion expansion;
  private final Fit caps;
  private final FallbackPolicy fallbacks;
  final Reporter reporter;
  private final boolean topKIsSet;
  private final OptionalDouble target;
  private final Predicate<AnalyzedList> isSmall;
  private final Supplier<Deadline> deadlines;

  Pipeline(
      SelectorSettings settings,
      Admission admission,
      @Nullable Indexer indexer,
      @Nullable Learning learning) {
    this.admission = admission;
    this.indexer = indexer;
    this.learning = learning;
    ranking = settings.ranking();
    cut =
        new Cut(
            (settings.forAgents || settings.targetRecall.isPresent()) && !settings.topKIsSet
                ? OptionalInt.empty()
                : OptionalInt.of(settings.topK),
            settings.maxPerCategory,
            settings.onNoMatch == OnNoMatch.NO_TOOLS);
    expansion =
        new Expansion(
            List.copyOf(settings.pinned),
            Map.copyOf(settings.related),
            new RunAdditions(List.copyOf(settings.generalPurpose), settings.forAgents));
    caps = new Fit(settings.maxTools, settings.tokenBudget, settings.tokenCounter);
    fallbacks = new FallbackPolicy(settings, expansion);
    reporter = new Reporter(settings);
    topKIsSet = settings.topKIsSet;
    target = settings.targetRecall;
    isSmall = settings.passThrough();
    deadlines = settings.deadlines();
  }

  @SuppressWarnings("unchecked") // They came out of the caller's Collection<T>.
  <T extends ToolDefinition> List<T> admitted(Collection<T> tools, Map<String, Object> attributes) {
    return (List<T>) admission.admit(tools, attributes).instances();
  }

  <T extends ToolDefinition> Selection<T> select(SelectionRequest request, Collection<T> tools) {
    long start = System.nanoTime();
    Deadline deadline = deadlines.get();
    Admitted admitted = admission.admit(tools, Checks.present(request, "request").attributes());
    return reporter.report(request, admitted, choose(request, admitted, deadline), start);
  }

  private Outcome choose(SelectionRequest request, Admitted admitted, Deadline deadline) {
    AnalyzedList list = admitted.list();
    boolean isSearch = request.purpose() == Purpose.SEARCH;
    boolean forRun = request.purpose() == Purpose.RUN;
    Fit fit =
        (isSearch ? new Fit(Fit.UNLIMITED, Fit.UNLIMITED, caps.counter()) : caps).and(request);
    if (learning != null) {
      learning.missed(request, list);
    }

    // All tools are sent if the list is small, if selecting would not lower the run's bill, or if
    // the target recall needs them all.
    boolean wouldNotPay =
        forRun
            && !topKIsSet
            && request.topK().isEmpty()
            && !Savings.areLikely(list, request.messages());
    if (!isSearch && (wouldNotPay || isSmall.test(list)) && fit.holds(list)) {
      return Outcome.all(list, Reason.PASSED_THROUGH, null);
    }
    ListUsage usage = learning == null ? null : learning.usageOf(list, deadline);
    // The probability from which a target recall takes tools. At 0 it needs them all.
    float least =
        target.isEmpty() || isSearch || request.topK().isPresent()
            ? Cut.NO_TARGET
            : ranking.threshold(target.getAsDouble(), usage, request.purpose());
    if (least == 0 && fit.holds(list)) {
      return Outcome.all(list, Reason.PASSED_THROUGH, null);
    }

    // Measure and score. Where there is no ranking to go by, the policy answers with all tools.
    Searcher searcher = new Searcher(list, indexer, usage, deadline);
    RankingInput input = new RankingInput(request, admitted.instances(), searcher, usage);
    FallbackPolicy.Attempt attempt = fallbacks.attempt(ranking, input);
    fit = fallbacks.limit(fit, attempt);
    Scores scores = attempt.scores();
    if (scores == null || fallbacks.wantsAll(scores)) {
      return fallbacks.allTools(attempt, request, list, fit);
    }

    // Cut, expand and fit.
    List<Pick> best = cut.best(scores, input, least);
    if (least != Cut.NO_TARGET && forRun && Savings.areLost(best, list) && fit.holds(list)) {
      return Outcome.all(list, Reason.PASSED_THROUGH, null);
    }
    return fit.fit(expansion.expand(best, scores, input), attempt);
  }

  /**
   * Returns the highest probability threshold at which these steps get every tool that they call.
   * It is 0 if no threshold would select one of the tools, and 1 if any threshold selects them all.
   * Caps do not count, and no listener hears of it.
   *
   * @throws SelectionException if ranking fails
   */
  float thresholdFor(List<FirstCalls> steps, Purpose purpose, Admitted admitted, ListUsage usage) {
    AnalyzedList list = admitted.list();
    float threshold = 1;
    for (FirstCalls step : steps) {
      SelectionRequest request = SelectionRequest.forRun(step.before()).purpose(purpose).build();
      RankingInput input =
          new RankingInput(
              request,
              admitted.instances(),
              new Searcher(list, indexer, usage, Deadline.NONE),
              usage);
      Scores scores = Excerpt.isBlank(request.query()) ? null : ranking.rank(input);
      if (scores == null || input.isUnreadable() || fallbacks.wantsAll(scores)) {
        continue; // All tools are sent.
      }
      List<Integer> sure =
          expansion
              .expand(cut.best(scores, input.estimate().fewest()), scores, input)
              .picks()
              .stream()
              .map(Pick::position)
              .toList();
      List<Integer> order = cut.best(scores, list.size()).stream().map(Pick::position).toList();
      for (String tool : step.tools()) {
        if (!sure.contains(list.positionOf(tool))) {
          int rank = order.indexOf(list.positionOf(tool)) + 1;
          threshold = Math.min(threshold, rank == 0 ? 0 : input.estimate().probabilityFor(rank));
        }
      }
    }
    return threshold;
  }
}
