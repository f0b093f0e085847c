package dev.toolselect.core.rank;

import static dev.toolselect.api.Message.Kind.ASSISTANT;
import static dev.toolselect.api.Message.Kind.CALL;
import static dev.toolselect.api.Message.Kind.RESULT;
import static dev.toolselect.api.Message.Kind.SYSTEM;
import static dev.toolselect.api.Message.Kind.USER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.toolselect.api.Message;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.FakeProvider;
import dev.toolselect.core.ToolSelectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * The weights suit the features only as they were computed in training. The features overlap, so
 * one that breaks or drifts costs recall on real traffic without failing any one example. This test
 * therefore compares each feature and the final scores, on a few fixed runs, with recorded sums of
 * their values.
 */
class FeatureTest {
  private static final Path RECORDED = Path.of("src/test/resources/feature-sums.txt");
  private static final Path MEASURED = Path.of("target/feature-sums.txt");

  private static final List<ToolDefinition> TOOLS =
      List.of(
          tool("search_orders", "Finds a customer's orders, and returns each order id.", "email"),
          tool("get_order", "Shows an order's status, items and parcel id.", "order_id"),
          tool("cancel_order", "Cancels an order. Use get_order first.", "order_id", "reason"),
          tool("refund_order", "Pays an order's price back.", "order_id", "amount"),
          tool("track_parcel", "Shows where a parcel is.", "parcel_id"),
          tool("list_parcels", "Lists the parcels that are under way."),
          tool("find_customer", "Finds a customer by name, and returns the customer id.", "name"),
          tool("update_customer", "Changes a customer's address.", "customer_id", "address"),
          tool("send_email", "Sends an email to a person.", "email", "subject", "body"),
          tool("get_weather", "Gives the forecast for a city.", "city"),
          tool("create_event", "Adds a meeting to the calendar.", "title", "date"),
          tool("web_search", "Searches the web.", "query"));

  private static final List<Message> RUN =
      List.of(
          Message.of(SYSTEM, "You help a shop's customers. Call `find_customer` before a refund."),
          Message.of(USER, "Find the orders for my email, and update my customer address."),
          Message.of(CALL, "search_orders"),
          Message.of(RESULT, "Order 17 is late. Track the parcel."),
          Message.of(ASSISTANT, "Order 17 is late. Shall I track the parcel?"),
          Message.of(
              USER,
              """
              No, cancel the order and refund the amount. Then send an email to my wife.

              Also, what is the weather in the city of Rome?

              <context>The calendar has a meeting today.</context>"""),
          Message.of(ASSISTANT, "I will get the order, and then cancel it."),
          Message.of(CALL, "get_order"),
          Message.of(RESULT, "The parcel is under way, and the price was 30."));

  private static final Map<String, Double> SUMS = new LinkedHashMap<>();

  @BeforeAll
  static void measure() throws IOException {
    List<Estimate> steps = new ArrayList<>();
    Ranker measuring =
        context -> {
          steps.add(((RankingInput) context).estimate(TrainedRanker.HYBRID));
          return context.keywordScores(context.query());
        };
    var selector =
        ToolSelectors.builder().embeddingProvider(new FakeProvider(256)).ranker(measuring).build();
    List<Message> vague = List.of(RUN.get(1), RUN.get(4), Message.of(USER, "Yes, please."));
    List<List<Message>> runs = List.of(RUN.subList(1, 2), vague, RUN.subList(0, 6), RUN);
    runs.forEach(run -> selector.select(SelectionRequest.forRun(run).topK(3).build(), TOOLS));
    assertThat(steps).hasSameSizeAs(runs);

    for (Estimate estimate : steps) {
      float[][] columns = Feature.columns(estimate.step);
      for (Feature feature : Feature.values()) {
        SUMS.merge(feature.name(), sum(columns[feature.index()]), Double::sum);
      }
      SUMS.merge("SCORES", sum(estimate.scores), Double::sum);
    }
    Files.write(
        MEASURED,
        SUMS.entrySet().stream()
            .map(sum -> String.format(Locale.ROOT, "%s %.3f", sum.getKey(), sum.getValue()))
            .toList());
  }

  @Test
  void theRunsGiveEveryFeatureAValue() {
    assertThat(SUMS.keySet().stream().filter(name -> SUMS.get(name) == 0))
        .as("features that need a tool or a message in this test")
        .isEmpty();
  }

  @Test
  void eachFeatureIsComputedAsItWasInTraining() throws IOException {
    for (String line : Files.readAllLines(RECORDED)) {
      String[] parts = line.split(" ", 2);
      assertThat(SUMS.get(parts[0]))
          .as("%s; if it is meant to change, train and copy %s to %s", parts[0], MEASURED, RECORDED)
          .isCloseTo(Double.parseDouble(parts[1]), within(0.01));
    }
    assertThat(Files.readAllLines(RECORDED))
        .as("for a new feature, train and copy %s to %s", MEASURED, RECORDED)
        .hasSize(SUMS.size());
  }

  /** Each place has its own factor, so that values which change places change the sum. */
  private static double sum(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(i -> (1 + i / 4.0) * values[i]).sum();
  }

  private static ToolDefinition tool(String name, String description, String... required) {
    return ToolDefinition.builder(name)
        .description(description)
        .category(name.substring(name.indexOf('_') + 1).replaceFirst("s$", ""))
        .inputSchema(
            "{\"type\":\"object\",\"properties\":{%s},\"required\":[%s]}"
                .formatted(
                    each("\"%s\":{\"type\":\"string\"}", required), each("\"%s\"", required)))
        .build();
  }

  private static String each(String form, String... names) {
    return Stream.of(names).map(form::formatted).collect(Collectors.joining(","));
  }
}
