package dev.toolselect.core;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.admit.Admitted;
import dev.toolselect.core.catalog.Listing;
import dev.toolselect.core.cut.Cut;
import dev.toolselect.core.cut.Pick;
import dev.toolselect.core.expand.Expansion;
import dev.toolselect.core.fit.Fit;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Failures;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.rank.Order;
import dev.toolselect.core.rank.Ranking;
import dev.toolselect.core.rank.Scores;
import dev.toolselect.core.text.Excerpt;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses among the admitted tools: rank, cut, expand and fit, or a way around them. */
final class Chooser {

  /** What was chosen. There are no scores if nothing was ranked. */
  record Choice(List<Pick> picks, @Nullable Scores scores, @Nullable Fallback fallback) {}

  private final Ranking ranking;
  private final Ranking keywords = Ranking.byKeywords();
  private final Cut cut;
  private final Expansion expansion;
  private final Fit caps;
  private final int topK;
  private final int passThroughTools;
  private final @Nullable Fit passThroughTokens;
  private final OnNoMatch onNoMatch;
  private final OnFailure onFailure;
  private final int fallbackLimit;
  private final Warning fallingBack = new Warning();
  private final Warning notReady = new Warning();
  private final Warning bestDropped = new Warning();

  Chooser(Settings settings, Ranking ranking, Expansion expansion) {
    this.ranking = ranking;
    this.expansion = expansion;
    cut = new Cut(settings.maxPerCategory);
    caps = new Fit(settings.maxTools, settings.tokenBudget, settings.tokenCounter);
    topK = settings.topK;
    passThroughTools = settings.passThroughTools;
    passThroughTokens =
        settings.passThroughTokens == 0
            ? null
            : new Fit(Fit.UNLIMITED, settings.passThroughTokens, settings.tokenCounter);
    onNoMatch = settings.onNoMatch;
    onFailure = settings.onFailure;
    fallbackLimit = settings.fallbackLimit;
  }

  Choice choose(SelectionRequest request, Admitted tools, Deadline deadline) {
    Listing listing = tools.listing();
    listing.use();
    Fit fit = caps.and(request);
    if (isSmall(listing) && fit.holds(listing)) {
      return new Choice(inOrder(listing, Reason.PASSED_THROUGH), null, null);
    }
    if (Excerpt.isBlank(request.query())) {
      Fallback blank = Fallback.of(Fallback.Reason.BLANK_QUERY, "the query is blank");
      return everything(request, tools, fit.andAtMost(fallbackLimit), null, blank);
    }
    Scores scores;
    try {
      scores = ranking.rank(request, listing, tools.instances(), deadline);
    } catch (SelectionException e) {
      return fallBack(e, request, tools, fit.andAtMost(fallbackLimit));
    }
    fallingBack.clear();
    notReady.clear();
    boolean all =
        onNoMatch == OnNoMatch.ALL_TOOLS
            || (onNoMatch == OnNoMatch.BEST_TOOLS && !Order.anyMatch(scores.eligible()));
    return !scores.matched() && all
        ? everything(request, tools, fit, scores, null)
        : best(request, listing, fit, scores, null);
  }

  private boolean isSmall(Listing listing) {
    return listing.size() <= passThroughTools
        || (passThroughTokens != null && passThroughTokens.holds(listing));
  }

  private Choice fallBack(SelectionException e, SelectionRequest request, Admitted tools, Fit fit) {
    if (onFailure == OnFailure.THROW) {
      throw e;
    }
    Fallback fallback = Failures.asValue(e);
    warn(fallback);
    if (onFailure == OnFailure.KEYWORDS) {
      Scores scores = byKeywords(request, tools);
      if (scores.matched()) {
        return best(request, tools.listing(), fit, scores, fallback);
      }
    }
    return everything(request, tools, fit, null, fallback);
  }

  /** Waiting for the index has its own warning, so that it cannot hide a failure that follows. */
  private void warn(Fallback fallback) {
    Warning warning = fallback.reason() == Fallback.Reason.INDEX_NOT_READY ? notReady : fallingBack;
    if (fallback.reason() != Fallback.Reason.INTERRUPTED && !fallingBack.isRaised()) {
      String instead = onFailure == OnFailure.KEYWORDS ? "keyword ranking" : "all tools";
      warning.raise("Falling back to " + instead + ": " + fallback.message());
    }
  }

  private Choice best(
      SelectionRequest request, Listing listing, Fit fit, Scores scores, @Nullable Fallback why) {
    List<Pick> ranked =
        scores.matched() || onNoMatch != OnNoMatch.NO_TOOLS
            ? cut.best(scores.eligible(), listing, request.topK().orElse(topK))
            : List.of();
    List<Pick> expanded = expansion.expand(ranked, scores, request, listing);
    BitSet pins = expansion.pins(request, listing);
    if (fit.fit(expanded, pins, listing).size() == expanded.size()) {
      return new Choice(expanded, scores, why);
    }
    List<Pick> claims = expansion.byClaim(expanded, ranked, scores, listing);
    BitSet kept = new BitSet();
    fit.fit(claims, pins, listing).forEach(pick -> kept.set(pick.position()));
    if (!ranked.isEmpty() && scores.matched() && !kept.get(ranked.get(0).position())) {
      String name = Excerpt.quoted(listing.tool(ranked.get(0).position()).name());
      bestDropped.raise("maxTools or tokenBudget leaves no room for the best match, " + name);
    }
    return new Choice(
        expanded.stream().filter(pick -> kept.get(pick.position())).toList(), scores, why);
  }

  /**
   * Gives all tools in the caller's order, which keeps a prompt cache valid. If they are over the
   * caps: the best few by keywords, their additions, the other matches, and then the rest.
   */
  private Choice everything(
      SelectionRequest request,
      Admitted tools,
      Fit fit,
      @Nullable Scores known,
      @Nullable Fallback why) {
    Listing listing = tools.listing();
    Reason reason = why == null ? Reason.NO_MATCH : Reason.FALLBACK;
    if (fit.holds(listing)) {
      return new Choice(inOrder(listing, reason), known, why);
    }
    Scores scores = known != null ? known : byKeywords(request, tools);
    int[] matches = Order.best(scores.eligible(), listing, listing.size());
    List<Pick> few =
        IntStream.of(matches)
            .limit(request.topK().orElse(topK))
            .mapToObj(position -> new Pick(position, reason))
            .toList();
    List<Pick> picks =
        Stream.of(
                expansion.expand(few, scores, request, listing).stream().mapToInt(Pick::position),
                IntStream.of(matches),
                IntStream.range(0, listing.size()))
            .flatMap(IntStream::boxed)
            .distinct()
            .map(position -> new Pick(position, reason))
            .toList();
    return new Choice(fit.fit(picks, expansion.pins(request, listing), listing), scores, why);
  }

  private Scores byKeywords(SelectionRequest request, Admitted tools) {
    return keywords.rank(request, tools.listing(), tools.instances(), Deadline.NONE);
  }

  private static List<Pick> inOrder(Listing listing, Reason reason) {
    return IntStream.range(0, listing.size()).mapToObj(i -> new Pick(i, reason)).toList();
  }
}
