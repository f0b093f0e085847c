package dev.toolselect.testfixtures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;
import static org.junit.platform.engine.TestExecutionResult.Status.FAILED;

import dev.toolselect.api.EmbeddingProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EmbeddingProviderContractTest {
  private static final EmbeddingProvider GOOD = StubProviders.deterministic();
  private static final AtomicReference<Supplier<EmbeddingProvider>> FACTORY =
      new AtomicReference<>();

  @Nested
  class Deterministic extends EmbeddingProviderContract {
    @Override
    protected EmbeddingProvider createProvider() {
      return StubProviders.deterministic();
    }

    @Override
    protected Optional<EmbeddingProvider> createFailingProvider() {
      return Optional.of(StubProviders.failing());
    }

    @Override
    protected Optional<EmbeddingProvider> createBlockingProvider() {
      return Optional.of(StubProviders.slow(GOOD, Duration.ofHours(1)));
    }
  }

  @Nested
  class ScriptedAndCounting extends EmbeddingProviderContract {
    @Override
    protected EmbeddingProvider createProvider() {
      return StubProviders.counting(StubProviders.scripted("refund", 1, 0).and("event", 0, 1));
    }
  }

  @Nested
  class Constant extends EmbeddingProviderContract {
    @Override
    protected EmbeddingProvider createProvider() {
      return StubProviders.constant();
    }

    @Override
    @SuppressWarnings("JUnit4TestNotRun") // Left out: all texts tie by design.
    public void closeMeaningsHaveTheHigherCosine() {}
  }

  @ParameterizedTest
  @MethodSource({
    "brokenVectors",
    "brokenBatches",
    "brokenParts",
    "brokenDescriptions",
    "brokenBehaviour"
  })
  void failsOnABrokenProvider(String test, Supplier<EmbeddingProvider> factory) {
    FACTORY.set(factory);
    assertThat(SuiteRun.of(Suite.class, test)).isEqualTo(FAILED);
  }

  @Test
  void closesEveryProviderEvenAfterAFailure() {
    AtomicInteger closed = new AtomicInteger();
    class Closing extends Sound implements AutoCloseable {
      @Override
      public float[] embed(String text) {
        throw new IllegalStateException("down");
      }

      @Override
      public void close() {
        closed.incrementAndGet();
      }
    }
    FACTORY.set(Closing::new);
    assertThat(SuiteRun.of(Suite.class, "sameModelIdMeansSameVectors")).isEqualTo(FAILED);
    assertThat(closed).hasValue(2);
  }

  static Stream<Arguments> brokenVectors() {
    AtomicInteger calls = new AtomicInteger();
    float[] buffer = new float[GOOD.dimensions()];
    return Stream.of(
        embeds("short", "vectorsAreWellFormed", text -> new float[] {1}),
        embeds("zeros", "vectorsAreWellFormed", text -> new float[GOOD.dimensions()]),
        embeds("NaN", "vectorsAreWellFormed", text -> withFirst(text, Float.NaN)),
        embeds("infinite", "vectorsAreWellFormed", t -> withFirst(t, Float.POSITIVE_INFINITY)),
        embeds("meaningless", "closeMeaningsHaveTheHigherCosine", text -> GOOD.embed("x")),
        embeds("drifts", "sameTextGivesSameVector", t -> withFirst(t, calls.incrementAndGet())),
        embeds("unseeded", "sameModelIdMeansSameVectors", t -> withFirst(t, calls.addAndGet(1))),
        embeds(
            "reuses a buffer",
            "returnedArraysStayUnchanged",
            text -> {
              System.arraycopy(GOOD.embed(text), 0, buffer, 0, buffer.length);
              return buffer;
            }),
        embeds(
            "knows Latin letters only",
            "oddTextIsEmbedded",
            t -> t.matches("(?s).*[a-zA-Z].*") ? GOOD.embed(t) : new float[GOOD.dimensions()]),
        embeds(
            "refuses long text",
            "longTextIsEmbedded",
            t -> t.length() > 9_000 ? null : GOOD.embed(t)));
  }

  static Stream<Arguments> brokenBatches() {
    return Stream.of(
        batches("sorts", "batchMatchesSingleCalls", texts -> texts.stream().sorted().toList()),
        batches("drops repeats", "batchMatchesSingleCalls", t -> t.stream().distinct().toList()),
        batches("pads", "emptyBatchGivesNoVectors", t -> t.isEmpty() ? List.of("x") : t),
        batches("caps", "largeBatchKeepsItsOrder", t -> t.stream().limit(2_048).toList()),
        batches(
            "swaps its requests",
            "largeBatchKeepsItsOrder",
            texts -> {
              List<String> rotated = new ArrayList<>(texts);
              Collections.rotate(rotated, 2_048);
              return rotated;
            }));
  }

  static Stream<Arguments> brokenParts() {
    AtomicInteger calls = new AtomicInteger();
    String follow = "queryPartsFollowTheWhole";
    return Stream.of(
        parts("leaves out the whole", follow, texts -> texts.remove(0)),
        parts("drops a part", follow, texts -> texts.remove(1)),
        parts("puts the whole last", follow, texts -> Collections.rotate(texts, -1)),
        parts("drifts in a part", follow, texts -> texts.set(1, "x" + calls.incrementAndGet())),
        parts("swaps parts", "queryPartsKeepTheirOrder", texts -> Collections.swap(texts, 1, 2)),
        parts("skips a part", "oddQueryPartsAreEmbedded", texts -> texts.remove("\u200b")));
  }

  static Stream<Arguments> brokenDescriptions() {
    class LearnsLate extends Sound {
      private int learned;

      @Override
      public float[] embed(String text) {
        learned = GOOD.dimensions();
        return super.embed(text);
      }

      @Override
      public int dimensions() {
        return learned;
      }

      @Override
      public String modelId() {
        return "model/" + learned;
      }
    }
    class FloorInPercent extends Sound {
      @Override
      public OptionalDouble suggestedMinSimilarity() {
        return OptionalDouble.of(40);
      }
    }
    return Stream.of(
        broken("learns its length late", "dimensionsAreKnownBeforeEmbedding", LearnsLate::new),
        broken("changes its id", "modelIdIsStable", LearnsLate::new),
        broken("floor in percent", "describesItselfConsistently", FloorInPercent::new));
  }

  static Stream<Arguments> brokenBehaviour() {
    AtomicReference<String> current = new AtomicReference<>();
    return Stream.of(
        embeds(
            "shares state",
            "concurrentCallsDoNotMix",
            text -> {
              current.set(text);
              LockSupport.parkNanos(2_000_000);
              return GOOD.embed(current.get());
            }),
        embeds(
            "swallows interrupts",
            "interruptIsKeptAndDoesNoHarm",
            text -> GOOD.embed(Thread.interrupted() ? "x" : text)),
        embeds(
            "quotes the text in a cause",
            "failureKeepsTheTextOutOfMessages",
            text -> {
              throw new IllegalStateException("failed", new RuntimeException("bad: " + text));
            }),
        embeds(
            "waits through interrupts",
            "blockedCallStopsWhenInterrupted",
            text -> new CompletableFuture<float[]>().orTimeout(1, TimeUnit.MINUTES).join()));
  }

  private static float[] withFirst(String text, float value) {
    float[] vector = GOOD.embed(text);
    vector[0] = value;
    return vector;
  }

  private static Arguments embeds(String fault, String test, Function<String, float[]> embed) {
    return broken(
        fault,
        test,
        () ->
            new Sound() {
              @Override
              public float[] embed(String text) {
                return embed.apply(text);
              }
            });
  }

  private static Arguments batches(String fault, String test, UnaryOperator<List<String>> change) {
    return broken(
        fault,
        test,
        () ->
            new Sound() {
              @Override
              public List<float[]> embedAll(List<String> texts) {
                return GOOD.embedAll(change.apply(texts));
              }
            });
  }

  /** The change is made to a list of the whole query and its parts. */
  private static Arguments parts(String fault, String test, Consumer<List<String>> change) {
    return broken(
        fault,
        test,
        () ->
            new Sound() {
              @Override
              public List<List<float[]>> embedQueries(List<List<String>> queries) {
                List<String> texts = new ArrayList<>(queries.get(queries.size() - 1));
                texts.add(0, String.join("", texts));
                change.accept(texts);
                return List.of(GOOD.embedAll(queries.get(0)), GOOD.embedAll(texts));
              }
            });
  }

  private static Arguments broken(String fault, String test, Supplier<EmbeddingProvider> factory) {
    return argumentSet(fault, test, factory);
  }

  private static class Sound implements EmbeddingProvider {
    @Override
    public float[] embed(String text) {
      return GOOD.embed(text);
    }

    @Override
    public int dimensions() {
      return GOOD.dimensions();
    }

    @Override
    public String modelId() {
      return "sound";
    }
  }

  static class Suite extends EmbeddingProviderContract {
    Suite() {
      hangTimeout = Duration.ofMillis(300);
    }

    @Override
    protected EmbeddingProvider createProvider() {
      return FACTORY.get().get();
    }

    @Override
    protected Optional<EmbeddingProvider> createFailingProvider() {
      return Optional.of(createProvider());
    }

    @Override
    protected Optional<EmbeddingProvider> createBlockingProvider() {
      return Optional.of(createProvider());
    }
  }
}
