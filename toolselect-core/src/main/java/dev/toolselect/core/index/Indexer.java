package dev.toolselect.core.index;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Failures;
import dev.toolselect.core.guard.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sees to it that tools have vectors. A store that fails costs a selection time, not its answer.
 */
public final class Indexer {

  /** What a selection does about tools that have no vector. */
  public enum Mode {
    EMBED_AND_WAIT,
    EMBED_LATER,
    LOAD_ONLY
  }

  /** The store's record of what was indexed before. */
  public interface Records {
    /** Returns that model, if it is known and they were never indexed with this one. */
    Optional<String> otherModel(String modelId, Deadline deadline);

    /** Hears that tools are about to be embedded, and reports a change of model. */
    void aboutToEmbed(String modelId);

    /** Hears which vectors a selection has saved, and which others it uses. */
    void usedBySelection(String modelId, List<AnalyzedTool> saved, List<AnalyzedTool> used);
  }

  /** A second round is needed only when another thread gave up its share of the work. */
  private static final int MAX_ROUNDS = 3;

  private final Embedder embedder;
  private final EmbeddingCache embeddings = new EmbeddingCache();
  private final IndexingJobs jobs = new IndexingJobs(embeddings);
  private final VectorLoader loader;
  private final boolean hasStore;
  private final Mode mode;
  private final Records records;
  private final @Nullable StoreAccess searchedStore;

  /** Selections that only load have jobs of their own, or they would wait for a whole sync. */
  private final IndexingJobs selectionJobs;

  private volatile @Nullable Fallback lastFailure;

  public Indexer(
      Embedder embedder,
      @Nullable StoreAccess store,
      boolean searchInStore,
      Mode mode,
      Records records) {
    this.embedder = embedder;
    this.hasStore = store != null;
    this.mode = mode;
    this.records = records;
    this.searchedStore = searchInStore ? store : null;
    this.selectionJobs = mode == Mode.LOAD_ONLY ? new IndexingJobs(embeddings) : jobs;
    this.loader = new VectorLoader(embedder, embeddings, store);
  }

  public Embedder embedder() {
    return embedder;
  }

  /** Returns the store, if it is to work out the cosines. */
  @Nullable StoreAccess searchedStore() {
    return searchedStore;
  }

  public VectorLoader loader() {
    return loader;
  }

  /** Returns the list's vectors: all of them, or with {@link Mode#LOAD_ONLY} at least one. */
  ListVectors table(AnalyzedList list, String modelId, Deadline deadline) {
    ListVectors table = embeddings.table(list, modelId);
    if (!table.missing().isEmpty()) {
      table = partialTable(list, list.tools(), modelId, deadline);
      if (table.missing().cardinality() == list.size()) {
        throw emptyIndex(list, modelId, deadline);
      }
    }
    return table;
  }

  /** Returns the list's vectors that are in memory, after seeing to those of some of its tools. */
  ListVectors partialTable(
      AnalyzedList list, List<AnalyzedTool> some, String modelId, Deadline deadline) {
    List<AnalyzedTool> lacking = embeddings.lacking(some, modelId);
    if (mode == Mode.LOAD_ONLY) {
      if (hasStore && !lacking.isEmpty()) {
        index(lacking, list, modelId, deadline);
      }
      return embeddings.table(list, modelId);
    }
    for (int round = 0; !lacking.isEmpty(); round++) {
      if (round == MAX_ROUNDS) {
        throw IndexingJobs.notReady();
      }
      lacking = index(lacking, list, modelId, deadline);
    }
    return embeddings.table(list, modelId);
  }

  SelectionException emptyIndex(AnalyzedList list, String modelId, Deadline deadline) {
    Optional<String> other =
        list.tools().stream()
            .map(AnalyzedTool::embedding)
            .filter(Objects::nonNull)
            .map(Embedding::modelId)
            .findFirst()
            .or(() -> records.otherModel(modelId, deadline));
    return other.isPresent()
        ? Failures.of(
            Fallback.Reason.MODEL_MISMATCH,
            "the tools are indexed for %s, but the provider is now %s; call index().sync(tools)"
                .formatted(other.get(), modelId))
        : Failures.of(
            Fallback.Reason.EMPTY_INDEX,
            "none of the tools is indexed for " + modelId + "; call index().sync(tools)");
  }

