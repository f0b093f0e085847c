package dev.toolselect.core.rank;

/**
 * What the model was given, and the scores that came of it. Nobody changes its arrays.
 *
 * @param positions where the shortlist's tools are in the list
 * @param columns each feature's values for the shortlist
 * @param byHabit what earlier runs added to the shortlist's log-odds
 * @param scores by position in the list, the fourth root of each tool's probability. That spreads
 *     the tools that are worth sending over most of the range from 0 to 1
 */
@SuppressWarnings("ArrayRecordComponent")
record Prediction(
    Model model,
    boolean wholeRun,
    int[] positions,
    float[][] columns,
    float[] byHabit,
    float[] scores) {

  /** Returns the shortlist's log-odds for these or other values of the features. */
  float[] logOdds(float[][] values) {
    return model.logOdds(values, positions.length, wholeRun);
  }

  double probability(int position) {
    double score = Math.max(0, Math.min(1, scores[position]));
    return score * score * score * score;
  }
}
