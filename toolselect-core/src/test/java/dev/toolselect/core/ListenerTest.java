package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.select;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.StubProviders;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ListenerTest {
  private final List<Selection<?>> heard = new ArrayList<>();

  @Test
  void hearsTimeCountsAndTokensOnTheSelectingThread() {
    List<Thread> threads = new ArrayList<>();
    ToolSelector selector =
        ToolSelectors.builder()
            .exclude("send_*")
            .listener(heard::add)
            .listener(any -> threads.add(Thread.currentThread()))
            .build();
    Selection<?> selection = select(selector, "refund", SHOP);
    assertThat(heard).singleElement().isSameAs(selection);
    assertThat(threads).containsExactly(Thread.currentThread());
    assertThat(selection.offered()).isEqualTo(5);
    assertThat(selection.elapsed()).isPositive();
    assertThat(selection.tokensBefore()).isEqualTo(SHOP.stream().mapToLong(Tokens::count).sum());
    assertThat(selection.tokensAfter()).isEqualTo(Tokens.count(SHOP.get(0)));
  }

  @Test
  void hearsFallbacksAndEmptyLists() {
    ToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(StubProviders.failing())
            .listener(heard::add)
            .build();
    selector.select("refund", SHOP);
    selector.select("refund", List.of());
    assertThat(heard).map(Tools::reasonOf).containsExactly(Fallback.Reason.PROVIDER_FAILED, null);
  }

  static Stream<Throwable> failures() {
    // Other JVM languages throw checked exceptions freely.
    return Stream.of(
        new IllegalStateException("secret"),
        new NoClassDefFoundError("secret"),
        new IOException("secret"));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void oneThatThrowsIsLoggedOnceAndStopsNothing(Throwable failure) {
    ToolSelector selector =
        ToolSelectors.builder()
            .listener(any -> ListenerTest.<RuntimeException>raise(failure))
            .listener(heard::add)
            .build();
    try (CapturedLog log = new CapturedLog()) {
      assertThat(selector.select("refund", SHOP)).hasSize(1);
      assertThat(selector.select("refund", SHOP)).hasSize(1);
      assertThat(log.warnings()).singleElement().asString().contains(failure.getClass().getName());
      assertThat(log.text()).doesNotContain("secret");
    }
    assertThat(heard).hasSize(2);
  }

  @SuppressWarnings("unchecked")
  private static <E extends Throwable> void raise(Throwable failure) throws E {
    throw (E) failure;
  }
}
