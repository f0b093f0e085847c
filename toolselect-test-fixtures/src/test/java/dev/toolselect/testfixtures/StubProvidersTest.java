package dev.toolselect.testfixtures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import dev.toolselect.api.EmbeddingProvider;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StubProvidersTest {
  private final EmbeddingProvider hashed = StubProviders.deterministic();
  private final ScriptedProvider script =
      StubProviders.scripted("process refund", 1, 0).and("order", 0, 1).and("返金", 1, 1);

  @Test
  void constantGivesEveryTextOneVector() {
    EmbeddingProvider constant = StubProviders.constant();
    assertThat(constant.embed("a")).isEqualTo(constant.embedQuery("something else"));
  }

  @ParameterizedTest
  @CsvSource({
    "refund, refunded, weather",
    "cancel my order, order cancellation, list upcoming events",
    "возврат заказа, возвраты заказов, список событий",
    "注文を返金, 返金する, 天気予報",
    "टिकट वापसी, टिकट, मौसम"
  })
  void deterministicPutsSimilarWordsClose(String text, String similar, String unrelated) {
    assertThat(ReferenceMath.cosine(hashed.embed(text), hashed.embed(similar))).isGreaterThan(0.3);
    assertThat(ReferenceMath.cosine(hashed.embed(text), hashed.embed(unrelated)))
        .isBetween(-0.2, 0.2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"getHTTPInfo", "get_http_info", "GET-HTTP.INFO", "gét http ínfo"})
  void deterministicIgnoresSpellingConventionsInAnyLocale(String text) {
    float[] expected = hashed.embed("get http info");
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      assertThat(hashed.embed(text)).isEqualTo(expected);
    } finally {
      Locale.setDefault(before);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"process_refund", "processRefund", "Process refunds: Refund an order"})
  void scriptedGivesTheFirstPhraseFound(String text) {
    assertThat(script.embed(text)).containsExactly(1, 0, 0, 0);
    assertThat(script.embedQuery(text)).containsExactly(1, 0, 0, 0);
  }

  @Test
  void scriptedFindsPhrasesAtTheStartOfWordsOnly() {
    assertThat(script.embed("my orders")).containsExactly(0, 1, 0, 0);
    assertThat(script.embed("すぐ返金して")).containsExactly(1, 1, 0, 0);
    assertThat(script.embed("border")).containsExactly(0, 0, 1, 0);
  }

  @Test
  void unscriptedQueryMatchesNoUnscriptedTool() {
    assertThat(ReferenceMath.cosine(script.embedQuery("hello"), script.embed("list events")))
        .isZero();
  }

  @Test
  void scriptIsImmutableAndNamesItsModel() {
    float[] vector = {1, 2};
    ScriptedProvider first = StubProviders.scripted("a", vector);
    vector[0] = 9;
    ScriptedProvider second = first.and("b", 2, 1);
    assertThat(first.embed("a")).startsWith(1, 2);
    assertThat(first.embed("b")).startsWith(0, 0);
    assertThat(first.modelId())
        .isNotIn(second.modelId(), StubProviders.scripted("a", vector).modelId());
  }

  @Test
  void badScriptsAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> script.and("order status", 1, 1))
        .withMessageContainingAll("order status", "\"order\"", "first");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> script.and("event", 1, 2, 3))
        .withMessageContainingAll("event", "2 values", "has 3");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> script.and("?", 1, 1))
        .withMessageContaining("a word");
    for (float[] vector : new float[][] {{}, {0, 0}, {1, Float.NaN}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> StubProviders.scripted("event", vector))
          .withMessageContaining("finite and not all zeros");
    }
  }

  @Test
  void countingRecordsDocumentsAndQueriesApart() {
    CountingProvider counting = StubProviders.counting(hashed);
    counting.embed("a");
    counting.embedAll(List.of("b", "c"));
    counting.embedQuery("q");
    assertThat(counting.calls()).isEqualTo(3);
    assertThat(counting.queryTexts()).containsExactly("q");
    List<String> snapshot = counting.documentTexts();

    counting.reset();

    assertThat(snapshot).containsExactly("a", "b", "c");
    assertThat(counting.calls()).isZero();
    assertThat(counting.documentTexts()).isEmpty();
    assertThat(counting.queryTexts()).isEmpty();
  }

  @Test
  void countingSeesFailedCallsFromAllThreads() throws InterruptedException {
    CountingProvider counting = StubProviders.counting(StubProviders.failing());
    ConcurrentRun.run(
        thread -> {
          for (int i = 0; i < 100; i++) {
            assertThatIllegalStateException().isThrownBy(() -> counting.embed("a"));
          }
        });
    assertThat(counting.calls()).isEqualTo(100 * ConcurrentRun.THREADS);
    assertThat(counting.documentTexts()).hasSize(100 * ConcurrentRun.THREADS);
  }

  @Test
  void slowWaitsAndThenAnswers() {
    long start = System.nanoTime();
    float[] vector = StubProviders.slow(hashed, Duration.ofMillis(50)).embedQuery("a");
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(45));
    assertThat(vector).isEqualTo(hashed.embed("a"));
  }

  @Test
  void slowActsAsAServiceWhateverItWraps() {
    assertThat(hashed.isLocal()).isTrue();
    assertThat(StubProviders.slow(hashed, Duration.ZERO).isLocal()).isFalse();
  }

  @Test
  void slowKeepsTheInterrupt() {
    EmbeddingProvider slow = StubProviders.slow(hashed, Duration.ofSeconds(Long.MAX_VALUE));
    Thread.currentThread().interrupt();
    assertThatIllegalStateException().isThrownBy(() -> slow.embedAll(List.of("a")));
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void wrappersRefuseBadArguments() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StubProviders.slow(hashed, Duration.ofSeconds(-1)))
        .withMessageContaining("PT-1S");
    assertThatNullPointerException()
        .isThrownBy(() -> StubProviders.counting(null))
        .withMessageContaining("delegate");
  }

  @Test
  void wrappersForwardEveryMethodOfTheInterface() throws ReflectiveOperationException {
    Map<Class<?>, Object> samples =
        Map.of(
            String.class,
            "text",
            List.class,
            List.of(),
            float[].class,
            new float[] {1},
            int.class,
            7,
            boolean.class,
            true,
            OptionalDouble.class,
            OptionalDouble.of(0.3));
    List<Method> reached = new ArrayList<>();
    EmbeddingProvider spy =
        (EmbeddingProvider)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {EmbeddingProvider.class},
                (proxy, method, arguments) -> {
                  reached.add(method);
                  return samples.get(method.getReturnType());
                });
    EmbeddingProvider wrapped = StubProviders.counting(spy);
    List<Method> methods =
        Stream.of(EmbeddingProvider.class.getMethods())
            .filter(method -> !Modifier.isStatic(method.getModifiers()))
            .toList();
    for (Method method : methods) {
      Object[] arguments = Stream.of(method.getParameterTypes()).map(samples::get).toArray();
      assertThat(method.invoke(wrapped, arguments)).isEqualTo(samples.get(method.getReturnType()));
    }
    assertThat(reached).isEqualTo(methods);
  }
}
