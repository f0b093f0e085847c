package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The preset with the bundled model. The tools and the queries are model-written. */
class AgentPresetTest {
  private static final OnnxEmbeddingProvider MODEL = OnnxEmbeddingProvider.bundled();
  private static final ToolSelector SELECTOR =
      ToolSelectors.forAgents().embeddingProvider(MODEL).topK(2).build();
  private static final List<ToolDefinition> TOOLS = new ArrayList<>();

  static {
    for (String thing :
        List.of("invoice", "customer", "ticket", "shipment", "coupon", "contract")) {
      for (String verb : List.of("Search", "Create", "Delete", "Read")) {
        add(verb.toLowerCase(Locale.ROOT) + "_" + thing, verb + "s one " + thing + " of the shop.");
      }
    }
    add("view_file", "Shows the text of a file in the workspace.");
    add("shell", "Runs a command and returns its output.");
    add("internet_search", "Looks something up online.");
    add("now", "Tells the current date and time.");
    add("submit_answer", "Ends the task with its final answer.");
    add("get_url", "Loads a web page as text.");
  }

  private static void add(String name, String description) {
    TOOLS.add(ToolDefinition.builder(name).description(description).build());
  }

  @AfterAll
  static void close() {
    MODEL.close();
  }

  private static List<String> general(String query) {
    return SELECTOR.select(SelectionRequest.of(query), TOOLS).details().stream()
        .filter(tool -> tool.reason() == SelectedTool.Reason.GENERAL_PURPOSE)
        .map(SelectedTool::name)
        .toList();
  }

  @Test
  void generalPurposeToolsAreKeptAndAFetcherOnlyWithALink() {
    assertThat(general("make a coupon"))
        .containsOnly("view_file", "shell", "internet_search", "now", "submit_answer");
    assertThat(general("make a coupon like https://example.org/a")).contains("get_url");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "создай купон на скидку",
        "割引券を作ってください",
        "Erstelle einen neuen Gutschein",
        "Hazme un vale de descuento ahora"
      })
  void anUnreadableQueryFallsBackAndSaysSo(String query) {
    Selection<ToolDefinition> selection = SELECTOR.select(SelectionRequest.of(query), TOOLS);

    assertThat(selection.tools()).isEqualTo(TOOLS);
    assertThat(selection.fallback().map(Fallback::reason))
        .contains(Fallback.Reason.UNREADABLE_QUERY);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"создай coupon на скидку", "hello there", "redeploy my kubernetes webhooks"})
  void englishOrASharedWordIsRanked(String query) {
    assertThat(SELECTOR.select(SelectionRequest.of(query), TOOLS).fallback()).isEmpty();
  }

  @Test
  void aShortForeignReplyIsRankedByTheTurnBefore() {
    SelectionRequest reply =
        SelectionRequest.builder("да, конечно").history(List.of("make a coupon")).build();

    assertThat(SELECTOR.select(reply, TOOLS).details().get(0).name()).isEqualTo("create_coupon");
  }
}
