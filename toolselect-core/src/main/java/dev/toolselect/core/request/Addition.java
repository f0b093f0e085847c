package dev.toolselect.core.request;

import java.util.List;

/**
 * The tools that were added before one of the model's turns. Conversations with the same messages
 * share a step's key, so a step may have several additions.
 *
 * @param parent the {@link #id} of the addition of the step before; "" at the first
 * @param scope a hash of the tools that could be added
 * @param own a hash of the changes that the request itself had at this step
 * @param anchor the tool that is in view from the start
 * @param removed the tools that were taken out of view; only records of version 1 have any
 * @param rebuiltAt the latest step whose request may have had another history than the one before
 *     it; 0 if none
 * @param waiting for a step that fell back or forced a tool, how many conversations got it and have
 *     not gone on yet; {@link #USUAL} for any other
 */
record Addition(
    String parent,
    String scope,
    String own,
    String anchor,
    List<String> added,
    List<String> removed,
    int rebuiltAt,
    int waiting) {

  static final int USUAL = -1;

  /** Returns a hash of all that was added up to here. */
  String id() {
    return StepKeys.of(List.of(parent, anchor, added.toString(), removed.toString()));
  }

  boolean isUsual() {
    return waiting == USUAL;
  }

  /**
   * Returns whether the two are duplicates. Usual additions with the same parent, scope and own
   * changes are duplicates whatever they add, so later conversations reuse the first one.
   */
  boolean standsFor(Addition other) {
    return parent.equals(other.parent)
        && scope.equals(other.scope)
        && own.equals(other.own)
        && ((isUsual() && other.isUsual()) || id().equals(other.id()));
  }

  /** Merges a duplicate. The waiting count rises if the duplicate is waiting, and else falls. */
  Addition with(Addition other) {
    int count =
        isUsual() || other.isUsual() ? USUAL : Math.max(0, waiting + (other.waiting > 0 ? 1 : -1));
    return new Addition(
        parent, scope, own, anchor, added, removed, Math.max(rebuiltAt, other.rebuiltAt), count);
  }

  /** Returns a copy that, when it is merged, counts one conversation as no longer waiting. */
  Addition answered() {
    return new Addition(parent, scope, own, anchor, added, removed, rebuiltAt, 0);
  }
}
