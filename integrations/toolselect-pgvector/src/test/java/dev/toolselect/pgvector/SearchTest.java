package dev.toolselect.pgvector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.api.ToolVector;
import dev.toolselect.api.VectorStore;
import dev.toolselect.api.VectorStore.Neighbor;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.store.MemoryVectorStore;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest extends DatabaseTest {
  private static final double TOLERANCE = 1e-5;
  private static final float[] SCALES = {1, 1, 1, 1, 1e-3f, 1e9f, 1e-30f, 1e30f, 0};

  @ParameterizedTest
  @ValueSource(ints = {3, 384, 3_072})
  void itFindsWhatASearchInMemoryFinds(int dimensions) {
    Random random = new Random(dimensions);
    List<ToolVector> vectors = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      float scale = SCALES[i % SCALES.length];
      float[] vector = gaussian(random, i % 10 == 0 ? dimensions + 1 : dimensions, scale);
      // Twins tie, and Java orders these two prefixes the other way round from UTF-8.
      vectors.add(ToolVector.of("\uff21" + i, "tool", vector));
      vectors.add(ToolVector.of("😀" + i, "tool", vector));
    }
    VectorStore database = db.builder(db.pool()).build();
    VectorStore memory = MemoryVectorStore.create();
    database.save(MODEL, vectors);
    memory.save(MODEL, vectors);

    int compared = 0;
    for (int round = 0; round < 18; round++) {
      float[] query = gaussian(random, dimensions, SCALES[round % SCALES.length]);
      List<String> keys =
          vectors.stream().map(ToolVector::key).filter(key -> random.nextInt(4) > 0).toList();
      double floor = random.nextBoolean() ? -1 : random.nextGaussian() / Math.sqrt(dimensions);
      int limit = 1 + random.nextInt(100);
      List<Neighbor> wanted = memory.nearest(MODEL, keys, query, floor, limit);
      List<Neighbor> found = database.nearest(MODEL, keys, query, floor, limit);
      assertThat(found).map(Neighbor::key).isEqualTo(wanted.stream().map(Neighbor::key).toList());
      for (int i = 0; i < found.size(); i++, compared++) {
        assertThat(found.get(i).similarity())
            .isCloseTo(wanted.get(i).similarity(), within(TOLERANCE));
      }
    }
    assertThat(compared).isGreaterThan(200);
  }

  @Test
  void aSelectorRanksAlikeInTheDatabaseAndInMemory() {
    List<ToolDefinition> tools = TicketingCatalog.tools();
    CountingProvider provider = StubProviders.counting(StubProviders.deterministic());
    PgVectorStore store = db.builder(db.pool()).build();
    var builder = ToolSelectors.builder().embeddingProvider(provider).store(store);
    builder.build().index().sync(tools);
    provider.reset();
    ToolSelector inMemory = builder.build();
    ToolSelector inDatabase = builder.store(onlySearching(store)).searchInStore(true).build();

    for (LabelledQuery question : TicketingCatalog.questions()) {
      Selection<?> wanted = inMemory.select(question.request(), tools);
      Selection<?> found = inDatabase.select(question.request(), tools);
      assertThat(found.fallback()).isEmpty();
      assertThat(found.tools()).isEqualTo(wanted.tools());
      for (int i = 0; i < found.details().size(); i++) {
        SelectedTool<?> detail = found.details().get(i);
        assertThat(detail.score()).isCloseTo(wanted.details().get(i).score(), within(TOLERANCE));
      }
    }
    assertThat(provider.documentTexts()).as("embedded again").isEmpty();
  }

  /** With nothing to load, a selector that ranked in memory would have to embed the tools. */
  private static VectorStore onlySearching(VectorStore store) {
    return new VectorStore() {
      @Override
      public Map<String, float[]> load(String modelId, Collection<String> keys) {
        return Map.of();
      }

      @Override
      public void save(String modelId, Collection<ToolVector> vectors) {}

      @Override
      public void remove(String modelId, Collection<String> keys) {}

      @Override
      public List<Neighbor> nearest(
          String modelId, Collection<String> keys, float[] query, double floor, int limit) {
        return store.nearest(modelId, keys, query, floor, limit);
      }
    };
  }

  private static float[] gaussian(Random random, int dimensions, float scale) {
    float[] vector = new float[dimensions];
    for (int d = 0; d < dimensions; d++) {
      vector[d] = scale * (float) random.nextGaussian();
    }
    return vector;
  }
}
