package dev.toolselect.testfixtures;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Rankers;
import dev.toolselect.core.ToolSelectors;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * The rules of {@link Ranker} as JUnit tests. Extend it and implement {@link #createRanker()}.
 * Rankers that are {@link AutoCloseable} are closed after each test.
 *
 * <p>The ranker runs in a real selector on {@link StubProviders#deterministic()}, and every test
 * fails if it uses a context after its call or from another thread. To leave out a test, override
 * it without {@code @Test}.
 */
@Timeout(300)
public abstract class RankerContract {
  private static final List<ToolDefinition> TOOLS = TicketingCatalog.tools();
  private static final List<String> QUERIES =
      List.of("refund my order", "which events are on", "change the customer's address", "zzz");

  /** Relative. Sums over a list may round differently in another order. */
  private static final float TOLERANCE = 1e-5f;

  private final TestResources resources = new TestResources();

  /** For subclasses. */
  protected RankerContract() {}

  /**
   * Returns the ranker to test. It is called once in each test.
   *
   * @throws Exception if it cannot be made, which fails the test
   */
  protected abstract Ranker createRanker() throws Exception;

  /**
   * There is one score for each tool, and none is NaN or positive infinity, in lists of any size.
   */
  @Test
  public void givesEachToolAUsableScore() throws Exception {
    Ranker ranker = ranker();
    for (int size : new int[] {1, 2, 3, TOOLS.size()}) {
      for (String query : QUERIES) {
        scores(ranker, query, TOOLS.subList(0, size));
      }
    }
  }

  /** Of tools that have nothing in common, the one that a query describes scores highest. */
  @Test
  public void higherIsBetter() throws Exception {
    Ranker ranker = ranker();
    List<ToolDefinition> tools =
        List.of(
            tool("get_weather", "Get the weather forecast for a city"),
            tool("send_email", "Send an email message to a recipient"),
            tool("refund_order", "Refund the payment of an order"));
    for (ToolDefinition wanted : tools) {
      Map<String, Float> scores = new HashMap<>(scores(ranker, wanted.description(), tools));
      float own = Objects.requireNonNull(scores.remove(wanted.name()));
      assertTrue(
          own > Collections.max(scores.values()),
          () -> wanted + " scores " + own + " for its own description, beside " + scores);
    }
  }

  /** A tool has the same score wherever it stands, also beside one with the same description. */
  @Test
  public void scoresDoNotDependOnPosition() throws Exception {
    Ranker ranker = ranker();
    List<ToolDefinition> tools = new ArrayList<>(TOOLS);
    tools.addAll(List.of(tool("twin_a", "Refund an order"), tool("twin_b", "Refund an order")));
    Random random = new Random(0);
    for (String query : QUERIES) {
      Map<String, Float> before = scores(ranker, query, tools);
      Collections.reverse(tools);
      assertSameScores(before, scores(ranker, query, tools));
      Collections.shuffle(tools, random);
      assertSameScores(before, scores(ranker, query, tools));
    }
  }

  /** Queries, earlier messages and tools may hold any text, and a description none. */
  @Test
  public void takesAnyText() throws Exception {
    ToolSelector selector = selector(new RecordingRanker(ranker(), Duration.ZERO)).build();
    List<String> texts = new ArrayList<>(OddTexts.ALL);
    texts.add("long text ".repeat(20_000));
    List<ToolDefinition> tools = new ArrayList<>(List.of(tool("bare", "")));
    texts.forEach(text -> tools.add(tool(text, text)));
    for (String text : texts) {
      assertRanked(selector, SelectionRequest.builder(text + "?").history(texts).build(), tools);
    }
  }

  /** As a re-ranker it scores a shortlist, not the caller's list. */
  @Test
  public void scoresAShortlist() throws Exception {
    RecordingRanker watched = new RecordingRanker(ranker(), Duration.ZERO);
    for (int shortlist : new int[] {1, 5}) {
      ToolSelector selector = selector(Rankers.hybrid()).reranker(watched, shortlist).build();
      assertRanked(selector, SelectionRequest.of(QUERIES.get(0)), TOOLS);
    }
  }

  /** A returned array is the selector's: the ranker does not return it again or rely on it. */
  @Test
  public void theReturnedArrayBelongsToTheSelector() throws Exception {
    RecordingRanker watched = new RecordingRanker(ranker(), Duration.ZERO);
    ToolSelector selector = selector(watched).build();
    SelectionRequest request = SelectionRequest.of(QUERIES.get(0));
    assertRanked(selector, request, TOOLS);
    Map<String, Float> before = watched.scores;
    float[] first = Objects.requireNonNull(watched.returned);
    Arrays.fill(first, -1);
    assertRanked(selector, request, TOOLS);
    assertNotSame(first, watched.returned, "the same array was returned twice");
    assertSameScores(before, watched.scores);
  }

  /** When the provider fails, the context's exception passes, so that the selector falls back. */
  @Test
  public void letsTheContextsFailuresPass() throws Exception {
    RecordingRanker watched = new RecordingRanker(ranker(), Duration.ZERO);
    selector(watched)
        .embeddingProvider(StubProviders.failing())
        .build()
        .select(QUERIES.get(0), TOOLS);
    assertSame(
        watched.thrownByContext,
        watched.thrownByRanker,
        "the ranker must throw what its context threw");
  }

  /** Calls that overlap get the scores that each would get alone. */
  @Test
  public void isSafeFromManyThreads() throws Exception {
    Ranker ranker = ranker();
    List<Map<String, Float>> alone = new ArrayList<>();
    for (int thread = 0; thread < ConcurrentRun.THREADS; thread++) {
      alone.add(
          scores(
              ranker, QUERIES.get(thread % QUERIES.size()), TOOLS.subList(thread, TOOLS.size())));
    }
    ConcurrentRun.run(
        thread -> {
          RecordingRanker watched = new RecordingRanker(ranker, Duration.ofNanos(100_000));
          ToolSelector selector = selector(watched).build();
          SelectionRequest request = SelectionRequest.of(QUERIES.get(thread % QUERIES.size()));
          for (int round = 0; round < 10; round++) {
            assertRanked(selector, request, TOOLS.subList(thread, TOOLS.size()));
            assertSameScores(alone.get(thread), watched.scores);
          }
        });
  }

  @AfterEach
  final void closeRankers() {
    resources.close();
  }

  private Ranker ranker() throws Exception {
    return resources.add(createRanker());
  }

  private static ToolSelectors.Builder selector(Ranker ranker) {
    return ToolSelectors.builder().embeddingProvider(StubProviders.deterministic()).ranker(ranker);
  }

  private static Map<String, Float> scores(
      Ranker ranker, String query, List<ToolDefinition> tools) {
    RecordingRanker watched = new RecordingRanker(ranker, Duration.ZERO);
    assertRanked(selector(watched).build(), SelectionRequest.of(query), tools);
    return watched.scores;
  }

  private static void assertRanked(
      ToolSelector selector, SelectionRequest request, List<ToolDefinition> tools) {
    selector
        .select(request, tools)
        .fallback()
        .ifPresent(why -> fail("the selector fell back: " + why, why.cause().orElse(null)));
  }

  private static void assertSameScores(Map<String, Float> expected, Map<String, Float> actual) {
    expected.forEach(
        (name, score) -> {
          float margin = Float.isFinite(score) ? TOLERANCE * Math.max(1, Math.abs(score)) : 0;
          assertEquals(score, actual.getOrDefault(name, Float.NaN), margin, "the score of " + name);
        });
  }

  private static ToolDefinition tool(String name, String description) {
    return ToolDefinition.builder(name).description(description).build();
  }
}
