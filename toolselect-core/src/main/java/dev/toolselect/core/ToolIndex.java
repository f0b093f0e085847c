package dev.toolselect.core;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Indexer;
import java.util.Collection;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A selector's vectors. Tools that its patterns or risk limit exclude are never indexed, and with
 * no provider there is nothing to index. Safe from any thread, also while selections go on.
 */
public final class ToolIndex {

  /** Hears how far indexing has come, on the thread that asked for it. */
  @FunctionalInterface
  public interface Progress {
    /** Reports that {@code done} of {@code total} tools have a vector. */
    void update(int done, int total);
  }

  private final Admission admission;
  private final @Nullable Indexer indexer;

  ToolIndex(Admission admission, @Nullable Indexer indexer) {

    this.admission = admission;
    this.indexer = indexer;
  }

  /**
   * Brings the index in line with a list, embedding only what is new or changed.
   *
   * @throws dev.toolselect.api.SelectionException if the provider or the store fails, or the thread
   *     is interrupted; what was done until then is kept
   */
  public IndexReport sync(Collection<? extends ToolDefinition> tools) {
    return sync(tools, (done, total) -> {});
  }

  /** As {@link #sync(Collection)}, reporting progress while there is something to embed. */
  public IndexReport sync(Collection<? extends ToolDefinition> tools, Progress progress) {
    return run(tools, progress, false);
  }

  /**
   * Embeds every tool again, as is needed when a model has changed behind its id. Selections use
   * the old vectors until all the new ones are made and saved, and go on doing so if this fails.
   *
   * @throws dev.toolselect.api.SelectionException as {@link #sync(Collection)} does
   */
  public IndexReport regenerate(Collection<? extends ToolDefinition> tools) {
    return regenerate(tools, (done, total) -> {});
  }

  /** As {@link #regenerate(Collection)}, reporting progress. */
  public IndexReport regenerate(Collection<? extends ToolDefinition> tools, Progress progress) {
    return run(tools, progress, true);
  }

  /**
   * Compares the store, or with none the selector's memory, with a list. It changes nothing.
   *
   * @throws dev.toolselect.api.SelectionException if the store fails
   */
  public IndexStatus status(Collection<? extends ToolDefinition> tools) {
    AnalyzedList list = admission.admissible(tools).list();
    return indexer == null
        ? new IndexStatus(new Indexer.Status("", 0, 0, 0, 0, Optional.empty()), 0)
        : new IndexStatus(indexer.status(list), list.size());
  }

  /**
   * Removes this catalog's synced vectors of a model that is no longer in use. Those that no other
   * catalog uses are deleted from the store at once.
   *
   * @return how many vectors the catalog had of that model
   * @throws dev.toolselect.api.SelectionException if the store fails
   */
  public int dropModel(String modelId) {
    Checks.notBlank(modelId, "modelId");
    return indexer == null ? 0 : indexer.drop(modelId);
  }

  private IndexReport run(
      Collection<? extends ToolDefinition> tools, Progress progress, boolean regenerate) {
    Checks.present(progress, "progress");
    AnalyzedList list = admission.admissible(tools).list();
    if (indexer == null) {
      return new IndexReport(0, 0, 0, Optional.empty());
    }
    IntConsumer done = count -> progress.update(count, list.size());
    Indexer.Synced result = regenerate ? indexer.regenerate(list, done) : indexer.sync(list, done);
    int reused = list.size() - result.embedded();
    return new IndexReport(result.embedded(), reused, result.removed(), result.previousModel());
  }
}
