package dev.toolselect.core;

/**
 * A live run's first call of a tool, as a {@linkplain ToolSelectors.Builder#callListener listener}
 * hears of it. Counting the calls that open a run and those that break one gives the share of whole
 * runs.
 *
 * @param conversation its id, or ""
 * @param tool the tool's name
 * @param sent whether the model had the tool without searching for it; in shadow, whether it would
 *     have had it
 * @param opensRun whether the run had called no tool before
 * @param breaksRun whether this is the run's first call of a tool that was not sent
 */
public record FirstCall(
    String conversation, String tool, boolean sent, boolean opensRun, boolean breaksRun) {}
