package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.catalog.Listing;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Failures;
import dev.toolselect.core.guard.Guard;
import dev.toolselect.core.index.Measures;
import dev.toolselect.core.learn.Learning;
import dev.toolselect.core.learn.Lessons;
import dev.toolselect.core.text.Excerpt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rank step: the ranker, the floor, the adjustments, the re-ranker, and then exact names on
 * top.
 */
public final class Ranking {
  private static final int MAX_HISTORY = 8;

  /**
   * A second ranker.
   *
   * @param shortlist how many of the first ranker's best it is given
   */
  public record Reranker(Ranker ranker, int shortlist) {}

  private final Ranker ranker;
  private final @Nullable Reranker reranker;
  private final Measures.@Nullable Source source;
  private final Floor floor;
  private final boolean inferPrerequisites;
  private final @Nullable Learning learning;
  private final Guard guard = Guard.ofCode("the ranker", Fallback.Reason.RANKER_FAILED);

  public Ranking(
      Ranker ranker,
      @Nullable Reranker reranker,
      Measures.@Nullable Source source,
      OptionalDouble floor,
      boolean inferPrerequisites,
      @Nullable Learning learning) {
    this.inferPrerequisites = inferPrerequisites;
    this.learning = learning;
    this.ranker = ranker;
    this.reranker = reranker;
    this.source = source;
    this.floor = new Floor(floor, source == null ? null : source.indexer().embedder());
  }

  /** Returns a ranking that needs no plug-in, and so cannot fail. */
  public static Ranking byKeywords() {
    return new Ranking(Blend.KEYWORD, null, null, OptionalDouble.empty(), true, null);
  }

  /** Scores a list, whose instances are given beside it, for a query that is not blank. */
  public Scores rank(
      SelectionRequest request, Listing listing, List<ToolDefinition> tools, Deadline deadline) {
    String query = Excerpt.ofQuery(request.query());
    Lessons lessons = learning == null ? null : learning.lessons(listing, deadline);
    Measures measures = new Measures(listing, source, lessons, deadline);
    Context.Messages messages =
        new Context.Messages(query, recent(request.history()), recent(request.assistantHistory()));
    Context context = new Context(messages, tools, measures);
    float[] all = score(ranker, context, deadline);
    float[] eligible = floor.apply(all, query, measures);
    boolean matched = Order.anyMatch(eligible);
    if (!matched) {
      eligible = all;
    } else if (inferPrerequisites || lessons != null) {
      new Adjustments(all, eligible, listing, floor.chosen().isPresent())
          .apply(inferPrerequisites, lessons);
    }
    if (reranker != null && Order.anyMatch(eligible)) {
      eligible = rerank(reranker, eligible, listing, context, deadline);
      matched &= Order.anyMatch(eligible);
    }
    BitSet named = ExactNames.in(query, listing);
    if (!named.isEmpty()) {
      eligible = withFirst(named, eligible, matched, listing);
      matched = true;
    }
    return new Scores(all, eligible, matched, measures.unindexed());
  }

  private float[] rerank(
      Reranker second, float[] scores, Listing listing, Context context, Deadline deadline) {
    int[] shortlist = Order.best(scores, listing, second.shortlist());
    float[] again = score(second.ranker(), context.narrowedTo(shortlist), deadline);
    float[] result = noMatches(scores.length);
    for (int i = 0; i < shortlist.length; i++) {
      result[shortlist[i]] = again[i];
    }
    return result;
  }

  /** Raises the named tools above all others, keeping their own order. */
  private static float[] withFirst(BitSet named, float[] scores, boolean matched, Listing listing) {
    int[] best = Order.best(scores, listing, 1);
    float[] result = matched ? scores.clone() : noMatches(scores.length);
    float[] own = noMatches(scores.length);
    named.stream().forEach(i -> own[i] = Math.max(scores[i], -Float.MAX_VALUE));
    int[] order = Order.best(own, listing, named.cardinality());
    float top = best.length == 0 ? 0 : scores[best[0]];
    for (int i = order.length - 1; i >= 0; i--) {
      top = Math.min(Float.MAX_VALUE, Math.nextUp(top));
      result[order[i]] = top;
    }
    return result;
  }

  private float[] score(Ranker scorer, Context context, Deadline deadline) {
    Supplier<float[]> task = () -> checked(scorer.score(context), context.tools());
    // The built-in rankers wait only inside the context, which minds the deadline itself.
    boolean mayBlock = deadline.isSet() && !(scorer instanceof Blend);
    return mayBlock ? guard.call(task, deadline) : guard.callHere(task);
  }

  private static float[] checked(float @Nullable [] scores, List<ToolDefinition> tools) {
    if (scores == null || scores.length != tools.size()) {
      throw Failures.of(
          Fallback.Reason.RANKER_FAILED,
          "the ranker gave %s scores for %s tools"
              .formatted(scores == null ? "no" : scores.length, tools.size()));
    }
    for (int i = 0; i < scores.length; i++) {
      if (!(scores[i] < Float.POSITIVE_INFINITY)) {
        throw Failures.of(
            Fallback.Reason.RANKER_FAILED,
            "the ranker gave " + scores[i] + " for " + Excerpt.quoted(tools.get(i).name()));
      }
    }
    return scores;
  }

  private static List<String> recent(List<String> history) {
    List<String> recent = new ArrayList<>();
    for (int i = history.size() - 1; i >= 0 && recent.size() < MAX_HISTORY; i--) {
      String message = Excerpt.ofQuery(history.get(i));
      if (!Excerpt.isBlank(message)) {
        recent.add(0, message);
      }
    }
    return List.copyOf(recent);
  }

  private static float[] noMatches(int size) {
    float[] scores = new float[size];
    Arrays.fill(scores, Order.NO_MATCH);
    return scores;
  }
}
