package dev.toolselect.core;

import dev.toolselect.core.index.CatalogManifest;
import java.time.Instant;
import java.util.Optional;

/** The state of an index, beside a tool list. Immutable. */
public final class IndexStatus {
  private final String modelId;
  private final int indexed;
  private final int stale;
  private final CatalogManifest.Summary entry;
  private final int dimensions;

  IndexStatus(
      String modelId, int dimensions, int indexed, int stale, CatalogManifest.Summary entry) {
    this.modelId = modelId;
    this.dimensions = dimensions;
    this.indexed = indexed;
    this.stale = stale;
    this.entry = entry;
  }

  /** Returns the provider's model id, or "" if there is no provider. */
  public String modelId() {
    return modelId;
  }

  /** Returns the length of the vectors, or 0 if there are none. */
  public int dimensions() {
    return dimensions;
  }

  /** Returns how many of the tools have a vector of their present text. */
  public int indexed() {
    return indexed;
  }

  /** Returns how many of the tools are new or changed, and so have none. */
  public int stale() {
    return stale;
  }

  /** Returns how many of the model's vectors are in no synced catalog, and will expire. */
  public int retired() {
    return entry.retired();
  }

  /** Returns when a sync or a regeneration last changed this catalog, if one has. */
  public Optional<Instant> updated() {
    return entry.changed() == 0
        ? Optional.empty()
        : Optional.of(Instant.ofEpochMilli(entry.changed()));
  }

  /** Returns the model that the catalog was synced with, if it never was with the present one. */
  public Optional<String> previousModelId() {
    return entry.otherModel();
  }

  @Override
  public String toString() {
    return "IndexStatus[%s, %s dimensions, indexed=%s, stale=%s, retired=%s]"
        .formatted(modelId, dimensions, indexed, stale, retired());
  }
}
