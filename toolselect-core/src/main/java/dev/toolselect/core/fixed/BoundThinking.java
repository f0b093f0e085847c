package dev.toolselect.core.fixed;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.guard.Warning;
import dev.toolselect.core.model.ModelRules;

/** Tells whether a model binds its thinking to the tool list, and warns of it once. */
public final class BoundThinking {
  /** Why tools are not selected. */
  public static final Fallback REASON =
      Fallback.of(
          Fallback.Reason.BOUND_THINKING,
          "the model binds its thinking to the tool list, which therefore must not change; set"
              + " fixedList(true) to select for it, or model(name) if it is another model");

  private final Warning warning = new Warning();

  /**
   * Returns whether the list must stay as it is.
   *
   * @param model its name, or "" if that is not known
   * @param signedThinking whether the history has any, which counts only without a name
   */
  public boolean holds(String model, boolean signedThinking) {
    boolean bound = model.isBlank() ? signedThinking : ModelRules.of(model).bindsTools();
    if (bound) {
      warning.raise("Not selecting tools for each step: " + REASON.message());
    }
    return bound;
  }
}
