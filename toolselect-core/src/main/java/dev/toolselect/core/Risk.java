package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.guard.Checks;
import java.util.Optional;

/** How much harm a tool can do, from the least to the most. */
public enum Risk {
  /** It only reads. */
  READ_ONLY,
  /** It adds or changes things, or nothing says what it does. */
  WRITE,
  /** It may delete or overwrite. */
  DESTRUCTIVE;

  /**
   * Judges a tool by its {@linkplain ToolDefinition#hints() hints} if they say enough, else by the
   * English verbs in its name, and, where those are missing or may be nouns, by the first sentence
   * of its description. A name counts as read-only only if nothing in it writes: {@code
   * find_replace} writes, and {@code get_test_run} reads. It is a guess from what the tool says of
   * itself, not a guarantee.
   */
  public static Risk of(ToolDefinition tool) {
    ToolDefinition values =
        ToolDefinition.builder(Checks.present(tool, "tool").name()).from(tool).build();
    ToolHints hints = values.hints();
    Optional<Boolean> destructive = hints.destructive();
    // MCP gives the destructive hint a meaning only when the tool is not read-only.
    if (hints.readOnly().orElse(false)) {
      return READ_ONLY;
    }
    if (destructive.orElse(false)) {
      return DESTRUCTIVE;
    }
    Risk guess = RiskGuess.of(values.name(), values.description());
    boolean denied =
        (guess == READ_ONLY && hints.readOnly().isPresent())
            || (guess == DESTRUCTIVE && destructive.isPresent());
    return denied ? WRITE : guess;
  }
}
