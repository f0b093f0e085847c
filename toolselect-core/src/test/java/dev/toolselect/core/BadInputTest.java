package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.store.MemoryVectorStore;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class BadInputTest {
  private final ToolSelectors.Builder builder = ToolSelectors.builder();
  private final ManagedToolSelector selector = builder.build();

  @Test
  void aSettingOutOfRangeNamesItselfAndItsValue() {
    assertRefused(() -> builder.topK(0), "topK", "0");
    assertRefused(() -> builder.reranker(Rankers.keyword(), -2), "shortlist", "-2");
    assertRefused(() -> builder.minSimilarity(1.5), "minSimilarity", "1.5");
    assertRefused(() -> builder.minSimilarity(Double.NaN), "minSimilarity", "NaN");
    assertRefused(() -> builder.deadline(Duration.ZERO), "deadline", "PT0S");
    assertRefused(
        () -> builder.providerTimeout(Duration.ofSeconds(-1)), "providerTimeout", "PT-1S");
    assertRefused(() -> builder.storeTimeout(Duration.ZERO), "storeTimeout", "PT0S");
    assertRefused(() -> builder.include("a", " "), "include", "\" \"");
    assertRefused(() -> builder.exclude("*", ""), "exclude", "\"\"");
    assertRefused(() -> builder.pin(""), "pin", "\"\"");
    assertRefused(() -> builder.expandCategory("orders"), "orders", "related");
    assertRefused(() -> builder.expandCategory(" ", "orders"), "category", "\" \"");
    assertThat(builder.build().select("", SHOP))
        .as("refused values leave no trace")
        .isEqualTo(SHOP);
  }

  @Test
  void everySettingRefusesNullAndANegativeNumberByName() {
    List<Method> settings =
        Stream.of(ToolSelectors.Builder.class.getMethods())
            .filter(
                m -> m.getReturnType() == ToolSelectors.Builder.class && m.getParameterCount() == 1)
            .filter(m -> m.getParameterTypes()[0] != boolean.class)
            .toList();
    assertThat(settings).hasSizeGreaterThan(20);
    for (Method setting : settings) {
      boolean number = setting.getParameterTypes()[0].isPrimitive();
      Object[] value = {number ? -7 : null};
      assertThatThrownBy(() -> setting.invoke(builder, value), setting.getName())
          .cause()
          .isInstanceOf(number ? IllegalArgumentException.class : NullPointerException.class)
          .hasMessageContainingAll(setting.getName(), String.valueOf(value[0]));
    }
  }

  @Test
  void settingsThatNeedAProviderSaySo() {
    List<ToolSelectors.Builder> builders =
        List.of(
            ToolSelectors.builder().store(MemoryVectorStore.create()),
            ToolSelectors.builder().minSimilarity(0.2),
            ToolSelectors.builder().indexing(Indexing.MANUAL),
            ToolSelectors.builder().ranker(Rankers.hybrid()),
            ToolSelectors.builder().reranker(Rankers.semantic(), 5));
    for (ToolSelectors.Builder each : builders) {
      assertThatIllegalStateException()
          .isThrownBy(each::build)
          .withMessageContaining("needs an embeddingProvider");
    }
  }

  @Test
  void nullArgumentsAreNamed() {
    assertMissing(() -> selector.select((String) null, SHOP), "query");
    assertMissing(() -> selector.select((SelectionRequest) null, SHOP), "request");
    assertMissing(() -> selector.select("query", null), "tools");
    assertMissing(() -> selector.select("query", Arrays.asList(SHOP.get(0), null)), "tools");
    assertMissing(() -> selector.select("query", SHOP, null), "describe");
    assertMissing(() -> selector.index().sync(null), "tools");
    assertMissing(() -> selector.index().sync(SHOP, null), "progress");
    assertMissing(() -> Tokens.count(null), "tool");
    assertMissing(() -> Risk.of(null), "tool");
  }

  @Test
  void aBadToolIsNamedAndDoesTheSelectorNoHarm() {
    assertRefused(
        () -> selector.select("a", List.of(SHOP.get(0), new MutableTool(" ", ""))),
        "blank",
        "position 1");
    assertRefused(
        () -> selector.select("a", List.of(new MutableTool(null, ""))), "null", "MutableTool");
    assertRefused(
        () -> selector.select("a", List.of(tool("twin", "x"), SHOP.get(0), tool("twin", "y"))),
        "twin",
        "0 and 2");
    MutableTool holed = new MutableTool("holed", "");
    holed.prerequisites = Arrays.asList("a", null);
    assertRefused(() -> selector.select("a", List.of(holed)), "holed", "prerequisites");
    assertThat(names(selector.select("refund", SHOP))).containsExactly("process_refund");
  }

  @Test
  void tooManyToolsNameTheLimit() {
    assertThat(builder.maxOffered(5).build().select("", SHOP)).hasSize(5);
    assertRefused(() -> builder.maxOffered(4).build().select("", SHOP), "maxOffered", "4", "5");
    assertRefused(() -> selector.select("", Collections.nCopies(100_001, SHOP.get(0))), "100000");
  }

  @Test
  void aNegativeTokenCountNamesTheTool() {
    builder.tokenCounter(any -> -1).tokenBudget(9);
    assertThatIllegalStateException()
        .isThrownBy(() -> builder.build().select("refund", SHOP))
        .withMessageContainingAll("tokenCounter", "-1", "process_refund");
  }

  private static void assertRefused(ThrowingCallable call, String... parts) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContainingAll(parts);
  }

  private static void assertMissing(ThrowingCallable call, String parameter) {
    assertThatNullPointerException().isThrownBy(call).withMessageStartingWith(parameter + " must");
  }
}
