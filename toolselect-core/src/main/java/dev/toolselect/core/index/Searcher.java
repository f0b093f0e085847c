package dev.toolselect.core.index;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectionException;
import dev.toolselect.core.guard.Deadline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One list, ready to be searched during one selection. Vectors are fetched when they are first
 * needed, so ranking by keywords never touches the provider.
 */
public final class Searcher {
  /** Signals ask for the same few texts. A ranker may ask for any number. */
  private static final int MAX_REMEMBERED = 32;

  /** Replaces the cosines of tools whose vectors have been moved. */
  public interface Correction {
    /** Returns the positions of the tools that it may correct. */
    IntStream positions();

    /**
     * Corrects some queries' cosines in place.
     *
     * @param vectors gives a tool's vector by its position, and is the same object until one
     *     changes
     */
    void correct(
        String modelId, IntFunction<float[]> vectors, List<float[]> queries, float[][] cosines);
  }

  private final AnalyzedList list;
  private final @Nullable Indexer indexer;
  private final @Nullable Correction correction;
  private final Deadline deadline;
  private final Map<List<String>, float[][]> cosines = new HashMap<>();
  private final Map<String, float[]> keywords = new HashMap<>();
  private final Map<String, Boolean> unreadable = new HashMap<>();
  private @Nullable StoreAccess searchedStore;
  private @Nullable ListVectors table;
  private volatile @Nullable BitSet unindexed;

  /** Opens a list. With no indexer, it can be searched only by keywords. */
  public Searcher(
      AnalyzedList list,
      @Nullable Indexer indexer,
      @Nullable Correction correction,
      Deadline deadline) {
    this.list = list;
    this.indexer = indexer;
    this.correction = correction;
    this.deadline = deadline;
    this.searchedStore = indexer == null ? null : indexer.searchedStore();
  }

  public AnalyzedList list() {
    return list;
  }

  public Deadline deadline() {
    return deadline;
  }

  /** Returns each tool's BM25 score. Do not change the array. */
  public float[] keywords(String text) {
    return remembered(keywords, text, same -> list.keywords().scores(text));
  }

  /**
   * Embeds some texts in one call of the provider, and searches for them all at once.
   *
   * @param texts each in parts; {@link #cosines} then has them at hand
   * @param standing whether they are ours and not a user's, so that their vectors are kept for good
   */
  public void prepare(List<List<String>> texts, boolean standing) {
    if (cosines.keySet().containsAll(texts)) {
      return;
    } else if (cosines.size() > MAX_REMEMBERED) {
      cosines.clear();
    }
    Indexer indexer = indexer();
    String modelId =
        searchedStore == null ? table(indexer).modelId() : indexer.embedder().modelId();
    List<Embedder.Query> asked = new ArrayList<>();
    for (List<String> parts : new LinkedHashSet<>(texts)) {
      if (!cosines.containsKey(parts)) {
        asked.add(new Embedder.Query(modelId, parts, standing));
      }
    }
    List<List<float[]>> vectors = indexer.embedder().queries(asked, deadline);
    List<float[]> queries = new ArrayList<>();
    vectors.forEach(queries::addAll);
    float[][] rows = search(queries, correction);
    for (int text = 0, from = 0; text < asked.size(); text++) {
      int to = from + vectors.get(text).size();
      cosines.put(asked.get(text).parts(), Arrays.copyOfRange(rows, from, to));
      from = to;
    }
  }

  /**
   * Returns the cosines of the joined parts, and then of each if the provider embeds them. Do not
   * change the arrays.
   */
  public float[][] cosines(List<String> parts) {
    prepare(List.of(parts), false);
    return Objects.requireNonNull(cosines.get(parts));
  }

  /** Returns a unit vector's cosine to each tool. */
  public float[] cosinesTo(float[] vector) {
    return search(List.of(vector), null)[0];
  }

  /** Returns some tools' shared vectors. That of a tool which has none is empty. */
  public float[][] vectors(int[] positions) {
    Indexer indexer = indexer();
    ListVectors known =
        searchedStore == null
            ? table(indexer)
            : indexer.partialTable(
                list,
                Arrays.stream(positions).mapToObj(list::get).toList(),
                indexer.embedder().modelId(),
                deadline);
    float[][] vectors = new float[positions.length][];
    Arrays.setAll(vectors, i -> known.apply(positions[i]));
    return vectors;
  }

