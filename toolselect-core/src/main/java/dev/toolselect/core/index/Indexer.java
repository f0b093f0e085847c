package dev.toolselect.core.index;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.guard.Workers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Sees to it that tools have vectors. A store that fails costs a selection time, not its answer.
 */
public final class Indexer {

  /** What a sync or a regeneration did. */
  public record Synced(int embedded, int removed, Optional<String> previousModel) {}

  /**
   * How the index stands beside a list.
   *
   * @param stale how many of the tools have no vector
   * @param changed when a sync last changed the catalog, in epoch milliseconds; 0 if none has
   */
  public record Status(
      String modelId,
      int dimensions,
      int stale,
      int retired,
      long changed,
      Optional<String> previousModel) {}

  /** A second round is needed only when another thread gave up its share of the work. */
  private static final int MAX_ROUNDS = 3;

  private final Embedder embedder;
  private final ToolVectors vectors;
  private final IndexingJobs jobs;
  private final CatalogManifest manifest;
  private final boolean hasStore;
  private final @Nullable StoreAccess searchedStore;
  private final boolean embeds;
  private final boolean waits;

  /** Selections that only load have jobs of their own, or they would wait for a whole sync. */
  private final IndexingJobs selectionJobs;

  private volatile @Nullable Fallback lastFailure;

  /** Keeps the vectors of the synced list in memory, whatever else the selector sees. */
  @SuppressWarnings("unused")
  private volatile @Nullable AnalyzedList synced;

  /**
   * Creates a selector's indexer.
   *
   * @param retention how long the store keeps a vector that the catalog has given up
   * @param embeds whether a selection has the tools embedded that it finds no vector for
   * @param waits whether it waits for those vectors
   */
  public Indexer(
      EmbeddingProvider provider,
      Duration patience,
      int cachedQueries,
      @Nullable StoreAccess store,
      boolean searchInStore,
      String catalog,
      Duration retention,
      boolean embeds,
      boolean waits) {
    embedder = new Embedder(provider, patience, cachedQueries);
    this.embeds = embeds;
    this.waits = waits;
    hasStore = store != null;
    searchedStore = searchInStore ? store : null;
    vectors = new ToolVectors(embedder, store);
    jobs = new IndexingJobs(vectors);
    selectionJobs = embeds ? jobs : new IndexingJobs(vectors);
    // With no store, there is nothing that an older instance could still need.
    manifest =
        new CatalogManifest(
            store, catalog, hasStore ? retention : Duration.ZERO, System::currentTimeMillis);
  }

  Embedder embedder() {
    return embedder;
  }

  /** A text's unit vector, which nobody may change, and the model that made it. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Query(String modelId, float[] vector) {}

  /** Embeds a text that is given in parts, unless its vector is in the cache. */
  public Query embed(List<String> parts, Deadline deadline) {
    String modelId = embedder.modelId();
    return new Query(
        modelId,
        embedder
            .queries(List.of(new Embedder.Query(modelId, parts, false)), deadline)
            .get(0)
            .get(0));
  }

  /** Returns the store, if it is to work out the cosines. */
  @Nullable StoreAccess searchedStore() {
    return searchedStore;
  }

  /** Returns the list's vectors: all of them, or with manual indexing at least one. */
  ListVectors table(AnalyzedList list, String modelId, Deadline deadline) {
    ListVectors table = vectors.table(list, modelId);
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
    List<AnalyzedTool> lacking = vectors.lacking(some, modelId);
    if (!embeds) {
      if (hasStore && !lacking.isEmpty()) {
        index(lacking, list, modelId, deadline);
      }
      return vectors.table(list, modelId);
    }
    for (int round = 0; !lacking.isEmpty(); round++) {
      if (round == MAX_ROUNDS) {
        throw IndexingJobs.notReady();
      }
      lacking = index(lacking, list, modelId, deadline);
    }
    return vectors.table(list, modelId);
  }

  SelectionException emptyIndex(AnalyzedList list, String modelId, Deadline deadline) {
    Optional<String> other =
        list.tools().stream()
            .map(AnalyzedTool::embedding)
            .filter(Objects::nonNull)
            .map(Embedding::modelId)
            .findFirst()
            .or(() -> manifest.otherModel(modelId, deadline));
    return other.isPresent()
        ? new SelectionException(
            Fallback.Reason.MODEL_MISMATCH,
            "the tools are indexed for %s, but the provider is now %s; call index().sync(tools)"
                .formatted(other.get(), modelId))
        : new SelectionException(
            Fallback.Reason.EMPTY_INDEX,
            "none of the tools is indexed for " + modelId + "; call index().sync(tools)");
  }

