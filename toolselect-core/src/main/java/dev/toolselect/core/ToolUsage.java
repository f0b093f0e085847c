package dev.toolselect.core;

import dev.toolselect.core.rank.Learning;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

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
 *   <li>A tool failed: One failure hardly counts; a run of them sinks it. Each success halves the
 *       penalty, and so does each hour.
 * </ul>
 *
 * <p>Memory is one vector and eight companions for each of at most {@code cachedTools} tools; the
 * longest unused are forgotten. After a change of model the counts stay and the vectors start
 * again.
 */
public final class ToolUsage {
  private final Learning learning;

  ToolUsage(Learning learning) {
    this.learning = learning;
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
    Map<String, Counts> counts = new TreeMap<>();
    learning.tools().forEach((name, e) -> counts.put(name, new Counts(e.calls(), e.failures())));
    return Collections.unmodifiableMap(counts);
  }

  /** Forgets everything. */
  public void reset() {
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
}
