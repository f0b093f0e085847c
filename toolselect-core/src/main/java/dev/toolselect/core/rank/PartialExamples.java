package dev.toolselect.core.rank;

import java.util.BitSet;

/**
 * Keeps tools that have examples from crowding out those that have none. Examples read like
 * requests, so they raise a tool's score for any request, and spread its scores wider. This gives
 * the smaller group of tools the mean and the spread of the larger.
 *
 * <p>The groups may also differ in topic, as when one server has examples and the request is for
 * it. So no more is corrected than examples can account for. The bounds come from the benchmark.
 */
final class PartialExamples {

  private static final float MOST_OFFSET = 0.15f;

  // The spread without examples, as a share of that with them.
  private static final float LEAST_RATIO = 0.6f;
  private static final float MOST_RATIO = 0.85f;

  /**
   * When this many tools have examples, half of their advantage is taken off. Fewer cannot crowd
   * the others out.
   */
  private static final float FEW = 2;

  private PartialExamples() {}

  /**
   * Levels one row of scores in place.
   *
   * @param centred whether 0 is the average tool; if not, it is no match, and must stay so
   */
  static void level(float[] scores, BitSet enriched, boolean centred) {
    int count = enriched.cardinality();
    if (count == 0 || count == scores.length) {
      return;
    }
    Spread all = new Spread(scores.length);
    Spread with = new Spread(count);
    for (float score : scores) {
      all.add(score);
    }
    for (int i = enriched.nextSetBit(0); i >= 0; i = enriched.nextSetBit(i + 1)) {
      with.add(scores[i]);
    }
    Spread without = all.minus(with);

    float strength = count / (count + FEW);
    double ratio = without.deviation() / Math.max(Float.MIN_NORMAL, with.deviation());
    ratio = Math.max(LEAST_RATIO, Math.min(MOST_RATIO, ratio));
    float scale = (float) (1 - strength * (1 - ratio));
    double offset = strength * Math.max(0, Math.min(MOST_OFFSET, with.mean() - without.mean()));
    float shift = centred ? (float) (with.mean() * (1 - scale) - offset) : 0;
    if (2 * count <= scores.length) {
      for (int i = enriched.nextSetBit(0); i >= 0; i = enriched.nextSetBit(i + 1)) {
        scores[i] = scores[i] * scale + shift;
      }
    } else {
      for (int i = enriched.nextClearBit(0); i < scores.length; i = enriched.nextClearBit(i + 1)) {
        scores[i] = (scores[i] - shift) / scale;
      }
    }
  }

  private static final class Spread {
    private final int count;
    private double sum;
    private double squares;

    Spread(int count) {
      this.count = count;
    }

    void add(double score) {
      sum += score;
      squares += score * score;
    }

    Spread minus(Spread part) {
      Spread rest = new Spread(count - part.count);
      rest.sum = sum - part.sum;
      rest.squares = squares - part.squares;
      return rest;
    }

    double mean() {
      return sum / count;
    }

    double deviation() {
      return Math.sqrt(Math.max(0, squares / count - mean() * mean()));
    }
  }
}
