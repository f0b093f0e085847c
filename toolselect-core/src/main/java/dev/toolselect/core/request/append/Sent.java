package dev.toolselect.core.request.append;

import java.util.List;

/**
 * All that was added to a conversation up to one step.
 *
 * @param steps how many steps this covers
 * @param anchor the tool that is in view from the start, or ""
 * @param rebuilt whether some earlier request may have been sent with other additions
 * @param mixed whether the first request came with changes of the application's own
 */
record Sent(int steps, String anchor, List<Change> changes, boolean rebuilt, boolean mixed) {

  /** Returns this without the changes before a step. */
  Sent from(int step) {
    List<Change> rest = changes.stream().filter(change -> change.step() >= step).toList();
    return new Sent(steps, anchor, rest, rebuilt, mixed);
  }

  Sent asRebuilt() {
    return new Sent(steps, anchor, changes, true, mixed);
  }
}