  /** Returns whether the model is in use, and cannot read a text. */
  public boolean cannotRead(String text) {
    return indexer != null
        && usesVectors()
        && remembered(unreadable, text, indexer.embedder()::cannotRead);
  }

  private ListVectors table(Indexer indexer) {
    if (table == null) {
      table = indexer.table(list, indexer.embedder().modelId(), deadline);
    }
    return table;
  }

  private static <K, V> V remembered(Map<K, V> known, K key, Function<K, V> search) {
    if (known.size() >= MAX_REMEMBERED) {
      known.clear();
    }
    return known.computeIfAbsent(key, search);
  }

  /** Returns whether the tools' vectors have been searched. */
  public boolean usesVectors() {
    return unindexed != null;
  }

  /** Returns the tools that were searched without a vector. Do not change it. */
  public BitSet unindexed() {
    return Objects.requireNonNullElseGet(unindexed, BitSet::new);
  }

  /** Returns the cosine below which the model's matches mean nothing, if its vectors are in use. */
  public OptionalDouble suggestedFloor() {
    return indexer == null || !usesVectors()
        ? OptionalDouble.empty()
        : indexer.embedder().suggestedMinSimilarity();
  }

  private Indexer indexer() {
    if (indexer == null) {
      throw new SelectionException(
          Fallback.Reason.RANKER_FAILED,
          "the ranker asks for similarities, but the selector has no embeddingProvider");
    }
    return indexer;
  }

  private float[][] search(List<float[]> queries, @Nullable Correction correction) {
    Indexer indexer = indexer();
    if (searchedStore != null) {
      return inStore(indexer, searchedStore, queries, correction);
    }
    ListVectors table = table(indexer);
    float[][] found = corrected(table, queries, scan(table, queries), correction);
    unindexed = table.missing();
    return found;
  }

  private float[][] inStore(
      Indexer indexer, StoreAccess store, List<float[]> queries, @Nullable Correction correction) {
    String modelId = indexer.embedder().modelId();
    StoreSearch search;
    try {
      search = new StoreSearch(store, list, modelId, queries, deadline.half());
    } catch (SelectionException e) {
      searchedStore = null;
      return search(queries, correction);
    }
    // What the store lacks, and what learning has moved, is measured here.
    BitSet local = (BitSet) search.absent.clone();
    if (correction != null) {
      correction.positions().forEach(local::set);
    }
    List<AnalyzedTool> tools = local.stream().mapToObj(list::get).toList();
    ListVectors some = indexer.partialTable(list, tools, modelId, deadline);
    BitSet nowhere = (BitSet) search.absent.clone();
    nowhere.and(some.missing());
    if (nowhere.cardinality() == list.size()) {
      throw indexer.emptyIndex(list, modelId, deadline);
    }
    if (!search.absent.equals(nowhere)) {
      float[][] own = scan(some, queries);
      for (int q = 0; q < own.length; q++) {
        for (int i = search.absent.nextSetBit(0); i >= 0; i = search.absent.nextSetBit(i + 1)) {
          search.cosines[q][i] = own[q][i];
        }
      }
    }
    unindexed = nowhere;
    return corrected(some, queries, search.cosines, correction);
  }

  private static float[][] scan(ListVectors table, List<float[]> queries) {
    if (queries.get(0).length != table.dimensions()) {
      throw new SelectionException(
          Fallback.Reason.MODEL_MISMATCH,
          "the provider now gives %s dimensions, unlike the vectors indexed as %s; change its modelId or regenerate the index"
              .formatted(queries.get(0).length, table.modelId()));
    }
    return table.cosines(queries);
  }

  private static float[][] corrected(
      ListVectors vectors,
      List<float[]> queries,
      float[][] found,
      @Nullable Correction correction) {
    if (correction != null) {
      correction.correct(vectors.modelId(), vectors, queries, found);
    }
    return found;
  }
}
