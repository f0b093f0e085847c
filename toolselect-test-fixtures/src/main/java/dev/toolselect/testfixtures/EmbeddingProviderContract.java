package dev.toolselect.testfixtures;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.toolselect.api.EmbeddingProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;

/**
 * The rules of {@link EmbeddingProvider} as JUnit tests. Extend it and implement {@link
 * #createProvider()}. Providers that are {@link AutoCloseable} are closed after each test.
 *
 * <p>Two tests need a provider in trouble, and are skipped unless {@link #createFailingProvider()}
 * and {@link #createBlockingProvider()} are overridden. To leave out a test, override it without
 * {@code @Test}.
 */
@Timeout(300)
public abstract class EmbeddingProviderContract {
  /** More than the 2,048 inputs that OpenAI takes in a request. */
  private static final int LARGE_BATCH = 2_100;

  private static final List<String> TEXTS =
      List.of(
          "process refund: Refund an order to the original payment method",
          "list events",
          "get weather: The forecast for a city, hour by hour, with wind, rain and temperature",
          "send email: Send a message to an address");

  private static final List<String> PARTS =
      List.of("Refund my order, ", "and get the weather forecast for a city");

  /** Only a call that hangs takes this long, even on a loaded machine. */
  Duration hangTimeout = Duration.ofSeconds(5);

  private final TestResources resources = new TestResources();

  /** For subclasses. */
  protected EmbeddingProviderContract() {}

  /**
   * Returns a new, working provider, configured alike on each call.
   *
   * @throws Exception if it cannot be made, which fails the test
   */
  protected abstract EmbeddingProvider createProvider() throws Exception;

  /**
   * Returns a provider whose every embedding fails, such as one whose server refuses it.
   *
   * @throws Exception if it cannot be made, which fails the test
   */
  protected Optional<EmbeddingProvider> createFailingProvider() throws Exception {
    return Optional.empty();
  }

  /**
   * Returns a provider whose every embedding waits a minute or more, such as one whose server never
   * answers.
   *
   * @throws Exception if it cannot be made, which fails the test
   */
  protected Optional<EmbeddingProvider> createBlockingProvider() throws Exception {
    return Optional.empty();
  }

  /**
   * Returns how far apart two vectors of one text may be, as a fraction of their length. The
   * default allows for rounding only; raise it for a service whose arithmetic varies.
   */
  protected double tolerance() {
    return 1e-5;
  }

  /** Vectors have the stated length, are finite, and are not all zeros. */
  @Test
  public void vectorsAreWellFormed() throws Exception {
    assertEmbeds(provider(), TEXTS);
  }

  /** The length is known before the first embedding, and stays. */
  @Test
  public void dimensionsAreKnownBeforeEmbedding() throws Exception {
    EmbeddingProvider provider = provider();
    int before = provider.dimensions();
    assertEquals(provider.embed(TEXTS.get(0)).length, before, "dimensions() before embedding");
    assertEquals(before, provider.dimensions(), "dimensions() after embedding");
  }

  /** A query is closer to a tool on its subject than to one that is not. */
  @Test
  public void closeMeaningsHaveTheHigherCosine() throws Exception {
    EmbeddingProvider provider = provider();
    float[] query = provider.embedQuery("refund my order");
    double related = ReferenceMath.cosine(query, provider.embed(TEXTS.get(0)));
    double unrelated = ReferenceMath.cosine(query, provider.embed(TEXTS.get(2)));
    assertTrue(
        related > unrelated,
        "a refund query has cosine %s to a refund tool and %s to a weather tool"
            .formatted(related, unrelated));
  }

  /** A text's vector does not depend on earlier calls. */
  @Test
  public void sameTextGivesSameVector() throws Exception {
    EmbeddingProvider provider = provider();
    float[] document = provider.embed(TEXTS.get(0)).clone();
    float[] query = provider.embedQuery(TEXTS.get(0)).clone();
    provider.embedAll(TEXTS);
    assertSameVector(document, provider.embed(TEXTS.get(0)), "embed, repeated");
    assertSameVector(query, provider.embedQuery(TEXTS.get(0)), "embedQuery, repeated");
  }

