package dev.toolselect.core.store;

import org.jspecify.annotations.Nullable;

/** What a record is stored under: a model id and a key, or the name of a state record. */
record RecordKey(boolean isState, String modelId, String name) {
  static RecordKey ofVector(String modelId, String key) {
    return new RecordKey(false, modelId, key);
  }

  static RecordKey ofState(String name) {
    return new RecordKey(true, "", name);
  }

  // Written by hand: a record's generated equals and hashCode use method handles, which are slow
  // until compiled, and most of a store's work is done just after the JVM has started.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RecordKey that
        && isState == that.isState
        && name.equals(that.name)
        && modelId.equals(that.modelId);
  }

  @Override
  public int hashCode() {
    return 31 * modelId.hashCode() + name.hashCode();
  }
}
