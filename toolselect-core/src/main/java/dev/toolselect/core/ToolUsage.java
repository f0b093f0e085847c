package dev.toolselect.core;

import dev.toolselect.api.Message;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Backlog;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.rank.Learning;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Teaches a selector from real use. Queries like one that a tool served rank it higher, tools that
 * serve the same query bring each other, and a tool that keeps failing sinks until it works again
 * or some hours pass.
 *
 * <p>Only counts and sums of vectors are kept, never a query's text. Safe from any thread.
 *
 * <ul>
 *   <li>A tool served a query: Its vector moves towards that query, and away from the average
 *       query, so that tools that were never used stay findable. Past 30 queries, the older ones
 *       fade. Needs a provider.
 *   <li>Several tools served the same query within ten minutes: A good match lifts the others, by
 *       how often they go together. They compete within {@code topK}.
 *   <li>A run was {@linkplain #learn taught}, or an integration has seen it: Each tool has served
 *       its request as above. The ranker also weighs how often a tool is used, with which others,
 *       and after which. Those counts are halved after each thousand runs.
 *   <li>A tool failed: One failure hardly counts; a run of them sinks it. Each success halves the
 *       penalty, and so does each hour.
 * </ul>
 *
 * <p>Memory is one vector, 32 companions and 32 successors for each of at most {@code cachedTools}
 * tools; the longest unused are forgotten. After a change of model the counts stay and the vectors
 * start again.
 */
public final class ToolUsage {
  private final Learning learning;
  private final Teacher teacher;
  private final Backlog backlog;

  /** A conversation to learn from. {@code RunReader} reads them from files. */
  public interface Run {
    /**
     * Returns its name. Runs with the same messages are one run, unless their ids differ and are
     * not numbers.
     */
    String id();

    /** Returns a text that all variants of its task share, so that they are held out together. */
    String task();

    /** Returns its messages, oldest first, with every call. */
    List<Message> messages();
  }

  ToolUsage(Teacher teacher, Backlog backlog) {
    this.learning = teacher.learning();
    this.teacher = teacher;
    this.backlog = backlog;
  }

  /**
   * Teaches recorded runs, calibrates {@code targetRecall} on the latest 1,000 of them, and writes
   * the result to the selector's store. A run that is among the last 100,000 that were taught is
   * skipped.
   *
   * @param tools those that the runs were offered
   * @param runs oldest first
   * @throws dev.toolselect.api.SelectionException if the provider or the store fails
   */
  public Report learn(Collection<? extends ToolDefinition> tools, List<? extends Run> runs) {
    return learn(tools, runs, (done, total) -> {});
  }

  /**
   * As {@link #learn(Collection, List)}.
   *
   * @param progress hears how much is done, and of how much
   */
  public Report learn(
      Collection<? extends ToolDefinition> tools,
      List<? extends Run> runs,
      BiConsumer<Integer, Integer> progress) {
    return teacher.teach(
        Checks.present(tools, "tools"),
        List.copyOf(Checks.present(runs, "runs")),
        Checks.present(progress, "progress"));
  }

  /**
   * Returns how many of these runs have been taught. Recall measured on taught runs is too high.
   *
   * @throws dev.toolselect.api.SelectionException if the store fails
   */
  public long taughtAmong(List<? extends Run> runs) {
    return teacher.taughtAmong(Checks.present(runs, "runs"));
  }

  /**
   * Reports that a tool served a query. This embeds the query unless it was selected for lately; if
   * that fails, the call is only counted.
   *
   * @param toolName the tool's name, which is stored as it is
   * @param query the request that the tool served, rather than a reply such as "yes"
   */
  public void succeeded(String toolName, String query) {
    learning.report(Checks.present(query, "query"), Checks.notBlank(toolName, "toolName"), true);
  }

  /** Reports that a call of a tool failed. */
  public void failed(String toolName) {
    learning.report("", Checks.notBlank(toolName, "toolName"), false);
  }

  /** Returns the counts of each reported tool, by name. */
  public Map<String, Counts> counts() {
    backlog.await();
    return Collections.unmodifiableMap(learning.counts(Counts::new));
  }

  /** Forgets everything. */
  public void reset() {
    backlog.await();
    learning.reset();
  }

  /** Forgets one tool's queries, failures and companions. */
  public void reset(String toolName) {
    learning.reset(Checks.present(toolName, "toolName"));
  }

  /**
   * Writes the reports so far to the selector's store, if it has one, and reads those of other
   * instances. That happens by itself two seconds after a report; call this before exiting.
   *
   * @throws dev.toolselect.api.SelectionException if the store fails; the reports are kept
   */
  public void flush() {
    backlog.await();
    learning.flush();
  }

  /** How often one tool was reported. Immutable. */
  public static final class Counts {
    private final long calls;
    private final long failures;

    private Counts(long calls, long failures) {
      this.calls = calls;
      this.failures = failures;
    }

    /** Returns the number of reports, failures included. */
    public long calls() {
      return calls;
    }

    /** Returns the number of failures. */
    public long failures() {
      return failures;
    }

    @Override
    public String toString() {
      return calls + " calls, " + failures + " failed";
    }
  }

  /**
   * What came of {@link ToolUsage#learn}.
   *
   * @param taught how many runs were new, and were taught
   * @param known how many had been taught before
   * @param withoutCalls how many call no admitted tool
   * @param unknownTools the names that were called and that no tool has, sorted
   * @param calibratedTasks how many different tasks the calibration now rests on, with those of
   *     earlier teaching
   */
  public record Report(
      int taught, int known, int withoutCalls, List<String> unknownTools, int calibratedTasks) {

    /** Copies the list. */
    public Report {
      unknownTools = List.copyOf(unknownTools);
    }

    /**
     * Returns how many tasks it takes to calibrate a {@code targetRecall}: 19 for 0.95, and 99 for
     * 0.99.
     *
     * @param share the target, below 1
     */
    public static int tasksFor(double share) {
      return Learning.tasksFor(share);
    }
  }
}