  /** A batch gives what single calls give, in order, for repeated texts too. */
  @Test
  public void batchMatchesSingleCalls() throws Exception {
    List<String> texts = new ArrayList<>(TEXTS);
    texts.add(2, TEXTS.get(0));
    assertBatchMatches(provider(), List.copyOf(texts), 1);
  }

  /** No texts give no vectors. */
  @Test
  public void emptyBatchGivesNoVectors() throws Exception {
    assertEquals(List.of(), provider().embedAll(List.of()));
  }

  /** A batch may be larger than a service takes at once. */
  @Test
  public void largeBatchKeepsItsOrder() throws Exception {
    List<String> texts = IntStream.range(0, LARGE_BATCH).mapToObj(i -> "tool " + i).toList();
    assertBatchMatches(provider(), texts, 97);
  }

  /** A query in parts gives the whole's vector, and then none or one for each part, repeatably. */
  @Test
  public void queryPartsFollowTheWhole() throws Exception {
    EmbeddingProvider provider = provider();
    List<float[]> first = assertEmbedsParts(provider, PARTS);
    List<float[]> second = assertEmbedsParts(provider, PARTS);
    assertEquals(first.size(), second.size(), "number of vectors, repeated");
    for (int i = 0; i < first.size(); i++) {
      assertSameVector(first.get(i), second.get(i), "embedQueries, repeated");
    }
  }

  /** A part's vector, if there is one, is no further from its own subject than another part's. */
  @Test
  public void queryPartsKeepTheirOrder() throws Exception {
    EmbeddingProvider provider = provider();
    List<float[]> vectors = assertEmbedsParts(provider, PARTS);
    for (int part = 1; part < vectors.size(); part++) {
      float[] alone = provider.embedQuery(PARTS.get(part - 1));
      double own = ReferenceMath.cosine(alone, vectors.get(part));
      double other = ReferenceMath.cosine(alone, vectors.get(vectors.size() - part));
      assertTrue(
          own >= other,
          "part %s alone has cosine %s to its own vector and %s to the other part's"
              .formatted(part, own, other));
    }
  }

  /** A part may be odd text, end inside a word, give a model no token, or be beyond its limit. */
  @Test
  public void oddQueryPartsAreEmbedded() throws Exception {
    EmbeddingProvider provider = provider();
    assertEmbedsParts(provider, OddTexts.ALL);
    assertEmbedsParts(provider, List.of("refund my or", "der"));
    assertEmbedsParts(provider, List.of("refund my order ", "\u200b"));
    assertEmbedsParts(provider, List.of("refund the order ".repeat(20_000), "and list events"));
  }

  /** Later calls do not write into an array that was handed out. */
  @Test
  public void returnedArraysStayUnchanged() throws Exception {
    EmbeddingProvider provider = provider();
    List<float[]> returned = new ArrayList<>();
    List<float[]> copies = new ArrayList<>();
    for (String text : TEXTS) {
      returned.add(provider.embed(text));
      copies.add(returned.get(returned.size() - 1).clone());
      returned.add(provider.embedQuery(text));
      copies.add(returned.get(returned.size() - 1).clone());
      returned.add(provider.embedAll(List.of(text)).get(0));
      copies.add(returned.get(returned.size() - 1).clone());
    }
    assertArrayEquals(copies.toArray(), returned.toArray(), "arrays that were handed out");
  }

  /** Any script, punctuation alone, a model's special tokens and half a character are all text. */
  @Test
  public void oddTextIsEmbedded() throws Exception {
    List<String> texts = new ArrayList<>(OddTexts.ALL);
    texts.add("cut inside an emoji \ud83c");
    assertEmbeds(provider(), List.copyOf(texts));
  }

