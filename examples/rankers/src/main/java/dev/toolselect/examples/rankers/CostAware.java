package dev.toolselect.examples.rankers;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.Rankers;

/** Of tools that match about as well, prefers those that work and that the caller can afford. */
public final class CostAware {
  /** The request's attribute that holds the cents that a call should cost. */
  public static final String BUDGET = "budgetCents";

  /** An application's own tool type, which a ranker gets back as it was passed. */
  public record MeteredTool(String name, String description, int cents, double successRate)
      implements ToolDefinition {}

  private CostAware() {}

  /** Returns a ranker that weighs another's scores by success rate and by cost. */
  public static Ranker of(Ranker relevance) {
    return context -> {
      double budget =
          context.attributes().get(BUDGET) instanceof Number cents
              ? cents.doubleValue()
              : Double.POSITIVE_INFINITY;
      return Rankers.boost(relevance, tool -> worth(tool, budget)).score(context);
    };
  }

  private static double worth(ToolDefinition tool, double budget) {
    if (tool instanceof MeteredTool metered) {
      return metered.successRate() * (metered.cents() <= budget ? 1 : budget / metered.cents());
    }
    return 1;
  }
}
