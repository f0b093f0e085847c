package dev.toolselect.core.rank;

import dev.toolselect.core.run.Run;
import dev.toolselect.core.run.UserMessage;
import dev.toolselect.core.vector.ScoreArrays;

/** In an agent's run, what the user asked for in earlier turns may still be to do. */
final class Goal implements ConversationSignal {
  private static final float ALONE = 0.85f;

  private static final float FADING = 0.9f;

  @Override
  public void addTo(RunMatch match) {
    if (match.run.earlier().isEmpty()
        || (match.run.calls().isEmpty() && match.run.instructions().isEmpty())) {
      return;
    }
    float[] best = new float[match.scores.length];
    float weight = 1;
    for (Run.Exchange turn : match.run.earlier()) {
      if (turn.message().isPresent()) {
        UserMessage message = turn.message().get();
        ScoreArrays.raise(
            best, match.of(message.words()).scores, weight * (1 - message.doubt()), 0);
      }
      weight *= FADING;
    }
    match.add(best, ALONE, 0);
  }
}
