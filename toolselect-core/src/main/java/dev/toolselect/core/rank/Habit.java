package dev.toolselect.core.rank;

import static dev.toolselect.core.rank.Columns.NONE;
import static dev.toolselect.core.rank.Columns.all;

import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The features that come from an application's own runs. A second {@link Model} turns them into a
 * correction of the first one's log-odds. As with a {@link Feature}, each gives a value for each
 * tool of the shortlist, or one for them all.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
enum Habit {
  ODDS(h -> h.odds),
  GAP(h -> h.step.column(i -> h.odds[i] - h.top)),
  USED(h -> h.ofTool(tool -> 1)),
  RUNS(h -> h.ofTool(tool -> Math.log1p(Math.min(Habits.PLENTY, tool.runs())))),
  SHARE(h -> h.ofTool(tool -> Math.sqrt(tool.runs() / (h.usage.runs + 1)))),
  FIRST(
      h ->
          h.step.calls.length > 0
              ? NONE
              : h.ofTool(tool -> Math.sqrt(tool.firsts() / (h.usage.runs + 1)))),
  AFTER_CALLED(h -> h.going(h.newest, ToolStats::next)),
  WITH_NEWEST(h -> h.going(h.newest, ToolStats::companions)),
  WITH_CALLED(h -> h.going(h.step.calls, ToolStats::companions)),
  WITH_BEST(h -> h.going(h.best, ToolStats::companions)),
  BEFORE_BEST(Habits::beforeBest),
  STEP_RUNS(h -> all(Math.log1p(Math.min(Habits.PLENTY, h.usage.runs)))),
  STEP_NOVELTY(h -> all(h.usage.novelty)),
  STEP_CALLS(h -> all(Math.log1p(h.step.calls.length))),
  STEP_NEW_CALLS(h -> all(h.newCalls())),
  STEP_NEW_BEST(h -> all(h.newBest())),
  STEP_WHOLE_RUN(h -> all(h.wholeRun ? 1 : 0));

  private final Function<Habits, float[]> function;

  Habit(Function<Habits, float[]> function) {
    this.function = function;
  }

  /** Returns every feature's column. Do not change them. */
  static float[][] columns(Habits habits) {
    return Stream.of(values()).map(habit -> habit.function.apply(habits)).toArray(float[][]::new);
  }
}
