package dev.toolselect.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clauses and history, with the bundled model on the ticketing catalog. */
class RealModelRankingTest {
  private static final String TRANSFER = "I would like to hand my tickets over to a friend of mine";
  private static OnnxEmbeddingProvider model;
  private static CountingProvider provider;
  private static ToolSelector selector;

  @BeforeAll
  static void load() {
    model = OnnxEmbeddingProvider.bundled();
    provider = StubProviders.counting(model);
    selector = ToolSelectors.builder().embeddingProvider(provider).topK(8).build();
  }

  @AfterAll
  static void close() {
    model.close();
  }

  private static List<String> select(String query, String... history) {
    SelectionRequest request = SelectionRequest.builder(query).history(List.of(history)).build();
    return selector.select(request, TicketingCatalog.tools()).details().stream()
        .map(SelectedTool::name)
        .toList();
  }

  @Test
  void eachRequestOfAMessageGetsItsTool() {
    assertThat(
            select(
                "Refund order 5512 to the original card because the buyer wants the money back,"
                    + " then tell me about parking at the arena and draw the contest winners"))
        .contains("process_refund", "get_venue_info", "draw_contest_winners");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yes", "London", "it is 48213", "March 3rd", "amy@example.com", "はい"})
  void aReplyKeepsTheToolOfTheRequestBeforeIt(String reply) {
    assertThat(select(reply, "Where can I park?", TRANSFER)).contains("transfer_ticket");
    assertThat(select("ok", TRANSFER, reply)).contains("transfer_ticket");
  }

  @Test
  void aShortNewRequestStillRanksFirst() {
    assertThat(select("gift card balance", TRANSFER)).startsWith("get_gift_card_balance");
  }

  @Test
  void aFullRequestIgnoresTheHistory() {
    String request =
        "Draft a marketing email campaign telling past jazz buyers about discounted summer seats";
    assertThat(select(request, TRANSFER)).hasSameElementsAs(select(request));
  }
}
