package dev.toolselect.core.rank;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.index.AnalyzedList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The tools' scores, by position in the list. Immutable: nobody changes its arrays.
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
    return Order.best(list, eligible, limit);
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

  public static boolean anyMatch(float[] scores) {
    for (float score : scores) {
      if (score != NO_MATCH) {
        return true;
      }
    }
    return false;
  }

  public static float[] noMatches(int size) {
    float[] scores = new float[size];
    Arrays.fill(scores, NO_MATCH);
    return scores;
  }
}
