package dev.toolselect.core.delivery;

import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.Tools;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest {

  private final List<Selection<?>> heard = new ArrayList<>();
  private final ToolSelectors.Builder selector =
      ToolSelectors.forAgents().exclude("job_3").maxTools(2).listener(heard::add);
  private final Map<String, ToolDefinition> tools = new LinkedHashMap<>();

  SearchTest() {
    Stream.concat(Tools.SHOP.stream(), Tools.numbered("job", 30).stream()).forEach(this::offer);
    offer(tool("crm__find_lead", "Looks up a lead"));
    offer(tool("click", "Presses a button"));
  }

  private void offer(ToolDefinition tool) {
    tools.put(tool.name(), tool);
  }

  private Search search(String query, String... has) {
    return Search.of(selector.build(), SelectionRequest.of(query), tools, Set.of(has));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          select:job_1,job_2,job_3,job_4,job_5,job_6,job_7,click | job_1 job_2 job_4 job_5 job_6 job_7 click
          mcp__shop__get_order                                   | get_order
          functions.getOrder, `list-events`                      | get_order list_events
          find_lead                                              | crm__find_lead
          mcp__gateway__crm__find_lead                           | crm__find_lead
          """)
  void givesEveryAdmittedToolThatItNamesAndIsCountedOnce(String query, String names) {
    assertThat(search(query).names()).containsExactly(names.split(" ", -1));
    assertThat(heard)
        .extracting(Selection::purpose)
        .containsExactly(SelectionRequest.Purpose.SEARCH);
  }

  @Test
  void theSelectorsCapsAndTheModelsOwnToolsTakeNoPlaces() {
    assertThat(search("job", "job_0", "job_1", "job_10").names())
        .hasSize(5)
        .doesNotContain("job_0", "job_1", "job_10");
  }

  @ParameterizedTest
  @ValueSource(strings = {"process_refund", "refund a purchase"})
  void saysWhenTheModelHasTheTool(String query) {
    assertThat(search(query, "process_refund").notes())
        .anyMatch(note -> note.contains("already") && note.contains("process_refund"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"book a flight", "*", "创建分支", " "})
  void whatMatchesNothingLoadsNothing(String query) {
    assertThat(search(query).names()).isEmpty();
    assertThat(search(query).notes()).isNotEmpty();
  }

  @Test
  void anOutageLeavesKeywords() {
    selector.embeddingProvider(StubProviders.failing());

    assertThat(search("mail the newsletter").names()).containsExactly("send_campaign");
    assertThat(search("book a flight").names()).isEmpty();
  }

  @Test
  void anAnswerIsBoundedAndNamesWhatItLeavesOut() {
    for (int size : List.of(400, 401, 402, 5_000)) {
      String fields =
          IntStream.range(0, size)
              .mapToObj(
                  i ->
                      "\"f%s\":{\"type\":\"object\",\"description\":\"%s\"}"
                          .formatted(i, "x".repeat(20)))
              .collect(Collectors.joining(","));
      offer(
          ToolDefinition.builder("wiki_" + size)
              .inputSchema("{\"type\":\"object\",\"properties\":{" + fields + "}}")
              .build());
    }

    assertThat(MetaTools.withSchemas(search("select:wiki_400,wiki_401,wiki_402"), tools))
        .hasSizeBetween(Search.BUDGET / 2, Search.BUDGET)
        .contains("1 more did not fit this answer. Search for one by its name: wiki_402.");
    assertThat(MetaTools.withSchemas(search("wiki_5000"), tools))
        .hasSizeLessThan(Search.BUDGET)
        .contains("wiki_5000");
  }
}