  /**
   * Embeds and saves, on this thread, the tools that have no vector, and returns their number.
   *
   * @param progress hears how many of all the tools have a vector
   */
  public int embedHere(String modelId, List<AnalyzedTool> tools, IntConsumer progress) {
    int embedded = 0;
    List<AnalyzedTool> lacking = embeddings.lacking(tools, modelId);
    while (!lacking.isEmpty()) {
      records.aboutToEmbed(modelId);
      int[] ready = {tools.size() - lacking.size()};
      progress.accept(ready[0]);
      IndexingJobs.Claim claim = jobs.claim(modelId, lacking, true);
      IndexingJobs.Job own = claim.own();
      if (own != null) {
        embedded += own.size();
        Fallback failure = own.run(claimed -> embedAndSave(modelId, claimed, ready, progress));
        if (failure != null) {
          throw new SelectionException(failure);
        }
      }
      claim.all().forEach(job -> job.await(Deadline.NONE));
      lacking = embeddings.lacking(lacking, modelId);
      // Some tools get their vector from a twin with the same text, or from another thread's job.
      if (lacking.isEmpty() && ready[0] < tools.size()) {
        progress.accept(tools.size());
      }
    }
    return embedded;
  }

  private void embedAndSave(
      String modelId, List<AnalyzedTool> tools, int[] ready, IntConsumer progress) {
    loader.embed(
        modelId,
        tools,
        (batch, vectors) -> {
          loader.remember(modelId, batch, vectors); // Where they stay even if the store then fails.
          loader.save(modelId, batch, vectors);
          ready[0] += batch.size();
          progress.accept(ready[0]);
        });
  }

  /** Starts or joins the jobs for these tools, and returns those still without a vector. */
  private List<AnalyzedTool> index(
      List<AnalyzedTool> tools, AnalyzedList list, String modelId, Deadline deadline) {
    boolean waits = mode != Mode.EMBED_LATER;
    Fallback earlier = lastFailure;
    IndexingJobs.Claim claim = selectionJobs.claim(modelId, tools, waits && !deadline.isSet());
    IndexingJobs.Job own = claim.own();
    if (own != null) {
      // On its own thread, so that the work outlives a caller that stops waiting.
      Workers.start(() -> lastFailure = own.run(claimed -> fill(claimed, list, modelId)));
    }
    if (!waits && !claim.all().isEmpty()) {
      throw earlier == null ? IndexingJobs.notReady() : new SelectionException(earlier);
    }
    try {
      claim.all().forEach(job -> job.await(deadline));
    } catch (SelectionException e) {
      // What is left of the job may be only saving, or other callers' tools.
      if (!embeddings.lacking(tools, modelId).isEmpty()) {
        throw e;
      }
    }
    return embeddings.lacking(tools, modelId);
  }

  private void fill(List<AnalyzedTool> tools, AnalyzedList list, String modelId) {
    if (mode == Mode.LOAD_ONLY) {
      loader.load(modelId, tools);
      return;
    }
    List<AnalyzedTool> absent = tools;
    // The store logs its own failures, and the next sync saves what it lacks.
    boolean[] saving = {true};
    try {
      absent = loader.load(modelId, tools);
      if (!absent.isEmpty()) {
        records.aboutToEmbed(modelId);
      }
    } catch (SelectionException e) {
      saving[0] = e.reason() != Fallback.Reason.TIMED_OUT;
    }
    List<AnalyzedTool> saved = new ArrayList<>();
    try {
      loader.embed(
          modelId,
          absent,
          (batch, vectors) -> {
            loader.remember(modelId, batch, vectors);
            saving[0] = saving[0] && save(modelId, batch, vectors, saved);
          });
    } finally {
      if (hasStore && saving[0] && (absent.size() < tools.size() || !saved.isEmpty())) {
        records.usedBySelection(modelId, saved, list.tools());
      }
    }
  }

  /** Returns whether to go on saving: a store that hangs is waited for once a job. */
  private boolean save(
      String modelId, List<AnalyzedTool> batch, List<float[]> vectors, List<AnalyzedTool> saved) {
    try {
      loader.save(modelId, batch, vectors);
      saved.addAll(batch);
      return true;
    } catch (SelectionException e) {
      return e.reason() != Fallback.Reason.TIMED_OUT;
    }
  }
}
