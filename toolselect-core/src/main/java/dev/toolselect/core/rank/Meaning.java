package dev.toolselect.core.rank;

import dev.toolselect.api.RankingContext;
import dev.toolselect.core.vector.ScoreArrays;

/**
 * The cosine of a text to each tool. Models spread their cosines very differently, but alike once
 * the average tool is put at 0 and an identical text at 1, so the ranking's constants suit them
 * all.
 */
final class Meaning implements TextSignal {
  /** Lets keywords decide when a model gives all tools the same vector. */
  private static final float MIN_HEADROOM = 0.01f;

  @Override
  public void addTo(TextMatch.Rows rows, RankingContext context) {
    float[][] cosines = context.similaritiesByPart(rows.clauses);
    for (int r = 0; r < cosines.length; r++) {
      float average = calibrate(cosines[r]);

      rows.add(r, cosines[r], 1);
      rows.averageCosine = r == 0 ? average : rows.averageCosine;
    }
  }

  /** Puts the average cosine at 0 and leaves 1 where it is, and returns that average. */
  static float calibrate(float[] cosines) {
    float average = ScoreArrays.mean(cosines);
    float scale = 1 / headroom(average);
    ScoreArrays.rescale(cosines, scale, -average * scale);
    return average;
  }

  /** Puts scores back on the model's scale, so that a plain semantic score is the cosine. */
  static void toCosines(float[] scores, float averageCosine) {
    ScoreArrays.rescale(scores, headroom(averageCosine), averageCosine);
  }

  private static float headroom(float averageCosine) {
    return Math.max(MIN_HEADROOM, 1 - averageCosine);
  }

  @Override
  public boolean needsEmbeddings() {
    return true;
  }
}