  /**
   * Gives every tool a vector, here and in the store. Unlike a selection, it fails when the store
   * does.
   */
  public Synced sync(AnalyzedList list, IntConsumer progress) {
    String modelId = embedder.modelId();
    Optional<String> previous = manifest.summary(modelId).otherModel();
    vectors.saveKnown(modelId, vectors.load(modelId, list.tools()));
    return record(list, modelId, embedHere(modelId, list.tools(), progress), previous);
  }

  /** Embeds every tool again. Nothing is replaced until all have their new vector. */
  public Synced regenerate(AnalyzedList list, IntConsumer progress) {
    String modelId = embedder.modelId();
    Optional<String> previous = manifest.summary(modelId).otherModel();
    List<float[]> fresh = new ArrayList<>();
    progress.accept(0);
    vectors.embed(
        modelId,
        list.tools(),
        (batch, made) -> {
          fresh.addAll(made);
          progress.accept(fresh.size());
        });
    vectors.replace(modelId, list.tools(), fresh);
    return record(list, modelId, list.size(), previous);
  }

  private Synced record(
      AnalyzedList list, String modelId, int embedded, Optional<String> previous) {
    synced = list;
    Set<String> keys = list.tools().stream().map(AnalyzedTool::key).collect(Collectors.toSet());
    int dimensions = keys.isEmpty() ? 0 : embedder.dimensions();
    return new Synced(embedded, manifest.record(modelId, dimensions, keys, embedded > 0), previous);
  }

  /** Compares the store, or with none this process's memory, with a list. */
  public Status status(AnalyzedList list) {
    String modelId = embedder.modelId();
    CatalogManifest.Summary entry = manifest.summary(modelId);
    int stale = vectors.absent(modelId, list.tools()).size();
    int dimensions = stale < list.size() ? embedder.dimensions() : entry.dimensions();
    return new Status(
        modelId, dimensions, stale, entry.retired(), entry.changed(), entry.otherModel());
  }

  /** Gives up the catalog's vectors of a model, and says how many it had. */
  public int drop(String modelId) {
    return manifest.drop(modelId);
  }

  /**
   * Embeds and saves, on this thread, the tools that have no vector, and returns their number.
   *
   * @param progress hears how many of all the tools have a vector
   */
  private int embedHere(String modelId, List<AnalyzedTool> tools, IntConsumer progress) {
    int embedded = 0;
    List<AnalyzedTool> lacking = vectors.lacking(tools, modelId);
    while (!lacking.isEmpty()) {
      manifest.aboutToEmbed(modelId);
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
      lacking = vectors.lacking(lacking, modelId);
      // A tool may get its vector from another tool with the same text, or another thread's job.
      if (lacking.isEmpty() && ready[0] < tools.size()) {
        progress.accept(tools.size());
      }
    }
    return embedded;
  }

  private void embedAndSave(
      String modelId, List<AnalyzedTool> tools, int[] ready, IntConsumer progress) {
    vectors.embed(
        modelId,
        tools,
        (batch, made) -> {
          vectors.remember(modelId, batch, made); // Memory keeps them even if saving fails.
          vectors.save(modelId, batch, made);
          ready[0] += batch.size();
          progress.accept(ready[0]);
        });
  }

  /** Starts or joins the jobs for these tools, and returns those still without a vector. */
  private List<AnalyzedTool> index(
      List<AnalyzedTool> tools, AnalyzedList list, String modelId, Deadline deadline) {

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
      if (!vectors.lacking(tools, modelId).isEmpty()) {
        throw e;
      }
    }
    return vectors.lacking(tools, modelId);
  }

  private void fill(List<AnalyzedTool> tools, AnalyzedList list, String modelId) {
    if (!embeds) {
      vectors.load(modelId, tools);
      return;
    }
    List<AnalyzedTool> absent = tools;
    // The store logs its own failures, and the next sync saves what it lacks.
    boolean[] saving = {true};
    try {
      absent = vectors.load(modelId, tools);
      if (!absent.isEmpty()) {
        manifest.aboutToEmbed(modelId);
      }
    } catch (SelectionException e) {
      saving[0] = e.reason() != Fallback.Reason.TIMED_OUT;
    }
    List<AnalyzedTool> saved = new ArrayList<>();
    try {
      vectors.embed(
          modelId,
          absent,
          (batch, made) -> {
            vectors.remember(modelId, batch, made);
            saving[0] = saving[0] && save(modelId, batch, made, saved);
          });
    } finally {
      if (hasStore && saving[0] && (absent.size() < tools.size() || !saved.isEmpty())) {
        manifest.usedBySelection(modelId, saved, list.tools());
      }
    }
  }

  /** Returns whether to go on saving: a store that hangs is waited for once a job. */
  private boolean save(
      String modelId, List<AnalyzedTool> batch, List<float[]> made, List<AnalyzedTool> saved) {
    try {
      vectors.save(modelId, batch, made);
      saved.addAll(batch);
      return true;
    } catch (SelectionException e) {
      return e.reason() != Fallback.Reason.TIMED_OUT;
    }
  }
}
