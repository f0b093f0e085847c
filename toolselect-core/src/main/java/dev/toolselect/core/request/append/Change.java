package dev.toolselect.core.request.append;

import java.util.List;
import java.util.Set;

/**
 * What is added and removed before one of the model's turns.
 *
 * @param step counts the model's turns from 0
 */
public record Change(int step, List<String> added, List<String> removed) {

  boolean isEmpty() {
    return added.isEmpty() && removed.isEmpty();
  }

  /** Updates the tools in view, which are in the order in which they came. */
  void applyTo(Set<String> view) {
    removed.forEach(view::remove);
    view.addAll(added);
  }
}
