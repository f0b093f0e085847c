package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.select;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import org.junit.jupiter.api.Test;

class SearchInStoreTest {
  private static final String QUERY = "refund the purchase, then mail a newsletter";

  private final CountingProvider provider = StubProviders.counting(StubProviders.deterministic());
  private final RecordingStore store = new RecordingStore();

  private ToolSelectors.Builder inMemory() {
    return ToolSelectors.builder().embeddingProvider(provider);
  }

  private ToolSelectors.Builder inStore() {
    return inMemory().store(store).searchInStore(true);
  }

  private static void assertAlike(ToolSelector actual, ToolSelector expected) {
    Selection<?> got = select(actual, QUERY, SHOP);
    Selection<?> wanted = select(expected, QUERY, SHOP);
    assertThat(got.fallback()).isEmpty();
    assertThat(reasons(got)).isEqualTo(reasons(wanted));
    for (int i = 0; i < got.details().size(); i++) {
      assertThat(got.details().get(i).score())
          .isCloseTo(wanted.details().get(i).score(), within(1e-5));
    }
  }

  @Test
  void itRanksAsMemoryDoesWhateverPartOfTheListIsStored() {
    ToolSelector reference = inMemory().build();
    inStore().build().index().sync(SHOP.subList(0, 2));
    assertAlike(inStore().build(), reference);
    assertThat(store.saved).hasSameSizeAs(SHOP);

    provider.reset();
    store.onLoad = null; // Any load would now throw.
    assertAlike(inStore().build(), reference);
    assertThat(provider.documentTexts()).isEmpty();
  }

  @Test
  void itGoesOnWhileTheStoreIsDown() {
    ManagedToolSelector selector = inStore().build();
    store.down = true;
    assertAlike(selector, inMemory().build());
  }

  @Test
  void itUsesWhatWasLearned() {
    inStore().build().index().sync(SHOP);
    ManagedToolSelector stored = inStore().learning(true).build();
    ManagedToolSelector reference = inMemory().learning(true).build();
    stored.usage().succeeded("get_order", QUERY);
    reference.usage().succeeded("get_order", QUERY);
    assertAlike(stored, reference);
  }

  @Test
  void withManualIndexingNoToolIsInvisible() {
    ManagedToolSelector selector = inStore().indexing(Indexing.MANUAL).topK(1).build();
    assertThat(reasonOf(select(selector, "refund", SHOP))).isEqualTo(Fallback.Reason.EMPTY_INDEX);
    inStore().build().index().sync(SHOP.subList(0, 4));
    assertThat(reasons(select(selector, "refund", SHOP)))
        .containsExactly("process_refund RANKED", "send_campaign NOT_INDEXED");
  }
}
