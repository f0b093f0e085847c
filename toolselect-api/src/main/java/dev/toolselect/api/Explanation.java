package dev.toolselect.api;

import java.util.List;
import java.util.OptionalDouble;

/**
 * Why a tool stands where it does in a ranking.
 *
 * @param rank its place among the admitted tools, from 1
 * @param probability that the model needs it; empty if no built-in ranker took part
 * @param reasons what moved it most, strongest first, in words that never hold the query
 * @see Selection#explain
 */
public record Explanation(int rank, OptionalDouble probability, List<String> reasons) {

  /** Copies the reasons. */
  public Explanation {
    Arguments.present(probability, "probability");
    reasons = Arguments.copy(reasons, "reasons");
  }
}
