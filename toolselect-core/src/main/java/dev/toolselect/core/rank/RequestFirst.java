package dev.toolselect.core.rank;

import dev.toolselect.core.vector.ScoreArrays;

/**
 * Keeps most places for the tools that the user's message asks for, whatever the rest of the run
 * has lifted. A new request keeps more than one that the model is already working on.
 */
final class RequestFirst implements ConversationSignal {
  private static final int PLACES = 12;

  // The request's nth tool is at worst this many times n from the top.
  private static final float WHEN_NEW = 1.2f;
  private static final float UNDER_WAY = 2;

  @Override
  public void addTo(RunMatch match) {
    int[] asked = match.asked();
    if (asked.length == 0) {
      return;
    }
    float spacing = match.run.isUnderWay() ? UNDER_WAY : WHEN_NEW;
    float[] scores = match.scores;
    for (int rank = 0; rank < asked.length && spacing * (rank + 1) <= PLACES; rank++) {
      float rival = ScoreArrays.nthHighest(scores, (int) (spacing * (rank + 1)));
      scores[asked[rank]] = scores[asked[rank]] < rival ? Math.nextUp(rival) : scores[asked[rank]];
    }
  }
}
