package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The bundled model on the ticketing catalog, with a topK of 5 and the expansion rules. */
class TicketingTest {
  private static final List<ToolDefinition> TOOLS = TicketingCatalog.tools();
  private static final List<LabelledQuery> QUESTIONS = TicketingCatalog.questions();
  private static final String SHOW = "What time does my show start?";
  private static OnnxEmbeddingProvider model;
  private static ToolSelector selector;

  @BeforeAll
  static void load() {
    model = OnnxEmbeddingProvider.bundled();
    ToolSelectors.Builder builder = ToolSelectors.builder().embeddingProvider(model).topK(5);
    TicketingCatalog.expansionRules()
        .forEach(
            (category, related) ->
                builder.expandCategory(category, related.toArray(String[]::new)));
    selector = builder.build();
  }

  @AfterAll
  static void close() {
    model.close();
  }

  @Test
  void aRefundBringsTheOrderLookUp() {
    Selection<?> selection = selector.select(SelectionRequest.of("refund order #12345"), TOOLS);
    assertThat(selection.fallback()).isEmpty();
    assertThat(names(selection)).contains("process_refund", "get_order_details");
  }

  @Test
  void aQuestionAboutAShowBringsEventToolsAndNoRefundTool() {
    assertThat(categoriesFor(SHOW)).contains("events").doesNotContain("refunds");
  }

  @Test
  void aQuestionAboutAShowBringsNoCampaignTool() {
    assertThat(categoriesFor(SHOW)).doesNotContain("campaigns");
  }

  @Test
  void toolTokensFallBySixtyPercent() {
    assertThat(
            QUESTIONS.stream()
                .map(TicketingTest::answer)
                .mapToDouble(
                    selection -> 1 - (double) selection.tokensAfter() / selection.tokensBefore())
                .average()
                .orElseThrow())
        .isGreaterThanOrEqualTo(0.6);
  }

  @Test
  void nineteenOfTwentyQuestionsKeepEveryToolThatTheyNeed() {
    List<String> misses = new ArrayList<>();
    for (LabelledQuery question : QUESTIONS) {
      List<String> lost = new ArrayList<>(question.relevant());
      lost.removeAll(names(answer(question)));
      if (!lost.isEmpty()) {
        misses.add(question.id() + " \"" + question.request().query() + "\" lacks " + lost);
      }
    }
    assertThat(misses).hasSizeLessThanOrEqualTo(QUESTIONS.size() / 20);
  }

  private static Selection<?> answer(LabelledQuery question) {
    Selection<?> selection = selector.select(question.request(), TOOLS);
    assertThat(selection.fallback()).isEmpty();
    return selection;
  }

  private static List<String> categoriesFor(String query) {
    return selector.select(query, TOOLS).stream().map(ToolDefinition::category).toList();
  }

  private static List<String> names(Selection<?> selection) {
    return selection.details().stream().map(SelectedTool::name).toList();
  }
}
