package dev.toolselect.core.rank;

/** What the model says between its calls is often its plan for the next one. */
final class ModelWords implements ConversationSignal {
  private static final float ALONE = 0.9f;
  private static final float BESIDE = 0.2f;

  @Override
  public void addTo(RunMatch match) {
    if (!match.run.plan().isEmpty()) {
      match.add(match.of(match.run.plan()).scores, ALONE, BESIDE);
    }
  }
}
