package dev.toolselect.core.request.provider;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Leaves a built-in tool something to call, as OpenAI's {@code programmatic_tool_calling} needs. If
 * none of the best tools will do, all that are admitted stay.
 */
public final class CallableTools {
  private CallableTools() {}

  /**
   * Returns the ranked choice, or else the unranked one, or nothing if both lack such a tool.
   *
   * @param choose takes whether to rank
   */
  public static <R> Optional<R> keep(Function<Boolean, R> choose, Predicate<R> lacksCallable) {
    Predicate<R> usable = lacksCallable.negate();
    return Optional.of(choose.apply(true))
        .filter(usable)
        .or(() -> Optional.of(choose.apply(false)).filter(usable));
  }
}
