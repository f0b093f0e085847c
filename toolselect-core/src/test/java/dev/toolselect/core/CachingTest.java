package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.Test;

class CachingTest {
  private final CountingProvider provider = StubProviders.counting(StubProviders.deterministic());
  private final ToolSelectors.Builder builder = ToolSelectors.builder().embeddingProvider(provider);

  @Test
  void equalListsSubsetsAndOtherOrdersAreNotEmbeddedAgain() {
    ToolSelector selector = primed(SHOP);
    List<MutableTool> copies = SHOP.stream().map(MutableTool::copyOf).toList();
    assertThat(selector.select("refund", copies)).first().isSameAs(copies.get(0));
    assertThat(selector.select("refund", SHOP.subList(1, 3))).hasSameElementsAs(SHOP.subList(1, 3));
    assertThat(selector.select("refund", new HashSet<>(SHOP))).hasSize(5);
    assertThat(provider.calls()).isZero();
  }

  @Test
  void onlyWhatChangedItsTextIsEmbeddedAgain() {
    ToolSelector selector = primed(SHOP);
    List<ToolDefinition> tools = new ArrayList<>(SHOP);
    tools.set(
        0,
        ToolDefinition.builder("process_refund")
            .from(SHOP.get(0))
            .hints(ToolHints.none().withIdempotent(true))
            .build());
    selector.select("refund", tools);
    assertThat(provider.calls()).isZero();
    tools.set(1, tool("feed_zebra", "Feeds a zebra"));
    selector.select("refund", tools);
    assertThat(provider.documentTexts()).isNotEmpty().allMatch(text -> text.contains("zebra"));
  }

  @Test
  void aListLargerThanTheCacheIsStillEmbeddedOnce() {
    List<ToolDefinition> tools = numbered("t", 300);
    builder.cachedTools(1);
    ToolSelector selector = primed(tools);
    selector.select("refund", tools.subList(0, 10));
    System.gc();
    selector.select("refund", tools);
    assertThat(provider.calls()).isZero();
  }

  @Test
  void aFullCacheMakesRoomForTheListsNowInUse() {
    ToolSelector selector = builder.cachedTools(200).build();
    for (int round = 0; round < 6; round++) {
      for (int old = 0; old < 20; old++) {
        selector.select("refund", numbered("old" + old, 20 + round));
      }
    }
    List<List<ToolDefinition>> current = List.of(numbered("left", 40), numbered("right", 40));
    current.forEach(tools -> selector.select("refund", tools));
    provider.reset();
    for (int round = 0; round < 2; round++) {
      System.gc();
      current.forEach(tools -> selector.select("refund", tools));
    }
    assertThat(provider.documentTexts()).isEmpty();
  }

  @Test
  void queriesAreRememberedUnlessThatIsTurnedOff() {
    primed(SHOP).select("refund", SHOP);
    assertThat(provider.queryTexts()).isEmpty();
    builder.cachedQueries(0);
    primed(SHOP).select("refund", SHOP);
    assertThat(provider.queryTexts()).isNotEmpty();
  }

  private ToolSelector primed(List<ToolDefinition> tools) {
    ToolSelector selector = builder.build();
    selector.select("refund", tools);
    assertThat(provider.documentTexts()).isNotEmpty();
    provider.reset();
    return selector;
  }
}
