package dev.toolselect.core;

import dev.toolselect.core.index.Indexer;
import java.time.Instant;
import java.util.Optional;

/** The state of an index, beside a tool list. Immutable. */
public final class IndexStatus {
  private final Indexer.Status status;
  private final int tools;

  IndexStatus(Indexer.Status status, int tools) {
    this.status = status;
    this.tools = tools;
  }

  /** Returns the provider's model id, or "" if there is no provider. */
  public String modelId() {
    return status.modelId();
  }

  /** Returns the length of the vectors, or 0 if there are none. */
  public int dimensions() {
    return status.dimensions();
  }

  /** Returns how many of the tools have a vector of their present text. */
  public int indexed() {
    return tools - status.stale();
  }

  /** Returns how many of the tools are new or changed, and so have none. */
  public int stale() {
    return status.stale();
  }

  /** Returns how many of the model's vectors are in no synced catalog, and will expire. */
  public int retired() {
    return status.retired();
  }

  /** Returns when a sync or a regeneration last changed this catalog, if one has. */
  public Optional<Instant> updated() {
    return status.changed() == 0
        ? Optional.empty()
        : Optional.of(Instant.ofEpochMilli(status.changed()));
  }

  /** Returns the model that the catalog was synced with, if it never was with the present one. */
  public Optional<String> previousModelId() {
    return status.previousModel();
  }

  @Override
  public String toString() {
    return "IndexStatus[%s, %s dimensions, indexed=%s, stale=%s, retired=%s]"
        .formatted(modelId(), dimensions(), indexed(), stale(), retired());
  }
}
