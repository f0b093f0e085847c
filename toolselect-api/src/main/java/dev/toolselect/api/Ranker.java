package dev.toolselect.api;

/**
 * Scores tools against a query.
 *
 * <p><b>Scores.</b> Higher is better, on any scale. {@link Float#NEGATIVE_INFINITY} says that a
 * tool does not match at all; NaN and positive infinity are faults. A tool's score must not depend
 * on its position in the list. The selector breaks ties by name, and owns the returned array.
 *
 * <p><b>Failure.</b> Throw any unchecked exception, and let those of the context pass. The selector
 * then falls back.
 *
 * <p><b>Threads.</b> Calls come from many threads at once, each with its own context.
 */
@FunctionalInterface
public interface Ranker {

  /** Returns one score for each of {@link RankingContext#tools()}, in that order. */
  float[] score(RankingContext context);

  /** Returns whether it cannot work without a provider, so that a selector with none is refused. */
  default boolean needsEmbeddings() {
    return false;
  }

  /**
   * Returns whether the ranker never blocks, except in calls of its context. A selector with a
   * deadline then calls it on the selecting thread, and not on a worker.
   */
  default boolean isLocal() {
    return false;
  }

  /**
   * Returns whether good matches should lift their prerequisites, where the selector's builder does
   * not say. By default a ranker's order is left as it is.
   */
  default boolean inferPrerequisites() {
    return false;
  }
}
