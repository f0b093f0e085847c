package dev.toolselect.core.eval;

import dev.toolselect.api.Fallback;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.text.Excerpt;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How well a selector did on recorded runs, and at what cost. Immutable.
 *
 * <p>A step that fell back, or got all tools because none matched, has only misses, whatever tools
 * it got. Its tools count in the costs.
 */
public final class RunEvaluation {

  /** Why a call is a miss. Later releases may add constants. */
  public enum Cause {
    /** The selector left the tool out. */
    NOT_SELECTED,
    /** No tool of the list has the name. The model made it up, or the list lacks it. */
    NOT_IN_LIST,
    /** The selection fell back. */
    FALLBACK,
    /** No tool matched, so none was ruled out. */
    NO_MATCH
  }

  /** A run's first call of a tool that the selector did not pick. Immutable. */
  public static final class MissedCall {
    private final String run;
    private final int step;
    private final String tool;
    private final Cause cause;
    private final boolean sent;
    private final Optional<Fallback> fallback;
    private final String query;
    private final List<String> outrankedBy;

    MissedCall(
        RecordedRun run, RecordedRun.Step step, String tool, Cause cause, StepReplay.Sent sent) {
      this.run = run.id();
      this.step = step.number();
      this.tool = tool;
      this.cause = cause;
      this.sent = sent.has(tool);
      this.fallback = sent.selection().fallback();
      this.query = sent.query();
      this.outrankedBy = Miss.rankedBesides(step.firstCalls(), sent.selection());
    }

    /** Returns the {@linkplain RecordedRun#id() run's id}. */
    public String run() {
      return run;
    }

    /** Returns which of the model's messages in the run made the call, from 1. */
    public int step() {
      return step;
    }

    /** Returns the name that the model called. */
    public String tool() {
      return tool;
    }

    /** Returns the user's latest message before the call, or "" if the run shows none. */
    public String query() {
      return query;
    }

    /**
     * Returns the tools that were selected by rank, best first, without those that the step calls
     * for the first time. Empty after a fallback.
     */
    public List<String> outrankedBy() {
      return outrankedBy;
    }

    /** Returns why it is a miss. */
    public Cause cause() {
      return cause;
    }

    /** Returns whether the tool was sent all the same, by a fallback or for want of a match. */
    public boolean sent() {
      return sent;
    }

    /** Returns why the step's selection fell back, if it did. */
    public Optional<Fallback> fallback() {
      return fallback;
    }

    /** Describes the miss in one line, without the run's texts. */
    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "run %s, step %d, calls %s: %s",
          Excerpt.quoted(run),
          step,
          Excerpt.quoted(tool),
          cause + fallback.map(why -> ", " + why).orElse(""));
    }
  }

  /** One step's result. */
  record Step(
      int firstCalls,
      int tools,
      long tokens,
      Optional<Fallback.Reason> fallback,
      boolean noMatch) {}

  private final int runs;
  private final int scoredRuns;
  private final int tasks;
  private final int wholeRuns;
  private final List<Step> steps;
  private final List<MissedCall> misses;

  RunEvaluation(
      int runs,
      int scoredRuns,
      int tasks,
      int wholeRuns,
      List<Step> steps,
      List<MissedCall> misses) {
    this.tasks = tasks;
    this.runs = runs;
    this.scoredRuns = scoredRuns;
    this.wholeRuns = wholeRuns;
    this.steps = List.copyOf(steps);
    this.misses = List.copyOf(misses);
  }

  /** Returns how many runs were given. */
  public int runs() {
    return runs;
  }

  /** Returns how many of the runs call a tool: 1 or more. */
  public int scoredRuns() {
    return scoredRuns;
  }

  /** Returns how many steps were replayed: those that call some tool for the first time. */
  public int steps() {
    return steps.size();
  }

  /** Returns how many calls were the first of their tool in their run. */
  public int firstCalls() {
    return steps.stream().mapToInt(Step::firstCalls).sum();
  }

  /** Returns the share of all first calls whose tool was selected, from 0 to 1. */
  public double sentShare() {
    return (firstCalls() - misses.size()) / (double) firstCalls();
  }

  /** Returns the share of the scored runs that have no miss, from 0 to 1. */
  public double wholeShare() {
    return wholeRuns / (double) scoredRuns;
  }

  /**
   * Returns the lower end of a 95% interval for {@link #wholeShare()}, by Wilson's method. Variants
   * of a task count as one.
   */
  public double wholeShareFrom() {
    return wilson(-1);
  }

  /** Returns its upper end. */
  public double wholeShareTo() {
    return wilson(1);
  }

  private double wilson(int side) {
    double z = 1.96;
    double share = wholeShare();
    double spread = z * Math.sqrt(share * (1 - share) / tasks + z * z / (4.0 * tasks * tasks));
    return Math.max(
        0, Math.min(1, (share + z * z / (2 * tasks) + side * spread) / (1 + z * z / tasks)));
  }

  /** Returns the result of these and some other runs, which share no task with them. */
  public RunEvaluation and(RunEvaluation other) {
    return new RunEvaluation(
        runs + other.runs,
        scoredRuns + other.scoredRuns,
        tasks + other.tasks,
        wholeRuns + other.wholeRuns,
        Stream.concat(steps.stream(), other.steps.stream()).toList(),
        Stream.concat(misses.stream(), other.misses.stream()).toList());
  }

  /** Returns the mean number of tools of a step, with those that the run had already called. */
  public double meanTools() {
    return steps.stream().mapToInt(Step::tools).average().orElseThrow();
  }

  /** Returns the mean tokens of a step's tools, by {@link Tokens#count}. */
  public double meanTokens() {
    return steps.stream().mapToLong(Step::tokens).average().orElseThrow();
  }

  /** Returns how many steps fell back for each reason. Empty if none did. */
  public Map<Fallback.Reason, Integer> fallbacks() {
    Map<Fallback.Reason, Integer> counts = new EnumMap<>(Fallback.Reason.class);
    steps.forEach(
        step -> step.fallback().ifPresent(reason -> counts.merge(reason, 1, Integer::sum)));
    return Collections.unmodifiableMap(counts);
  }

  /** Returns how many steps got all tools because none matched. */
  public int noMatches() {
    return (int) steps.stream().filter(Step::noMatch).count();
  }

  /** Returns the misses, by run and step. */
  public List<MissedCall> misses() {
    return misses;
  }

  /** Gives the main figures in one line, without the runs' texts. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "RunEvaluation[runs=%d, sent=%.3f, whole=%.3f, tools=%.1f, misses=%d, fallbacks=%s, noMatches=%d]",
        runs,
        sentShare(),
        wholeShare(),
        meanTools(),
        misses.size(),
        fallbacks(),
        noMatches());
  }
}
