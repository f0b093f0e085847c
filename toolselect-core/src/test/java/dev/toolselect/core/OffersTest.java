package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.format.QueryReader;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.Turn;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The user says yes to something that only the model has named. */
class OffersTest {
  private static final String REQUEST = "upcoming concerts";
  private static final String OFFER = "There are two. Shall I mail you our newsletter?";
  private static final String[] BOTH = {"list_events", "send_campaign"};

  private final ToolSelector selector = ToolSelectors.builder().topK(2).build();

  @Test
  void aReplyGetsTheOfferedToolBesideThatOfTheRequest() {
    assertThat(select("yes", List.of(REQUEST), List.of(OFFER))).containsExactlyInAnyOrder(BOTH);
  }

  @Test
  void anOfferThatOpensTheChatCounts() {
    assertThat(select("yes", List.of(), List.of(OFFER))).containsExactly("send_campaign");
  }

  @Test
  void anOfferLastsThroughAFurtherQuestion() {
    assertThat(select("weekly", List.of(REQUEST, "yes"), List.of(OFFER, "How often?")))
        .containsExactlyInAnyOrder(BOTH);
  }

  @Test
  void onlyTheCloseOfALongMessageCounts() {
    String report = "The refund is done. " + "Lorem ipsum dolor. ".repeat(300);
    assertThat(select("yes", List.of(), List.of(report + OFFER))).containsExactly("send_campaign");
  }

  @Test
  void aFullRequestIgnoresTheOffer() {
    String request = "refund money purchase blue jacket torn sleeve bought Monday downtown branch";
    assertThat(select(request, List.of(), List.of(OFFER))).containsExactly("process_refund");
  }

  @Test
  void aConversationTakesTheLastMessageOfEachTurn() {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(ToolSelectors.builder().build()).fixedList(false);
    chat.select(REQUEST, SHOP);
    chat.assistant("No refund is needed.");
    chat.assistant(OFFER);
    chat.assistant(" ");
    assertThat(names(chat.select("yes", SHOP))).containsExactly(BOTH);
  }

  @Test
  void wordsWithinTheToolLoopBringTheirTool() {
    Turn turn =
        Turn.builder()
            .user(REQUEST)
            .assistant(OFFER)
            .user("yes")
            .assistant("I will refund the money of the purchase")
            .build();
    assertThat(names(turn.select(ToolSelectors.builder().build(), SHOP, tool -> tool)))
        .contains(BOTH)
        .contains("process_refund");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'messages':[{'role':'assistant','content':'%s'},{'role':'assistant','content':''},{'role':'user','content':'yes'}],"
            + "'tools':[{'type':'function','function':{'name':'refund'}},{'type':'function','function':{'name':'mail'}}]}",
        "{'input':[{'role':'assistant','content':[{'type':'output_text','text':'%s'}]},{'role':'user','content':'yes'}],"
            + "'tools':[{'type':'function','name':'refund'},{'type':'function','name':'mail'}]}",
        "{'messages':[{'role':'assistant','content':[{'type':'text','text':'%s'}]},{'role':'user','content':'yes'}],"
            + "'tools':[{'name':'refund','input_schema':{}},{'name':'mail','input_schema':{}}]}",
        "{'contents':[{'role':'model','parts':[{'text':'%s'}]},{'role':'user','parts':[{'text':'yes'}]}],"
            + "'tools':[{'functionDeclarations':[{'name':'refund'},{'name':'mail'}]}]}",
        "{'messages':[{'role':'assistant','content':[{'text':'%s'}]},{'role':'user','content':[{'text':'yes'}]}],"
            + "'modelId':'amazon.nova-pro','toolConfig':{'tools':[{'toolSpec':{'name':'refund'}},{'toolSpec':{'name':'mail'}}]}}"
      })
  void everyRequestFormatIsRead(String body) {
    assertThat(RequestFilter.of(selector).filter(body.replace('\'', '"').formatted(OFFER)).body())
        .contains("\"mail\"", OFFER)
        .doesNotContain("refund");
  }

  @Test
  void aQueryFileGivesTheLastMessageOfEachTurn() {
    String line =
        """
        {"query": "yes", "history": ["a", {"role": "assistant", "content": "Wait."},
          {"role": "assistant", "tool_calls": []}, {"role": "tool", "content": "42"},
          {"role": "assistant", "content": "One."}, {"role": "user", "content": "b"},
          {"role": "model", "parts": [{"text": "Two."}]}]}""";
    SelectionRequest request = QueryReader.create().parse(line).get(0).request();
    assertThat(request.history()).containsExactly("a", "b");
    assertThat(request.messages())
        .map(Message::text)
        .containsExactly("a", "One.", "b", "Two.", "yes");
  }

  private List<String> select(String query, List<String> history, List<String> answers) {
    List<Message> run = new ArrayList<>();
    for (int back = Math.max(history.size(), answers.size()); back > 0; back--) {
      if (back <= history.size()) {
        run.add(Message.of(Kind.USER, history.get(history.size() - back)));
      }
      run.add(
          Message.of(
              Kind.ASSISTANT, back <= answers.size() ? answers.get(answers.size() - back) : ""));
    }
    run.add(Message.of(Kind.USER, query));
    return names(selector.select(SelectionRequest.forRun(run).build(), SHOP));
  }
}
