package dev.toolselect.core.rank;

import dev.toolselect.core.run.UserMessage;

/**
 * Gives the other parts of the user's message places by rank, in proportion to how likely they are
 * the user's. By score, a long note on a large family of tools would drown a short request.
 */
final class OtherParts implements ConversationSignal {
  private static final int PLACES = 32;

  /** Puts even an equally likely part's tools one place behind those of the likeliest. */
  private static final float SPACING = 1.5f;

  /** Under 1, because the odds are a guess and a lost request costs more than a wasted place. */
  private static final float POWER = 0.6f;

  @Override
  public void addTo(RunMatch match) {
    if (match.run.message().others().isEmpty()) {
      return;
    }
    float[] own = match.scores.clone();
    int[] ladder = match.best(own, PLACES);
    for (UserMessage.Part part : match.run.message().others()) {
      TextMatch other = match.of(part.text());
      // Beside words that match little, a part that matches well is more likely the request.
      float share =
          part.share()
              * Math.max(
                  1, Math.min(RunMatch.GOOD_MATCH, other.best) / Math.max(0.1f, match.latest.best));
      int[] best = match.best(other.scores, PLACES);
      for (int rank = 0; rank < best.length; rank++) {
        int place = (int) (SPACING * (rank + 1) / Math.pow(share, POWER));
        if (place < PLACES) {
          float score =
              Math.nextUp(place < ladder.length ? own[ladder[place]] : below(own, ladder, place));
          match.scores[best[rank]] = Math.max(match.scores[best[rank]], score);
        }
      }
    }
  }

  /** Continues a ladder that has few rungs, as one of keywords does. */
  private static float below(float[] own, int[] ladder, int place) {
    float last = ladder.length == 0 ? RunMatch.GOOD_MATCH : own[ladder[ladder.length - 1]];
    return last / (2f + place - ladder.length);
  }
}