  /** Text beyond the model's limit is cut, not refused. */
  @Test
  public void longTextIsEmbedded() throws Exception {
    assertEmbeds(
        provider(),
        List.of("refund the order ".repeat(20_000), "x".repeat(100_000), "返金🎟".repeat(20_000)));
  }

  /** The id is not blank, and does not change with use. */
  @Test
  public void modelIdIsStable() throws Exception {
    EmbeddingProvider provider = provider();
    String id = provider.modelId();
    assertNotNull(id, "modelId()");
    assertFalse(id.isBlank(), "modelId() is blank");
    provider.embed(TEXTS.get(0));
    assertEquals(id, provider.modelId(), "modelId() after embedding");
  }

  /** Two providers that are configured alike can use each other's stored vectors. */
  @Test
  public void sameModelIdMeansSameVectors() throws Exception {
    EmbeddingProvider first = provider();
    EmbeddingProvider second = provider();
    assertEquals(first.modelId(), second.modelId(), "modelId() of providers configured alike");
    assertSameVector(first.embed(TEXTS.get(0)), second.embed(TEXTS.get(0)), "a second provider");
  }

  /** A suggested floor is a cosine, and what the provider says of itself does not change. */
  @Test
  public void describesItselfConsistently() throws Exception {
    EmbeddingProvider provider = provider();
    OptionalDouble floor = provider.suggestedMinSimilarity();
    boolean local = provider.isLocal();
    assertNotNull(floor, "suggestedMinSimilarity()");
    assertTrue(Math.abs(floor.orElse(0)) <= 1, "the floor must be from -1 to 1, but is " + floor);
    provider.embed(TEXTS.get(0));
    assertEquals(floor, provider.suggestedMinSimilarity(), "the floor after embedding");
    assertEquals(local, provider.isLocal(), "isLocal() after embedding");
  }

  /** Threads that call at once get what one thread gets. */
  @Test
  public void concurrentCallsDoNotMix() throws Exception {
    EmbeddingProvider provider = provider();
    List<float[]> documents = TEXTS.stream().map(text -> provider.embed(text).clone()).toList();
    List<float[]> queries = TEXTS.stream().map(text -> provider.embedQuery(text).clone()).toList();
    ConcurrentRun.run(
        thread -> {
          for (int round = 0; round < 10; round++) {
            int i = (thread + round) % TEXTS.size();
            assertSameVector(documents.get(i), provider.embed(TEXTS.get(i)), "embed");
            assertSameVector(queries.get(i), provider.embedQuery(TEXTS.get(i)), "embedQuery");
            assertSameVector(documents.get(i), provider.embedAll(TEXTS).get(i), "embedAll");
          }
        });
  }

  /** An interrupted call may answer or throw; the interrupt stays set and the provider usable. */
  @Test
  public void interruptIsKeptAndDoesNoHarm() throws Exception {
    EmbeddingProvider provider = provider();
    float[] expected = provider.embed(TEXTS.get(0)).clone();
    FutureTask<List<float[]>> answerOrFailure = new FutureTask<>(() -> provider.embedAll(TEXTS));
    Thread.currentThread().interrupt();
    answerOrFailure.run();
    assertTrue(Thread.interrupted(), "the provider cleared its thread's interrupt");
    assertSameVector(expected, provider.embed(TEXTS.get(0)), "after an interrupt");
  }

