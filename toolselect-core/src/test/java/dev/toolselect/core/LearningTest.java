package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.util.List;
import org.junit.jupiter.api.Test;

class LearningTest {
  private final CountingProvider provider = StubProviders.counting(StubProviders.deterministic());
  private final ManagedToolSelector selector = learning(provider).topK(1).build();

  private static ToolSelectors.Builder learning(EmbeddingProvider provider) {
    return ToolSelectors.builder().embeddingProvider(provider).learning(true);
  }

  @Test
  void aQueryLikeOneThatAToolServedRanksItHigherUntilAReset() {
    List<Object> untaught = outcome(select(selector, "chargeback dispute", SHOP));
    assertThat(names(selector.select("chargeback dispute", SHOP))).doesNotContain("get_order");

    selector.usage().succeeded("get_order", "open a chargeback dispute");
    selector.usage().succeeded("get_order", "dispute this chargeback today");

    assertThat(names(selector.select("chargeback dispute", SHOP))).containsExactly("get_order");
    assertThat(names(selector.select("upcoming concerts", SHOP))).containsExactly("list_events");
    selector.usage().reset();
    assertThat(outcome(select(selector, "chargeback dispute", SHOP))).isEqualTo(untaught);
  }

  @Test
  void aToolThatWasNeverUsedStaysFindableBesideOneThatIsAlwaysUsed() {
    for (int i = 0; i < 2_000; i++) {
      selector.usage().succeeded("get_order", "please mail number " + i);
    }
    assertThat(names(selector.select("please mail a newsletter", SHOP)))
        .containsExactly("send_campaign");
  }

  @Test
  void reportingAQueryThatWasJustSelectedForEmbedsNothing() {
    String query = "refund the purchase, and mail a newsletter";
    selector.select(query, SHOP);
    provider.reset();
    selector.usage().succeeded("process_refund", query);
    assertThat(provider.calls()).isZero();
  }

  @Test
  void toolsThatServeTheSameQueriesBringEachOther() {
    ManagedToolSelector keywords = ToolSelectors.builder().learning(true).topK(2).build();
    assertThat(names(keywords.select("refund", SHOP))).containsExactly("process_refund");
    for (int i = 0; i < 3; i++) {
      keywords.usage().succeeded("process_refund", "request " + i);
      keywords.usage().succeeded("send_campaign", "request " + i);
      keywords.usage().succeeded("list_events", "unrelated " + i);
    }
    assertThat(names(keywords.select("refund", SHOP)))
        .containsExactly("process_refund", "send_campaign");
    assertThat(names(keywords.select("newsletter", SHOP)))
        .containsExactly("send_campaign", "process_refund");
  }

  @Test
  void aToolThatKeepsFailingSinksAndRecovers() {
    List<ToolDefinition> tools =
        List.of(tool("a", "weather forecast"), tool("b", "weather station data"), tool("c", "pay"));
    selector.usage().failed("a");
    assertThat(names(selector.select("weather forecast", tools))).containsExactly("a");
    for (int i = 0; i < 14; i++) {
      selector.usage().failed("a");
    }
    assertThat(names(selector.select("weather forecast", tools))).containsExactly("b");
    assertThat(names(selector.select("use `a`", tools))).containsExactly("a");

    selector.usage().succeeded("a", "");
    selector.usage().succeeded("a", "");
    assertThat(names(selector.select("weather forecast", tools))).containsExactly("a");
    assertThat(selector.usage().counts()).hasToString("{a=17 calls, 15 failed}");
    selector.usage().reset("a");
    assertThat(selector.usage().counts()).isEmpty();
  }

  @Test
  void learningNeverBringsAnExcludedTool() {
    ManagedToolSelector strict = learning(provider).exclude("delete_*").build();
    for (int i = 0; i < 5; i++) {
      strict.usage().succeeded("process_refund", "refund " + i);
      strict.usage().succeeded("delete_customer", "refund " + i);
    }
    assertThat(names(strict.select("refund", SHOP))).isNotEmpty().doesNotContain("delete_customer");
  }

  @Test
  void aReportIsCountedWhileTheProviderIsDown() {
    ManagedToolSelector down = learning(StubProviders.failing()).build();
    down.usage().succeeded("process_refund", "refund");
    assertThat(down.usage().counts().get("process_refund").calls()).isEqualTo(1);
  }

  @Test
  void itRemembersABoundedNumberOfTools() {
    ManagedToolSelector small = learning(provider).cachedTools(50).build();
    numbered("job", 1_000).forEach(tool -> small.usage().succeeded(tool.name(), "do it"));
    assertThat(small.usage().counts()).hasSizeBetween(40, 50).containsKey("job_999");
  }

  @Test
  void itIsOffUnlessAskedFor() {
    assertThatIllegalStateException()
        .isThrownBy(ToolSelectors.builder().build()::usage)
        .withMessageContaining("learning(true)");
  }
}
