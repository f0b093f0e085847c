package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.rank.Ranking;
import dev.toolselect.core.rank.RankingInput;
import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.text.Excerpt;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a selection does when ranking fails, or finds nothing. */
final class FallbackPolicy {
  /**
   * How ranking went. There are no scores if it failed and nothing stands in for it.
   *
   * @param explains false if the scores only put a fallback in order
   */
  record Attempt(
      RankingInput input, @Nullable Scores scores, @Nullable Fallback fallback, boolean explains) {
    Attempt(RankingInput input, @Nullable Scores scores, @Nullable Fallback fallback) {
      this(input, scores, fallback, scores != null);
    }
  }

  private final OnFailure onFailure;
  private final OnNoMatch onNoMatch;
  private final int limit;
  private final int topK;
  private final Expansion expansion;
  private final Warning fallingBack = new Warning();

  /** Waiting for the index has its own warning, so that it cannot hide a failure that follows. */
  private final Warning notReady = new Warning();

  FallbackPolicy(SelectorSettings settings, Expansion expansion) {
    this.onFailure = settings.onFailure;
    this.onNoMatch = settings.onNoMatch;
    this.limit = settings.fallbackLimit;
    this.topK = settings.topK;
    this.expansion = expansion;
  }

  /** Ranks, and turns a failure into a value unless the user wants it thrown. */
  Attempt attempt(Ranking ranking, RankingInput input) {
    if (Excerpt.isBlank(input.query())) {
      return new Attempt(
          input, null, Fallback.of(Fallback.Reason.BLANK_QUERY, "the query is blank"));
    }
    // A search must not answer with all tools, so keywords stand in wherever it cannot be ranked.
    boolean isSearch = input.request().purpose() == SelectionRequest.Purpose.SEARCH;
    Scores scores;
    try {
      scores = ranking.rank(input);
      if (input.isUnreadable()) {
        String why =
            "the model cannot read the query's language, and no tool shares a word with it";
        return new Attempt(input, null, Fallback.of(Fallback.Reason.UNREADABLE_QUERY, why));
      }
      scores = isSearch && !scores.unindexed().isEmpty() ? Ranking.byKeywords(input) : scores;
    } catch (SelectionException e) {
      boolean keywords = isSearch || onFailure == OnFailure.KEYWORDS;
      Fallback why = announce(e.asFallback(), keywords ? "keyword ranking" : "all tools");
      Scores standIn = keywords ? Ranking.byKeywords(input) : null;
      return new Attempt(input, standIn != null && standIn.matched() ? standIn : null, why);
    }

    Fallback partial = scores.fallback();
    if (partial != null) {
      return new Attempt(input, scores, announce(partial, "the first ranker's order"));
    }
    fallingBack.clear();
    notReady.clear();
    return new Attempt(input, scores, null);
  }

  private Fallback announce(Fallback fallback, String instead) {
    if (onFailure == OnFailure.THROW) {
      throw new SelectionException(fallback);
    }
    Warning warning = fallback.reason() == Fallback.Reason.INDEX_NOT_READY ? notReady : fallingBack;
    if (fallback.reason() != Fallback.Reason.INTERRUPTED && !fallingBack.isRaised()) {
      warning.raise("Falling back to " + instead + ": " + fallback.message());
    }
    return fallback;
  }

  Fit limit(Fit caps, Attempt attempt) {
    return attempt.fallback() == null ? caps : caps.andAtMost(limit);
  }

  /** Returns whether a ranking matched too little to rule any tool out. */
  boolean wantsAll(Scores scores) {
    return !scores.matched()
        && (onNoMatch == OnNoMatch.ALL_TOOLS
            || (onNoMatch == OnNoMatch.BEST_TOOLS && !Scores.anyMatch(scores.eligible())));
  }

  /**
   * Gives all tools. If they are over the caps: the best few, by keywords if there are no scores,
   * then their additions, the other matches, and the rest.
   */
  Outcome allTools(Attempt attempt, SelectionRequest request, AnalyzedList list, Fit fit) {
    Reason reason = attempt.fallback() == null ? Reason.NO_MATCH : Reason.FALLBACK;
    if (fit.holds(list)) {
      return Outcome.all(list, reason, attempt);
    }
    Scores scores =
        Objects.requireNonNullElseGet(attempt.scores(), () -> Ranking.byKeywords(attempt.input()));
    int[] matches = scores.best(list.size());
    List<Pick> few =
        IntStream.of(matches)
            .limit(request.topK().orElse(topK))
            .mapToObj(position -> new Pick(position, reason))
            .toList();
    Candidates first = expansion.expand(few, scores, attempt.input());
    List<Pick> all =
        Stream.of(
                first.picks().stream().mapToInt(Pick::position),
                IntStream.of(matches),
                IntStream.range(0, list.size()))
            .flatMap(IntStream::boxed)
            .distinct()
            .map(position -> new Pick(position, reason))
            .toList();
    return fit.fit(
        new Candidates(list, all, first.pins(), () -> all),
        new Attempt(attempt.input(), scores, attempt.fallback(), attempt.explains()));
  }
}
