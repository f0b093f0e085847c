package dev.toolselect.testfixtures;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.api.VectorStore.Neighbor;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * The rules of {@link VectorStore} as JUnit tests. Extend it and implement {@link #createStore()}.
 * Stores that are {@link AutoCloseable} are closed after each test.
 *
 * <p>A store that outlives its process also overrides {@link #reopenStore()}; without it two tests
 * are skipped. So are those of {@link VectorStore#state()} for a store that has none. To leave out
 * a test, override it without {@code @Test}.
 */
@Timeout(300)
public abstract class VectorStoreContract extends StateContract {
  private static final String MODEL = "model";

  /** A store may work out cosines in single precision. */
  private static final double TOLERANCE = 1e-5;

  /** More than the 65,535 parameters that a PostgreSQL statement takes. */
  private static final int MANY_KEYS = 70_000;

  /** For subclasses. */
  protected VectorStoreContract() {}

  /**
   * Returns an empty store with room for 5,000 vectors. It is called once in each test.
   *
   * @throws Exception if it cannot be made, which fails the test
   */
  @Override
  protected abstract VectorStore createStore() throws Exception;

  /**
   * Returns a second store on the storage of this test's first one, which is still open, as after a
   * crash.
   *
   * @throws Exception if it cannot be made, which fails the test
   */
  @Override
  protected Optional<VectorStore> reopenStore() throws Exception {
    return Optional.empty();
  }

  /** Loading gives the known keys among those asked for, and no others. */
  @Test
  public void loadsOnlyTheKnownKeysAskedFor() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(1, 2), "b", of(3, 4)));
    assertHolds(Map.of("a", of(1, 2)), store.load(MODEL, List.of("a", "unknown", "a")));
  }

  /** Empty collections and unknown models are no error, and touch nothing. */
  @Test
  public void emptyCallsDoNothing() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(1, 2)));
    store.save(MODEL, List.of());
    store.remove(MODEL, List.of());
    store.remove("unknown", List.of("a"));
    assertHolds(Map.of(), store.load(MODEL, List.of()));
    assertHolds(Map.of(), store.load("unknown", List.of("a")));
    assertEquals(List.of(), store.nearest(MODEL, List.of(), of(1, 2), -1, 1));
    assertEquals(List.of(), store.nearest("unknown", List.of("a"), of(1, 2), -1, 1));
    assertStored(store, MODEL, Map.of("a", of(1, 2)));
  }

  /** Nothing is rounded or normalised. */
  @Test
  public void vectorsComeBackBitForBit() throws Exception {
    float[] edges = of(-0f, 0.1f, Math.nextUp(1f), Float.MIN_VALUE, -Float.MAX_VALUE);
    Map<String, float[]> vectors = Map.of("edges", edges, "zeros", new float[edges.length]);
    assertStored(storeOf(vectors), MODEL, vectors);
  }

  /** Writing into a loaded array changes nothing in the store. */
  @Test
  public void loadedArraysBelongToTheCaller() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(1, 2)));
    store.load(MODEL, List.of("a")).values().forEach(vector -> Arrays.fill(vector, 9));
    assertStored(store, MODEL, Map.of("a", of(1, 2)));
  }

  /** Saving replaces by key, whatever the tool's name, and keeps the rest. */
  @Test
  public void saveReplacesTheSameKeyOnly() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(1, 0), "b", of(1, 1)));
    store.save(MODEL, List.of(ToolVector.of("a", "renamed", of(0, 1))));
    assertStored(store, MODEL, Map.of("a", of(0, 1), "b", of(1, 1)));
    assertEquals(List.of("b", "a"), keys(store.nearest(MODEL, List.of("a", "b"), of(1, 0), -1, 9)));
  }

  /** A removed vector is neither loaded nor found, and can be saved again. */
  @Test
  public void removesOnlyTheGivenKeys() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(1, 0), "b", of(0, 1)));
    store.remove(MODEL, List.of("a", "unknown"));
    assertHolds(Map.of("b", of(0, 1)), store.load(MODEL, List.of("a", "b")));
    assertEquals(List.of("b"), keys(store.nearest(MODEL, List.of("a", "b"), of(1, 0), -1, 9)));
    save(store, MODEL, Map.of("a", of(2, 2)));
    assertStored(store, MODEL, Map.of("a", of(2, 2), "b", of(0, 1)));
  }

  /** Saving, searching and removing under one model is not seen under another. */
  @Test
  public void modelsAreIsolated() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(1, 0)));
    save(store, "other", Map.of("a", of(0, 1), "b", of(1, 0)));
    List<String> keys = List.of("a", "b");
    assertHolds(Map.of("a", of(1, 0)), store.load(MODEL, keys));
    assertEquals(List.of("a"), keys(store.nearest(MODEL, keys, of(1, 0), -1, 9)));
    store.remove("other", keys);
    assertHolds(Map.of("a", of(1, 0)), store.load(MODEL, keys));
  }

  /** Models of any dimensions live side by side. */
  @Test
  public void modelsMayDifferInDimensions() throws Exception {
    VectorStore store = storeOf(Map.of());
    List<Integer> sizes = List.of(1, 3, 384, 3_072);
    sizes.forEach(size -> save(store, MODEL + size, random(2, size)));
    for (int size : sizes) {
      Map<String, float[]> vectors = random(2, size);
      assertStored(store, MODEL + size, vectors);
      float[] query = vectors.values().iterator().next();
      assertEquals(2, store.nearest(MODEL + size, vectors.keySet(), query, -1, 9).size());
    }
  }

  /** Keys and tool names are not folded, trimmed, cut or interpreted. */
  @Test
  public void keysAreOpaque() throws Exception {
    VectorStore store = storeOf(Map.of());
    Map<String, float[]> vectors = new LinkedHashMap<>();
    OddTexts.NAMES.forEach(key -> vectors.put(key, of(1, vectors.size())));
    vectors.forEach((key, vector) -> store.save(MODEL, List.of(ToolVector.of(key, key, vector))));
    assertStored(store, MODEL, vectors);
    for (String key : OddTexts.NAMES) {
      assertEquals(List.of(key), keys(store.nearest(MODEL, List.of(key), of(1, 0), -1, 9)));
      store.remove(MODEL, List.of(key));
      vectors.remove(key);
      assertHolds(vectors, store.load(MODEL, OddTexts.NAMES));
    }
  }

  /** Model ids are not folded, trimmed, cut, interpreted or run together with keys. */
  @Test
  public void modelIdsAreOpaque() throws Exception {
    VectorStore store = storeOf(Map.of());
    List<String> ids = OddTexts.NAMES;
    ids.forEach(id -> save(store, id, Map.of("a", of(1, ids.indexOf(id)))));
    ids.forEach(id -> assertStored(store, id, Map.of("a", of(1, ids.indexOf(id)))));
    for (String joint : List.of("", ":", "/", "|", "-", "_", ".", " ", "\n")) {
      save(store, "p" + joint + "q", Map.of("r", of(1, 2)));
      assertHolds(Map.of(), store.load("p", List.of("q" + joint + "r")));
    }
  }

  /** Thousands of vectors, and tens of thousands of keys, go in one call. */
  @Test
  public void takesLargeBatches() throws Exception {
    Map<String, float[]> vectors = random(5_000, 8);
    VectorStore store = storeOf(vectors);
    List<String> keys = IntStream.range(0, MANY_KEYS).mapToObj(i -> "key" + i).toList();
    assertHolds(vectors, store.load(MODEL, keys));
    float[] query = of(1, 2, 3, 4, 5, 6, 7, 8);
    assertEquals(vectors.size(), store.nearest(MODEL, keys, query, -1, MANY_KEYS).size());
    store.remove(MODEL, keys);
    assertHolds(Map.of(), store.load(MODEL, keys));
  }

  /** The search ranks by cosine, not by length, and gives each key once. */
  @Test
  public void nearestRanksByCosine() throws Exception {
    VectorStore store =
        storeOf(Map.of("long", of(30, 40), "short", of(0.5f, 0), "opposite", of(-2, 0)));
    List<String> keys = List.of("opposite", "long", "unknown", "short", "long");
    float[] query = of(7, 0);
    List<Neighbor> found = store.nearest(MODEL, keys, query, -1, Integer.MAX_VALUE);
    assertEquals(List.of("short", "long", "opposite"), keys(found));
    assertArrayEquals(
        new double[] {1, 0.6, -1},
        found.stream().mapToDouble(Neighbor::similarity).toArray(),
        TOLERANCE);
    assertArrayEquals(of(7, 0), query, "the caller's query");
  }

  /** The floor itself is included, and the limit keeps the best. */
  @Test
  public void nearestKeepsToFloorAndLimit() throws Exception {
    VectorStore store = storeOf(Map.of("a", of(-1, 1), "b", of(0, 1), "c", of(1, 1)));
    List<String> keys = List.of("a", "b", "c");
    assertEquals(List.of("c", "b"), keys(store.nearest(MODEL, keys, of(1, 0), 0, 9)));
    assertEquals(List.of(), keys(store.nearest(MODEL, keys, of(1, 0), 0.9, 9)));
    assertEquals(List.of("c"), keys(store.nearest(MODEL, keys, of(1, 0), -1, 1)));
  }

  /** Ties follow {@link String#compareTo}, not a database's collation, also at the limit. */
  @Test
  public void nearestBreaksTiesByKey() throws Exception {
    VectorStore store = storeOf(Map.of());
    List<String> keys = List.of("b", "é", "a", "_", "9", "B", "10");
    keys.forEach(key -> save(store, MODEL, Map.of(key, of(1, 2))));
    assertEquals(
        List.of("10", "9", "B", "_", "a"), keys(store.nearest(MODEL, keys, of(2, 1), -1, 5)));
  }

  /** A vector of all zeros, or of another length than the query's, is never found. */
  @Test
  public void nearestSkipsVectorsWithoutACosine() throws Exception {
    VectorStore store = storeOf(Map.of("zeros", of(0, 0), "fits", of(1, 1)));
    List<String> keys = List.of("zeros", "fits");
    assertEquals(List.of("fits"), keys(store.nearest(MODEL, keys, of(1, 0), -1, 9)));
    assertEquals(List.of(), keys(store.nearest(MODEL, keys, of(1, 0, 0), -1, 9)));
    assertEquals(List.of(), keys(store.nearest(MODEL, keys, of(1), -1, 9)));
  }

  /** The search is exact among the given keys, however many better vectors there are beside. */
  @Test
  public void nearestIsExactAmongTheGivenKeys() throws Exception {
    Map<String, float[]> vectors = random(1_000, 16);
    VectorStore store = storeOf(vectors);
    List<String> keys = IntStream.range(0, 50).mapToObj(i -> "key" + 20 * i).toList();
    for (float[] query : List.copyOf(vectors.values()).subList(0, 21)) {
      List<String> best =
          vectors.entrySet().stream()
              .filter(entry -> keys.contains(entry.getKey()))
              .sorted(
                  Comparator.comparingDouble(
                      entry -> -ReferenceMath.cosine(query, entry.getValue())))
              .limit(10)
              .map(Map.Entry::getKey)
              .toList();
      List<Neighbor> found = store.nearest(MODEL, keys, query, -1, 10);
      assertEquals(best, keys(found));
      assertTrue(found.get(0).similarity() <= 1, "a cosine above 1: " + found.get(0));
    }
  }

  /** Threads that save, search and remove at once lose nothing of each other's. */
  @Test
  public void concurrentWritersLoseNothing() throws Exception {
    VectorStore store = storeOf(Map.of());
    int rounds = 10;
    ConcurrentRun.run(
        thread -> {
          for (int round = 0; round < rounds; round++) {
            String kept = thread + "/" + round;
            save(store, MODEL, Map.of(kept, of(thread, round, 1), kept + "-", of(1, 1, 1)));
            store.remove(MODEL, List.of(kept + "-"));
            List<String> both = List.of(kept, kept + "-");
            assertEquals(List.of(kept), keys(store.nearest(MODEL, both, of(1, 1, 1), -1, 9)));
          }
        });
    for (int thread = 0; thread < ConcurrentRun.THREADS; thread++) {
      for (int round = 0; round < rounds; round++) {
        assertStored(store, MODEL, Map.of(thread + "/" + round, of(thread, round, 1)));
      }
    }
  }

  /** Several selectors may save one key at once; a reader always gets one whole vector. */
  @Test
  public void concurrentSavesOfOneKeyStayWhole() throws Exception {
    VectorStore store = storeOf(Map.of());
    ConcurrentRun.run(
        thread -> {
          for (int round = 0; round < 10; round++) {
            save(store, MODEL, Map.of("shared", of(thread, thread, thread)));
            float[] read = store.load(MODEL, List.of("shared")).get("shared");
            assertNotNull(read, "a key that is being replaced");
            assertArrayEquals(of(read[0], read[0], read[0]), read, "parts of several vectors");
          }
        });
  }

  /** Changes are in the storage when the call returns, not only once the store is closed. */
  @Test
  public void changesAreSafeOnReturn() throws Exception {
    storeOf(Map.of("a", of(1, 2), "b", of(3, 4))).remove(MODEL, List.of("b"));
    assertHolds(Map.of("a", of(1, 2)), secondStore().load(MODEL, List.of("a", "b")));
  }

  @AfterEach
  final void closeStores() {
    resources.close();
  }

  private VectorStore storeOf(Map<String, float[]> vectors) throws Exception {
    VectorStore store = firstStore();
    save(store, MODEL, vectors);
    return store;
  }

  private static void save(VectorStore store, String modelId, Map<String, float[]> vectors) {
    store.save(
        modelId,
        vectors.entrySet().stream()
            .map(entry -> ToolVector.of(entry.getKey(), "tool", entry.getValue()))
            .toList());
  }

  private static void assertStored(VectorStore store, String modelId, Map<String, float[]> all) {
    assertHolds(all, store.load(modelId, List.copyOf(all.keySet())));
  }

  private static void assertHolds(Map<String, float[]> expected, Map<String, float[]> loaded) {
    assertEquals(expected.keySet(), loaded.keySet(), "loaded keys");
    expected.forEach((key, vector) -> assertArrayEquals(vector, loaded.get(key), key));
  }

  private static List<String> keys(Collection<Neighbor> neighbors) {
    return neighbors.stream().map(Neighbor::key).toList();
  }

  private static float[] of(float... values) {
    return values;
  }

  /** Returns the same vectors for the same arguments, under "key0", "key1" and so on. */
  private static Map<String, float[]> random(int count, int dimensions) {
    Random random = new Random(dimensions);
    Map<String, float[]> vectors = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      float[] vector = new float[dimensions];
      for (int d = 0; d < dimensions; d++) {
        vector[d] = (float) random.nextGaussian();
      }
      vectors.put("key" + i, vector);
    }
    return vectors;
  }
}
