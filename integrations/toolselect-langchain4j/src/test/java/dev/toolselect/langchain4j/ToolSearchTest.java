package dev.toolselect.langchain4j;

import static dev.toolselect.langchain4j.Fixtures.REFUND;
import static dev.toolselect.langchain4j.Fixtures.WEATHER;
import static dev.toolselect.langchain4j.Fixtures.afterFillers;
import static dev.toolselect.langchain4j.Fixtures.ask;
import static dev.toolselect.langchain4j.Fixtures.offering;
import static dev.toolselect.langchain4j.Fixtures.service;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.langchain4j.Fixtures.Assistant;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testservers.ScriptedModel;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ToolSearchTest {
  private static final String SEARCH = "search_tools";
  private static final String FOR_A_REFUND = "{\"query\":\"refund an order\"}";

  @AutoClose private final ScriptedModel model = ScriptedModel.start();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void foundToolsAreSentFromThenOn(boolean streaming) {
    model.thenCall(SEARCH, FOR_A_REFUND).thenCall("refund_order", "{}").thenSay("Refunded.");
    model.thenCall(SEARCH, "{\"query\":\"weather\"}").thenSay("Sunny.");
    Assistant assistant = searching(ToolSelectors.builder());

    ask(assistant, streaming, "I want my money back");
    ask(assistant, streaming, "will it rain?");

    List<List<String>> sent = model.toolsSent();
    assertThat(sent.get(0)).containsExactly(SEARCH);
    assertThat(model.bodies().get(0).at("/tools/0/function/parameters/required/0").asText())
        .isEqualTo("query");
    assertThat(sent.get(1)).startsWith(SEARCH, "refund_order").hasSizeLessThanOrEqualTo(6);
    assertThat(sent.subList(2, 4)).containsOnly(sent.get(1));
    assertThat(sent.get(4)).containsAll(sent.get(1)).contains("get_weather");
    assertThat(lastResult(1)).contains("best match first: refund_order");
  }

  @Test
  void anOutageFindsByKeywords() {
    model.thenCall(SEARCH, FOR_A_REFUND).thenSay("a");
    searching(ToolSelectors.builder().embeddingProvider(StubProviders.failing())).chat("hello");
    assertThat(model.toolsSent().get(1)).containsExactly(SEARCH, "refund_order");
  }

  @Test
  void excludedToolIsNotFound() {
    model.thenCall(SEARCH, FOR_A_REFUND).thenSay("a");
    searching(ToolSelectors.builder().exclude("refund_*").onNoMatch(OnNoMatch.NO_TOOLS)).chat("hi");
    assertThat(model.toolsSent()).containsOnly(List.of(SEARCH));
    assertThat(lastResult(1)).contains("other words");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", "{\"query\":7}", "{\"query\":\" \"}", "{\"query\":", "[]", ""})
  void badArgumentsTellTheModelWhatToSend(String arguments) {
    model.thenCall(SEARCH, arguments).thenSay("a");
    searching(ToolSelectors.builder()).chat("hello");
    assertThat(model.toolsSent()).containsOnly(List.of(SEARCH));
    assertThat(lastResult(1)).contains("{\"query\":");
  }

  private String lastResult(int request) {
    int last = model.bodies().get(request).path("messages").size() - 1;
    return model.bodies().get(request).at("/messages/" + last + "/content").asText();
  }

  private Assistant searching(ToolSelectors.Builder selector) {
    return service(model)
        .toolProvider(offering(afterFillers(200, REFUND, WEATHER)))
        .toolSearchStrategy(SelectingToolSearchStrategy.of(selector.build()))
        .build();
  }
}
