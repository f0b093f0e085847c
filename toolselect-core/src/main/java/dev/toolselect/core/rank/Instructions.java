package dev.toolselect.core.rank;

import dev.toolselect.core.text.Excerpt;

/** A system prompt opens with what the agent is for, which favours the tools of that field. */
final class Instructions implements ConversationSignal {

  private static final float BESIDE = 0.3f;
  private static final int OPENING = 400;

  @Override
  public void addTo(RunMatch match) {
    String opening = Excerpt.start(match.run.instructions(), OPENING);
    if (!opening.isEmpty()) {
      match.add(match.ofWhole(opening).scores, 0, BESIDE);
    }
  }
}
