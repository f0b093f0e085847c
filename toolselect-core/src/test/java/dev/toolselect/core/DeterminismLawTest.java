package dev.toolselect.core;

import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.api.ToolVector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.domains.Domain;
import net.jqwik.api.domains.DomainContext;
import net.jqwik.api.statistics.Statistics;

/** A result depends only on the arguments and the configuration. */
@Domain(Generators.class)
@Domain(DomainContext.Global.class)
class DeterminismLawTest {

  private static final int REPEATS = 8;

  @Property(seed = "31", tries = 200)
  void notOnEarlierCalls(
      @ForAll Scenario scenario,
      @ForAll @Size(max = 8) List<Call> earlier,
      @ForAll boolean forgetful) {
    ToolSelector selector = scenario.builder().cachedTools(forgetful ? 1 : 10_000).build();
    earlier.forEach(call -> selector.select(call.request(), call.tools(scenario.tools())));
    List<Object> first = scenario.firstOutcome(scenario.request(), scenario.tools());
    for (int i = 0; i < REPEATS; i++) {
      assertThat(outcome(selector.select(scenario.request(), scenario.tools()))).isEqualTo(first);
    }
  }

  @Property(seed = "32", tries = 300)
  void notOnTheOrderOfTheListAndTiesBreakByName(@ForAll Scenario scenario, @ForAll long seed) {
    List<ToolDefinition> shuffled = new ArrayList<>(scenario.tools());
    Collections.shuffle(shuffled, new Random(seed));
    Selection<ToolDefinition> selection =
        scenario.builder().build().select(scenario.request(), shuffled);
    // An answer of all tools follows the caller's order, on purpose.
    List<Reason> wholesale = List.of(Reason.PASSED_THROUGH, Reason.NO_MATCH, Reason.FALLBACK);
    List<SelectedTool<ToolDefinition>> ranked =
        selection.details().stream().filter(d -> d.reason() == Reason.RANKED).toList();
    if (!selection.tools().isEmpty() && !wholesale.contains(selection.details().get(0).reason())) {
      assertThat(outcome(selection))
          .isEqualTo(scenario.firstOutcome(scenario.request(), scenario.tools()));
    }
    assertThat(ranked)
        .isSortedAccordingTo(
            Comparator.<SelectedTool<?>>comparingDouble(d -> 0 - d.score())
                .thenComparing(SelectedTool::name));
    Statistics.collect(ranked.stream().map(SelectedTool::score).distinct().count() < ranked.size());
    Statistics.coverage(ties -> ties.check(true).count(n -> n > 3));
  }

  @Property(seed = "33", tries = 200)
  void notOnTheDefaultLocale(@ForAll Scenario scenario) {
    List<List<Object>> outcomes = new ArrayList<>();
    Locale original = Locale.getDefault();
    try {
      for (String tag : List.of("en-US", "tr-TR", "th-TH-u-nu-thai")) {
        Locale.setDefault(Locale.forLanguageTag(tag));
        RecordingStore store = new RecordingStore();
        Selection<?> selection =
            scenario.builder().store(store).build().select(scenario.request(), scenario.tools());
        outcomes.add(
            List.of(outcome(selection), store.saved.stream().map(ToolVector::key).toList()));
      }
    } finally {
      Locale.setDefault(original);
    }
    assertThat(outcomes).containsOnly(outcomes.get(0));
  }

  /** Tables hold 2,048 tools a tile and are read four dimensions at a time. */
  @Property(seed = "34")
  void notOnWhetherALargeListHasItsTablesYet(
      @ForAll("sizes") int size, @ForAll("dimensions") int dimensions) {
    Random random = new Random(size);
    List<ToolDefinition> tools = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      tools.add(tool("t" + i, "w" + random.nextInt(50) + " w" + random.nextInt(500)));
    }
    ToolSelector selector =
        ToolSelectors.builder().embeddingProvider(new FakeProvider(dimensions)).topK(size).build();
    List<Object> first = outcome(select(selector, "w1 w2 w77", tools));
    // The vectors get their columns after 16 scans, and the keywords their index after 256 terms.
    for (int i = 0; i < 30; i++) {
      String words =
          IntStream.range(10 * i, 10 * i + 10)
              .mapToObj(word -> "w" + word)
              .collect(Collectors.joining(" "));
      selector.select(SelectionRequest.builder(words).topK(1).build(), tools);
    }
    Selection<?> hot = select(selector, "w1 w2 w77", tools);
    assertThat(hot.fallback()).isEmpty();
    assertThat(outcome(hot)).isEqualTo(first);
    Collections.shuffle(tools, random);
    assertThat(outcome(select(selector, "w1 w2 w77", tools))).isEqualTo(first);
  }

  @Provide
  Arbitrary<Integer> sizes() {
    return Arbitraries.of(2_047, 2_048, 2_049, 4_099);
  }

  @Provide
  Arbitrary<Integer> dimensions() {
    return Arbitraries.of(3, 13, 16, 30);
  }
}
