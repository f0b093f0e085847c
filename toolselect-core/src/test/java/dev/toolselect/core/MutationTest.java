package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MutationTest {
  private final MutableTool changing = new MutableTool("changing", null);
  private final List<ToolDefinition> tools = new ArrayList<>(SHOP);
  private final ToolSelectors.Builder builder =
      ToolSelectors.builder()
          .embeddingProvider(StubProviders.deterministic())
          .topK(1)
          .maxRisk(Risk.WRITE)
          .expandCategory("refunds", "linked");
  private final ToolSelector selector = builder.build();

  @BeforeEach
  void makeTheListWellKnown() {
    tools.add(changing);
    changing.exampleQueries = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      assertThat(selected("refund")).containsExactly("process_refund");
    }
  }

  @Test
  void changesToTheListAreNoticed() {
    tools.set(0, tool("pay_back", "Refund"));
    assertThat(selected("refund")).containsExactly("pay_back");
    tools.remove(0);
    assertThat(selected("refund")).doesNotContain("pay_back", "process_refund");
    tools.add(SHOP.get(0));
    assertThat(selected("refund")).containsExactly("process_refund");
  }

  @Test
  void aNewTextOfTheSameLengthIsNoticed() {
    changing.description = "zebra";
    assertThat(selected("zebra")).containsExactly("changing");
    changing.description = "koala";
    assertThat(outcome(select(selector, "zebra", tools)))
        .isEqualTo(outcome(select(builder.build(), "zebra", tools)));
    assertThat(selected("koala")).containsExactly("changing");
  }

  @Test
  void aNewSchemaOrExampleIsNoticed() {
    changing.inputSchema = "{\"properties\": {\"newsletter_mail\": {}, \"zebra\": {}}}";
    assertThat(selected("zebra")).containsExactly("changing");
    changing.exampleQueries.add("upcoming concerts");
    assertThat(outcome(select(selector, "concerts zebra", tools)))
        .isEqualTo(outcome(select(builder.build(), "concerts zebra", tools)));
  }

  @Test
  void aNewCategoryPrerequisiteOrHintIsNoticed() {
    changing.category = "linked";
    assertThat(selected("refund")).containsExactly("process_refund", "changing");
    changing.prerequisites = List.of("get_order");
    assertThat(selected("refund")).containsExactly("process_refund", "changing", "get_order");
    changing.hints = ToolHints.none().withDestructive(true);
    assertThat(selected("refund")).containsExactly("process_refund");
  }

  @Test
  void aNewNameIsCheckedAgain() {
    changing.name = "get_order";
    assertThatIllegalArgumentException()
        .isThrownBy(() -> selected("refund"))
        .withMessageContaining("unique");
  }

  @Test
  void aSelectionOutlivesTheListAndCannotBeChanged() {
    Selection<ToolDefinition> selection = select(selector, "refund", tools);
    long tokens = tools.stream().mapToLong(Tokens::count).sum();
    changing.description = "a much longer text";
    tools.clear();
    assertThat(selection.tools()).containsExactly(SHOP.get(0)).isUnmodifiable();
    assertThat(selection.tokensBefore()).isEqualTo(tokens);
  }

  @Test
  void changesToTheBuilderDoNotReachASelector() {
    builder
        .exclude("process_*")
        .pin("get_order")
        .expandCategory("refunds", "events")
        .filter(any -> false)
        .topK(5);
    tools.remove(changing);
    assertThat(selected("refund")).containsExactly("process_refund");
  }

  private List<String> selected(String query) {
    return names(selector.select(query, tools));
  }
}
