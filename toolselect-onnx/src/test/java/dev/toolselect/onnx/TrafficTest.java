package dev.toolselect.onnx;

import static dev.toolselect.api.Message.Kind.ASSISTANT;
import static dev.toolselect.api.Message.Kind.CALL;
import static dev.toolselect.api.Message.Kind.RESULT;
import static dev.toolselect.api.Message.Kind.SYSTEM;
import static dev.toolselect.api.Message.Kind.USER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Message;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Kinds of traffic, with the bundled model beside the ticketing catalog. All texts are
 * model-written.
 */
class TrafficTest {

  private static final OnnxEmbeddingProvider MODEL = OnnxEmbeddingProvider.bundled();

  /** With so few ranked tools, one that is kept was not kept by luck. */
  private static final ToolSelector SELECTOR =
      ToolSelectors.forAgents().embeddingProvider(MODEL).topK(6).build();

  private final List<ToolDefinition> tools = new ArrayList<>(TicketingCatalog.tools());
  private final List<Message> run = new ArrayList<>();

  @AfterAll
  static void close() {
    MODEL.close();
  }

  private void tool(String name, String description, String... required) {
    ObjectNode schema = new ObjectMapper().createObjectNode().put("type", "object");
    for (String argument : required) {
      schema.withObjectProperty("properties").putObject(argument).put("type", "string");
      schema.withArrayProperty("required").add(argument);
    }
    tools.add(
        ToolDefinition.builder(name)
            .description(description)
            .inputSchema(schema.toString())
            .build());
  }

  private TrafficTest then(Message.Kind kind, String text) {
    run.add(Message.of(kind, text));
    return this;
  }

  private List<String> sent() {
    return SELECTOR.select(SelectionRequest.forRun(run).build(), tools).details().stream()
        .map(SelectedTool::name)
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          web_search     | Search the web for current information.
          brave_search   | Performs a search using the Brave engine, ideal for articles.
          google         | Look things up on the internet
          find_tools     | Discover additional tools by keyword and make them available.
          ToolSearch     | Loads the definitions of deferred tools.
          activate_skill | Activates a specialized agent skill by name.
          view           | Show the contents of a file with line numbers
          apply_patch    | Apply a diff to files in the workspace
          exec           | Run a program in the terminal and capture output
          rg             | Find text in the project with a regular expression
          """)
  void aToolThatServesAnyTaskIsSentUnasked(String name, String description) {
    tool(name, description, "text");

    assertThat(then(USER, "refund order 5512 and tell the buyer").sent()).contains(name);
  }

  @Test
  void aLoadedSkillBringsAllTheToolsThatItNames() {
    List<String> steps = List.of("dim_lights", "lock_doors", "count_till", "arm_alarm", "feed_cat");
    steps.forEach(name -> tool(name, "A chore."));
    tool("load_skill", "Loads a skill.", "name");
    then(USER, "refund order 5512 as usual")
        .then(CALL, "load_skill")
        .then(RESULT, "allowed-tools: " + String.join(", ", steps));

    assertThat(sent()).containsAll(steps);
  }

  @Test
  void whatASummaryLeavesOpenComesBeforeWhatItHasDone() {
    tool("book_flight", "Books a flight.", "to");
    then(
        USER,
        """
        The story so far.

        Work done:
        - Refunded the orders, cancelled the event and moved its tickets to the new date
        - Sent the campaign, drew the contest winners and checked each gift card

        Next steps:
        - the flight to Rome""");

    assertThat(then(ASSISTANT, "Ok.").then(USER, "go on").sent().subList(0, 2))
        .contains("book_flight");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Do not", "Do NOT", "DON'T", "NEVER"})
  void whatTheUserForbidsDoesNotCrowdOutTheRequest(String negative) {
    tool("whoami", "Shows the account that is signed in.");
    then(
        USER,
        negative
            + " refund, cancel or transfer any order, ticket, gift card or event. Just say which account this is.");

    assertThat(sent().subList(0, 2)).contains("whoami");
  }

  @Test
  void aRequestIsFoundBeforeAPastedError() {
    tool("send_fax", "Faxes a text to someone.", "to");
    String trace =
        Stream.of(
                "refund",
                "order",
                "ticket",
                "event",
                "venue",
                "contest",
                "campaign",
                "customer",
                "seat")
            .map(
                word -> "at shop.%1$s.Service.update(%1$s), in %1$s status, line 7".formatted(word))
            .collect(Collectors.joining(" "));

    assertThat(then(USER, "fax this to Kim: " + trace).sent()).contains("send_fax");
  }

  @ParameterizedTest
  @CsvSource({"where is my pacrel, track_parcel", "approve the open POs, approve_purchase_order"})
  void slipsAndInitialsFindTheirWords(String query, String name) {
    tool("track_parcel", "");
    tool("approve_purchase_order", "");
    tool("list_purchase_orders", "");
    tool("approve_leave", "");

    assertThat(then(USER, query).sent()).startsWith(name);
  }

  @Test
  void copiesOfAServerLeaveRoomAndTheNamedOneWins() {
    for (String region : List.of("eu", "us", "apac", "dev", "stage", "qa", "lab", "demo")) {
      tool(region + "__count_parcels", "Counts parcels.");
      tool(region + "__list_parcels", "Lists parcels.");
    }
    tool("send_fax", "Faxes a text to someone.", "to");

    assertThat(then(USER, "count the parcels in apac and fax the figure to Lee").sent())
        .contains("apac__count_parcels", "send_fax");
  }

  @Test
  void aColdStepMakesTwoCallsOfTheProviderAndAWarmOneMakesOne() {
    CountingProvider provider = StubProviders.counting(MODEL);
    ManagedToolSelector selector = ToolSelectors.forAgents().embeddingProvider(provider).build();
    selector.index().sync(tools);
    then(SYSTEM, "You sell tickets.")
        .then(USER, "find my order, then refund it")
        .then(ASSISTANT, "Which one?")
        .then(USER, "the last");

    for (int most : new int[] {2, 1, 1}) {
      provider.reset();
      selector.select(SelectionRequest.forRun(run).build(), tools);

      assertThat(provider.calls()).isBetween(1, most);
      then(ASSISTANT, "Step " + run.size())
          .then(CALL, "search_orders")
          .then(RESULT, "{}")
          .then(USER, "more, " + run.size());
    }
  }
}
