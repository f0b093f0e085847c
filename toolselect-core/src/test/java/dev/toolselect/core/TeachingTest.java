package dev.toolselect.core;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.SelectionRequest.Purpose;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.core.eval.RunEvaluator;
import dev.toolselect.core.eval.RunReader;
import dev.toolselect.core.store.FileVectorStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TeachingTest {
  private static final List<ToolDefinition> TOOLS =
      Stream.concat(
              Stream.of(
                  tool("refund_order", "Refund an order"),
                  tool("zz_ledger", "Append a record"),
                  tool("forecast", "Forecast the weather"),
                  tool("zz_radar", "Weather radar")),
              IntStream.range(0, 60)
                  .mapToObj(i -> tool("order_step" + i, "Change an order in way " + i)))
          .toList();

  @TempDir private Path folder;

  private static ToolDefinition tool(String name, String description) {
    return ToolDefinition.builder(name).description(description).build();
  }

  /** Each refund is followed by a tool that no word of the request points to. */
  private static List<RecordedRun> refunds(int from, int to) {
    return runs(from, to, "refund_order", "zz_ledger");
  }

  private static List<RecordedRun> runs(int from, int to, String first, String second) {
    String run =
        "{'id':'r%d','messages':[{'role':'user','content':'refund my order of secretword%d'},{'role':'assistant','tool_calls':[{'name':'%s'}]},"
            + "{'role':'tool','content':'ok'},{'role':'assistant','tool_calls':[{'name':'%s'}]}]}\n";
    return RunReader.create()
        .parse(
            IntStream.range(from, to)
                .mapToObj(i -> run.formatted(i, i, first, second))
                .collect(Collectors.joining())
                .replace('\'', '"'));
  }

  private ToolSelectors.Builder stored() {
    return ToolSelectors.forAgents()
        .learning(true)
        .store(FileVectorStore.open(folder.resolve("store")));
  }

  @Test
  void aTaughtStoreKeepsTheTargetOnOtherRunsWithFewTools() throws IOException {
    RunEvaluator later = RunEvaluator.of(TOOLS, refunds(100, 110));
    assertThat(later.evaluate(stored().build()).wholeShare()).isZero();

    assertThat(stored().build().usage().learn(TOOLS, refunds(0, 30)))
        .isEqualTo(new ToolUsage.Report(30, 0, 0, List.of(), 30));

    RunEvaluation taught = later.evaluate(stored().targetRecall(0.95).build());
    assertThat(taught.wholeShare()).isOne();
    assertThat(taught.meanTools())
        .isLessThan(
            later.evaluate(ToolSelectors.forAgents().targetRecall(0.95).build()).meanTools() / 2);
    assertThat(Files.readString(folder.resolve("store"), ISO_8859_1))
        .contains("zz_ledger")
        .doesNotContain("secretword");
  }

  @Test
  void theListForAWholeRunAndTheExplanationUseWhatWasTaught() {
    stored().build().usage().learn(TOOLS, refunds(0, 30));

    Selection<ToolDefinition> list =
        stored()
            .topK(5)
            .build()
            .select(
                SelectionRequest.builder("refund my order").purpose(Purpose.RUN).build(), TOOLS);

    assertThat(list.tools()).extracting(ToolDefinition::name).contains("zz_ledger");
    assertThat(list.explain("zz_ledger").orElseThrow().reasons())
        .anyMatch(reason -> reason.startsWith("its use in earlier runs raises"));
  }

  @Test
  void theSameRunsCountOnce() {
    stored().build().usage().learn(TOOLS, refunds(0, 20));
    ToolUsage usage = stored().build().usage();

    assertThat(usage.learn(TOOLS, refunds(0, 25)))
        .isEqualTo(new ToolUsage.Report(5, 20, 0, List.of(), 25));
    assertThat(usage.counts().get("zz_ledger").calls()).isEqualTo(25);
    assertThat(usage.taughtAmong(refunds(20, 30))).isEqualTo(5);
  }

  @Test
  void aToolThatNoRunUsedIsStillSentWhenItMatches() {
    stored().build().usage().learn(TOOLS, refunds(0, 100));

    assertThat(stored().targetRecall(0.95).build().select("forecast the weather", TOOLS))
        .extracting(ToolDefinition::name)
        .startsWith("forecast")
        .contains("zz_radar");
  }

  @Test
  void oldUseFades() {
    ManagedToolSelector selector = ToolSelectors.builder().learning(true).build();
    selector.usage().learn(TOOLS, refunds(0, 2_000));
    selector.usage().learn(TOOLS, runs(2_000, 3_500, "refund_order", "zz_radar"));

    Selection<ToolDefinition> next =
        selector.select(
            SelectionRequest.builder("refund my order").called(List.of("refund_order")).build(),
            TOOLS);

    assertThat(next.explain("zz_radar").orElseThrow().rank())
        .isLessThan(next.explain("zz_ledger").orElseThrow().rank());
  }

  @Test
  void whatOneCallerTaughtIsNotShownToAnother() {
    ManagedToolSelector selector =
        stored()
            .filterByCaller(
                (tool, caller) ->
                    !tool.name().equals("zz_ledger") || "a".equals(caller.get("tenant")))
            .build();
    selector.usage().learn(TOOLS, refunds(0, 30));
    SelectionRequest.Builder request =
        SelectionRequest.builder("refund my order").called(List.of("refund_order"));

    assertThat(selector.select(request.attribute("tenant", "a").build(), TOOLS).tools())
        .contains(TOOLS.get(1));
    assertThat(selector.select(request.attribute("tenant", "b").build(), TOOLS).tools())
        .doesNotContain(TOOLS.get(1));
  }

  @Test
  void callsOfUnknownToolsAreNamedAndNotLearned() {
    ToolUsage usage = stored().build().usage();

    assertThat(usage.learn(TOOLS, runs(0, 2, "gone", "made_up")))
        .isEqualTo(new ToolUsage.Report(0, 0, 2, List.of("gone", "made_up"), 0));
    assertThat(usage.counts()).isEmpty();
  }

  @Test
  void aHigherTargetNeverLosesAToolAndOneSendsAll() {
    List<ToolDefinition> before = List.of();
    for (double target : List.of(0.5, 0.8, 0.95, 0.99, 1.0)) {
      List<ToolDefinition> sent =
          ToolSelectors.builder().targetRecall(target).build().select("change my order", TOOLS);
      assertThat(sent).containsAll(before);
      before = sent;
    }
    assertThat(before).hasSameSizeAs(TOOLS);
  }

  @Test
  void aFixedListThatWouldCostMoreThanAllToolsGivesWayToThem() {
    List<ToolDefinition> large =
        IntStream.range(0, 10)
            .mapToObj(i -> tool("order_step" + i, "Change an order. ".repeat(400)))
            .toList();
    SelectionRequest run = SelectionRequest.builder("change my order").purpose(Purpose.RUN).build();

    assertThat(ToolSelectors.builder().targetRecall(0.01).build().select(run, large).details())
        .hasSize(10)
        .allMatch(tool -> tool.reason() == SelectedTool.Reason.PASSED_THROUGH);
    assertThat(
            ToolSelectors.builder()
                .targetRecall(0.01)
                .maxTools(9)
                .build()
                .select(run, large)
                .tools())
        .hasSize(5);
  }

  @Test
  void aTargetIsAShareAndExcludesTopK() {
    assertThatThrownBy(() -> ToolSelectors.builder().targetRecall(95))
        .hasMessageContaining("such as 0.95");
    assertThatThrownBy(() -> ToolSelectors.builder().targetRecall(0.9).topK(3).build())
        .hasMessageContaining("topK and targetRecall");
  }
}
