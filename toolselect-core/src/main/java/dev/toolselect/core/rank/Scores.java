package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.tool.AnalyzedList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The result of the rank step, by position in the list. Immutable: nobody changes its arrays.
 *
 * @param ranked the ranker's own scores
 * @param eligible the scores to cut by. If nothing matched, they ignore the floor
 * @param matched whether any tool was similar enough
 * @param strictFloor whether a tool below the floor has to stay there
 * @param unindexed the tools that had no vector to be judged by
 * @param fallback why the ranking is not the configured one
 */
@SuppressWarnings("ArrayRecordComponent")
public record Scores(
    AnalyzedList list,
    float[] ranked,
    float[] eligible,
    boolean matched,
    boolean strictFloor,
    BitSet unindexed,
    @Nullable Fallback fallback) {

  /** The score of a tool that does not match at all. */
  public static final float NO_MATCH = Float.NEGATIVE_INFINITY;

  /**
   * How many of the best tools lift others. It is not topK, so that topK cannot change an order.
   */
  static final int LIFTERS = 10;

  /** How much of the gap to a good match a tool closes that surely goes with it. */
  private static final float LIFT = 0.9f;

  /** Up to this many of the best are found by insertion, and more by a full sort. */
  private static final int SHORT_LIST = 128;

  static Scores of(AnalyzedList list, float[] ranked) {
    return new Scores(list, ranked, ranked, anyMatch(ranked), false, new BitSet(), null);
  }

  /** Returns these scores with others to cut by. */
  Scores with(float[] others, boolean match) {
    return new Scores(list, ranked, others, match, strictFloor, unindexed, fallback);
  }

  Scores withUnindexed(BitSet tools) {
    return new Scores(list, ranked, eligible, matched, strictFloor, tools, fallback);
  }

  Scores after(Fallback failure) {
    return new Scores(list, ranked, eligible, matched, strictFloor, unindexed, failure);
  }

  /** Returns the score to report, also of a tool that is below the floor. */
  public float of(int position) {
    float score = eligible[position] != NO_MATCH ? eligible[position] : ranked[position];
    return score != NO_MATCH ? score : 0;
  }

  /** Returns the positions of the best eligible tools, by score and then by name. */
  public int[] best(int limit) {
    if (limit > SHORT_LIST) {
      return IntStream.range(0, eligible.length)
          .filter(i -> eligible[i] != NO_MATCH)
          .boxed()
          .sorted(this::compare)
          .limit(limit)
          .mapToInt(Integer::intValue)
          .toArray();
    }
    int[] best = new int[limit + 1];
    int count = 0;
    float least = -Float.MAX_VALUE;
    for (int i = 0; i < eligible.length; i++) {
      if (eligible[i] >= least) {
        int at = count;
        for (; at > 0 && compare(i, best[at - 1]) < 0; at--) {
          best[at] = best[at - 1];
        }
        best[at] = i;
        count = Math.min(limit, count + 1);
        least = count == limit ? eligible[best[limit - 1]] : least;
      }
    }
    return Arrays.copyOf(best, count);
  }

  /** The one order of tools: by score, then by name. */
  public int compare(int a, int b) {
    return of(a) != of(b)
        ? Float.compare(of(b), of(a))
        : list.get(a).name().compareTo(list.get(b).name());
  }

  /** Returns the mean of the eligible scores. */
  public float mean() {
    double sum = 0;
    int count = 0;
    for (float score : eligible) {
      if (score != NO_MATCH) {
        sum += score;
        count++;
      }
    }
    return (float) (sum / Math.max(1, count));
  }

  /** Returns a tool's score when it closes a share of its gap to a good match. */
  float lifted(int position, int match, float share) {
    float top = eligible[match];
    float from = ranked[position] != NO_MATCH ? ranked[position] : Math.min(0, top);
    return (float) (from + LIFT * share * ((double) top - from));
  }

  /** Returns these scores with some tools raised to at least the given ones. */
  Scores raised(Map<Integer, Float> lifts) {
    if (lifts.isEmpty()) {
      return this;
    }
    float[] raised = eligible.clone();
    lifts.forEach(
        (position, score) -> {
          if (!strictFloor || raised[position] != NO_MATCH) {
            raised[position] = Math.max(raised[position], score);
          }
        });
    return with(raised, matched);
  }

  public static boolean anyMatch(float[] scores) {
    for (float score : scores) {
      if (score != NO_MATCH) {
        return true;
      }
    }
    return false;
  }

  static float[] noMatches(int size) {
    float[] scores = new float[size];
    Arrays.fill(scores, NO_MATCH);
    return scores;
  }
}