  /** A failure is an unchecked exception, and neither it nor its causes quote the text. */
  @Test
  public void failureKeepsTheTextOutOfMessages() throws Exception {
    EmbeddingProvider provider = orSkip(createFailingProvider(), "createFailingProvider()");
    String text = "confidential-4f9a";
    List<Executable> calls =
        List.of(
            () -> provider.embed(text),
            () -> provider.embedQuery(text),
            () -> provider.embedQueries(List.of(List.of(text, text))),
            () -> provider.embedAll(List.of(text)));
    for (Executable call : calls) {
      Throwable failure = assertThrows(RuntimeException.class, call);
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        assertFalse(cause.toString().contains(text), "the text is quoted in " + cause);
      }
    }
  }

  /** While a call waits the model id is still answered, and an interrupt ends the call. */
  @Test
  public void blockedCallStopsWhenInterrupted() throws Exception {
    EmbeddingProvider provider = orSkip(createBlockingProvider(), "createBlockingProvider()");
    FutureTask<float[]> call = new FutureTask<>(() -> provider.embed(TEXTS.get(0)));
    Thread caller = new Thread(call, "blocked-embedding");
    caller.setDaemon(true);
    caller.start();
    try {
      assertThrows(TimeoutException.class, () -> call.get(1, SECONDS), "the call must block");
      assertTimeoutPreemptively(hangTimeout, provider::modelId, "modelId() must not block");
    } finally {
      caller.interrupt();
    }
    assertThrows(
        ExecutionException.class,
        () -> call.get(hangTimeout.toMillis(), MILLISECONDS),
        "an interrupt must end the call with an exception");
  }

  @AfterEach
  final void closeProviders() {
    resources.close();
  }

  private EmbeddingProvider provider() throws Exception {
    return resources.add(createProvider());
  }

  private EmbeddingProvider orSkip(Optional<EmbeddingProvider> provider, String factory) {
    assumeTrue(provider.isPresent(), factory + " is not overridden");
    return resources.add(provider.orElseThrow());
  }

  private static void assertEmbeds(EmbeddingProvider provider, List<String> texts) {
    List<float[]> batch = provider.embedAll(texts);
    assertEquals(texts.size(), batch.size(), "number of vectors");
    for (int i = 0; i < texts.size(); i++) {
      String text = texts.get(i);
      String subject = " of \"" + text.substring(0, Math.min(text.length(), 40)) + '"';
      assertWellFormed(provider, batch.get(i), "embedAll" + subject);
      assertWellFormed(provider, provider.embed(text), "embed" + subject);
      assertWellFormed(provider, provider.embedQuery(text), "embedQuery" + subject);
    }
  }

  /** Returns copies of the vectors. */
  private List<float[]> assertEmbedsParts(EmbeddingProvider provider, List<String> parts) {
    List<List<float[]>> answers = provider.embedQueries(List.of(List.of(TEXTS.get(0)), parts));
    assertEquals(2, answers.size(), "number of answers for two queries");
    assertEquals(1, answers.get(0).size(), "number of vectors for a query of one part");
    List<float[]> vectors = answers.get(1);
    assertTrue(
        vectors.size() == 1 || vectors.size() == parts.size() + 1,
        "%s parts must give 1 vector or %s, but give %s"
            .formatted(parts.size(), parts.size() + 1, vectors.size()));
    vectors.forEach(vector -> assertWellFormed(provider, vector, "embedQueries"));
    List<float[]> copies = vectors.stream().map(float[]::clone).toList();
    assertSameVector(provider.embedQuery(String.join("", parts)), copies.get(0), "the whole query");
    return copies;
  }

  private static void assertWellFormed(EmbeddingProvider provider, float[] vector, String call) {
    assertNotNull(vector, call);
    assertEquals(provider.dimensions(), vector.length, call + ": length");
    assertTrue(ReferenceMath.hasDirection(vector), call + " must be finite and not all zeros");
  }

  /** Compares the last text, and every {@code step}th before it. */
  private void assertBatchMatches(EmbeddingProvider provider, List<String> texts, int step) {
    List<float[]> batch = provider.embedAll(texts).stream().map(float[]::clone).toList();
    assertEquals(texts.size(), batch.size(), "number of vectors");
    for (int i = texts.size() - 1; i >= 0; i -= step) {
      assertSameVector(provider.embed(texts.get(i)), batch.get(i), "text " + i + " of a batch");
    }
  }

  private void assertSameVector(float[] expected, float[] actual, String context) {
    assertEquals(expected.length, actual.length, context + ": length");
    double distance = ReferenceMath.relativeDistance(expected, actual);
    assertTrue(
        distance <= tolerance(),
        () -> context + ": the text's vector differs by " + distance + " of its length");
  }
}
