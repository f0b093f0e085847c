package dev.toolselect.core.eval;

import dev.toolselect.core.Conversation;
import dev.toolselect.core.request.RequestFilter;
import java.util.Locale;

/**
 * What recorded runs cost with one way of delivering tools, from {@link RunEvaluator#bills}.
 * Immutable.
 */
public final class Bill {

  /** A way of delivering tools. Later releases may add constants. */
  public enum Delivery {
    /** No filter. */
    ALL_TOOLS,
    /** {@link RequestFilter.Mode#REMOVE}, to a model that does not bind its thinking. */
    REMOVE,
    /** {@link RequestFilter.Mode#APPEND}, to a model that does. */
    APPEND,
    /**
     * The default of a {@link Conversation} and of the frameworks' adapters, to a model that binds
     * its thinking.
     */
    FIXED_LIST,
    /** {@link RequestFilter.Mode#DEFER_LOADING}, to such a model. */
    DEFER_LOADING
  }

  private final Delivery delivery;
  private final Tally tally;
  private final Prices prices;

  Bill(Delivery delivery, Tally tally, Prices prices) {
    this.delivery = delivery;
    this.tally = tally;
    this.prices = prices;
  }

  /** Returns how the tools were delivered. */
  public Delivery delivery() {
    return delivery;
  }

  /** Returns the input cost of all accepted requests, in uncached o200k tokens. */
  public double cost() {
    return tally.usage().cost(prices.cacheRead(), prices.cacheWrite());
  }

  /**
   * Returns how many requests were sent: one for each of the model's turns, and one for each
   * search.
   */
  public int requests() {
    return tally.requests();
  }

  /** Returns how often the model had to search for a tool that it could not see. */
  public int searches() {
    return tally.searches();
  }

  /** Returns how many different tools the runs call, summed over the runs. */
  public int firstCalls() {
    return tally.firstCalls();
  }

  /** Returns how many of the requests the provider rejected. */
  public int rejected() {
    return tally.rejected();
  }

  /** Returns the mean number of tools that the model could call, over the accepted requests. */
  public double meanTools() {
    return tally.meanTools();
  }

  /** Returns the share of first calls whose tool was in view, also by a fallback: 0 to 1. */
  public double inViewShare() {
    return tally.inViewShare();
  }

  /** Returns the share of the runs that call a tool in which every one was in view, from 0 to 1. */
  public double wholeShare() {
    return tally.wholeShare();
  }

  /** Gives the figures in one line. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "Bill[%s, cost=%.0f, tools=%.1f, inView=%.3f, whole=%.3f, searches=%d, rejected=%d of %d]",
        delivery,
        cost(),
        meanTools(),
        inViewShare(),
        wholeShare(),
        searches(),
        rejected(),
        requests());
  }
}
