package dev.toolselect.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.eval.Evaluation;
import dev.toolselect.core.eval.RunEvaluation;
import dev.toolselect.examples.rankers.OwnHybrid;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Fails when recall on the public data drops. The floors, in percent, are about half a point under
 * the measured figures, and a whole point on the two small sets, since quantised arithmetic differs
 * a little between processors. Raise them when the ranking improves.
 */
@Tag("soak")
class RecallFloorsTest {
  private static final String FOLDER =
      Objects.requireNonNullElse(System.getenv("TOOLSELECT_DATA"), "");
  private static final String SKIPPED =
      "Recall is not checked: TOOLSELECT_DATA does not name the benchmarks' data folder";

  private static OnnxEmbeddingProvider bundled;
  private static Recorder model;
  private static Data data;

  @BeforeAll
  static void load() {
    if (FOLDER.isBlank()) {
      System.err.println(SKIPPED);
      return;
    }
    data = new Data(Path.of(FOLDER), Data.SETS);
    bundled = OnnxEmbeddingProvider.bundled();
    model = new Recorder(bundled);
  }

  @BeforeEach
  void needsData() {
    assumeTrue(data != null, SKIPPED);
  }

  @AfterAll
  static void close() {
    if (bundled != null) {
      bundled.close();
    }
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "metatool,       84.9, 79.4",
    "metatool-multi, 89.4, 82.6",
    "restbench,      80.5, 63.8",
    "azure-mcp,      98.4, 97.9",
    "livemcpbench,   54.2, 42.5",
    "bfcl-multiturn, 94.0, 85.6",
    "seal-tools,     97.6, 94.3"
  })
  void eachSet(String name, double at10, double at5) {
    assertFloors(data.set(name), model.selector(data, name).build(), at10, at5);
  }

  @Test
  void aRankerOfPublicPartsIsWithinHalfAPointOfTheDefault() {
    double lost = 0;
    for (DataSet set : data.sets()) {
      lost += set.evaluate(model.selector(data, set.source()).build()).recallAt(10);
      lost -= set.evaluate(model.selector().ranker(new OwnHybrid()).build()).recallAt(10);
    }
    assertThat(100 * lost / Data.SETS.size()).isLessThan(0.5);
  }

  @Test
  void recordedRunsUnderThePreset() throws IOException {
    List<RunEvaluation> results = RunsSection.replay(data, model);
    assertThat(100 * RunsSection.mean(results, RunEvaluation::sentShare)).isGreaterThan(94);
    assertThat(100 * RunsSection.mean(results, RunEvaluation::wholeShare)).isGreaterThan(84);
    assertThat(RunsSection.mean(results, RunEvaluation::meanTools)).isLessThanOrEqualTo(28);
  }

  @Test
  void textThatClientsAddCostsUnderFivePoints() throws IOException {
    List<DataSet> sets = WrappersSection.sets(data);
    double clean = WrappersSection.recall(sets, WrappersSection.shapes().get("clean"), data, model);
    WrappersSection.shapes()
        .forEach(
            (name, shape) ->
                assertThat(WrappersSection.recall(sets, shape, data, model))
                    .as(name)
                    .isGreaterThan(clean - 0.05));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({"restbench, 92.5", "livemcpbench, 73.5"})
  void examplesRaiseRecallAndCostToolsWithoutThemLittle(String set, double floor)
      throws IOException {
    ExamplesSection section = new ExamplesSection(data, model);
    assertThat(100 * section.recall(set, true)).isGreaterThan(floor);
    assertThat(100 * section.halves(set, ToolDefinition::name)[0]).isGreaterThan(-1.5);
    assertThat(100 * section.halves(set, ToolDefinition::category)[0]).isGreaterThan(-2);
  }

  @Test
  void examplesCarryOtherLanguages() throws IOException {
    double sum = 0;
    for (String language : ExamplesSection.LANGUAGES) {
      sum += new ExamplesSection(data, model).inLanguage(language, true);
    }
    assertThat(100 * sum / ExamplesSection.LANGUAGES.size()).isGreaterThan(88.8);
  }

  @Test
  void followUps() {
    assertFloors(data.followUps(), model.selector(data, Data.BFCL).build(), 93.7, 85.5);
  }

  @Test
  void contentReplies() {
    assertFloors(data.contentReplies(), model.selector(data, Data.BFCL).build(), 92.6, 82.6);
  }

  @Test
  void afterLearning() {
    assertFloors(
        data.set(Data.METATOOL), LearningSection.taught(data, model, name -> true), 93.5, 89.1);
  }

  @ParameterizedTest(name = "half {0}")
  @CsvSource({"0, 80.9, 74.3", "1, 86.1, 79.0"})
  void toolsThatWereNeverUsed(int parity, double at10, double at5) {
    DataSet set = data.set(Data.METATOOL);
    Set<String> used = LearningSection.half(set.tools(), parity);
    assertFloors(
        set.only(query -> Collections.disjoint(used, query.relevant())),
        LearningSection.taught(data, model, used::contains),
        at10,
        at5);
  }

  @Test
  void throughTheGatewayWithinItsTokenBudget() throws IOException {
    GatewayCost cost =
        GatewayCost.of(
            data.set("livemcpbench"), model.selector(data, "livemcpbench").build(), null);
    assertThat(cost.list()).isLessThanOrEqualTo(400);
    assertThat(cost.share()).isLessThanOrEqualTo(0.05);
    assertThat(100 * cost.recall()).isGreaterThanOrEqualTo(59.5);
  }

  private static void assertFloors(DataSet set, ToolSelector selector, double at10, double at5) {
    Evaluation result = set.evaluate(selector);
    assertThat(100 * result.recallAt(10))
        .as("recall@10 on %s", set.name())
        .isGreaterThanOrEqualTo(at10);
    assertThat(100 * result.recallAt(5))
        .as("recall@5 on %s", set.name())
        .isGreaterThanOrEqualTo(at5);
  }
}
