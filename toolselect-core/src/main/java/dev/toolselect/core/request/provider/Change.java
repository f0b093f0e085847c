package dev.toolselect.core.request.provider;

import java.util.List;

/** What is added and removed before one of the model's turns. */
record Change(List<String> added, List<String> removed) {

  boolean isEmpty() {
    return added.isEmpty() && removed.isEmpty();
  }

  String hash() {
    return StepKeys.of(List.of(added.toString(), removed.toString()));
  }
}
