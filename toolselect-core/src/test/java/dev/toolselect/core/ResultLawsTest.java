package dev.toolselect.core;

import static dev.toolselect.core.Tools.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.SelectedTool.Reason;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.store.MemoryVectorStore;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.domains.Domain;
import net.jqwik.api.domains.DomainContext;
import net.jqwik.api.statistics.Statistics;

/** The laws on what a result may and must hold. */
@Domain(Generators.class)
@Domain(DomainContext.Global.class)
class ResultLawsTest {
  @Property(seed = "1", tries = 300)
  void aResultHoldsOnlyTheCallersInstancesEachOnce(
      @ForAll Scenario scenario,
      @ForAll Condition condition,
      @ForAll @Size(min = 2, max = 5) List<Call> calls) {
    ToolSelector selector = condition.selector(scenario.builder(), scenario.tools());
    for (Call call : calls) {
      // New instances that equal earlier ones, so that a remembered instance would show.
      List<ToolDefinition> tools = new ArrayList<>(call.tools(scenario.tools()));
      tools.replaceAll(
          t -> t instanceof MutableTool ? t : ToolDefinition.builder(t.name()).from(t).build());
      Selection<ToolDefinition> selection = selector.select(call.request(), tools);
      assertThat(names(selection)).doesNotHaveDuplicates().isEqualTo(names(selection.tools()));
      for (SelectedTool<ToolDefinition> detail : selection.details()) {
        assertThat(detail.tool()).isSameAs(tools.get(names(tools).indexOf(detail.name())));
        assertThat(detail.score()).isFinite();
        Statistics.collect(detail.reason());
      }
    }
    Statistics.coverage(
        seen ->
            Stream.of(Reason.values())
                .filter(reason -> reason != Reason.KEPT && reason != Reason.MISSED)
                .forEach(reason -> seen.check(reason).count(n -> n > 0)));
  }

  @Property(seed = "2", tries = 300)
  void anExcludedToolNeverComesBack(@ForAll Scenario scenario, @ForAll Condition condition) {
    List<String> excluded = new ArrayList<>(names(scenario.tools()));
    excluded.removeAll(names(scenario.admitted()));
    SelectionRequest insisting =
        SelectionRequest.builder("`" + String.join("` `", excluded) + "`")
            .pinned(excluded)
            .called(excluded)
            .build();
    ToolSelector selector =
        condition.selector(
            scenario.builder().pin(excluded.toArray(String[]::new)), scenario.tools());
    for (SelectionRequest request :
        List.of(scenario.request(), insisting, SelectionRequest.of(""))) {
      assertThat(names(selector.select(request, scenario.tools()))).noneMatch(excluded::contains);
    }
    Statistics.collect(excluded.isEmpty());
    Statistics.coverage(seen -> seen.check(false).percentage(p -> p > 30));
  }

  @Property(seed = "4", tries = 300)
  void aToolWithoutAVectorIsNeverSilentlyInvisible(
      @ForAll Scenario scenario,
      @ForAll boolean inBackground,
      @ForAll boolean stored,
      @ForAll @IntRange(max = 10) int tenths) {
    FakeProvider provider = scenario.provider();
    ToolSelectors.Builder builder =
        scenario
            .uncapped()
            .embeddingProvider(provider)
            .ranker(Rankers.hybrid())
            .indexing(inBackground ? Indexing.BACKGROUND : Indexing.MANUAL);
    ManagedToolSelector selector =
        (stored ? builder.store(MemoryVectorStore.create()) : builder).build();
    // Tools with the same text share a vector, so each of the new ones gets a word of its own.
    List<ToolDefinition> tools = new ArrayList<>(scenario.admitted());
    int known = tools.size() * tenths / 10;
    selector.index().sync(tools.subList(0, known));
    List<ToolDefinition> unknown = tools.subList(known, tools.size());
    unknown.replaceAll(
        t ->
            ToolDefinition.builder(t.name()).from(t).description(t.description() + " new").build());

    CountDownLatch gate = provider.holdDocuments();
    Selection<ToolDefinition> selection = selector.select(scenario.request(), tools);
    gate.countDown();
    assertThat(names(unknown)).isSubsetOf(names(selection));
    Statistics.collect(
        selection.details().stream().anyMatch(d -> d.reason() == Reason.NOT_INDEXED));
    Statistics.coverage(seen -> seen.check(true).percentage(p -> p > 5));
  }

  @Property(seed = "6", tries = 300)
  void aLargerTopKNeverLosesATool(@ForAll Scenario scenario, @ForAll Condition condition) {
    ToolSelector selector = condition.selector(scenario.uncapped(), scenario.tools());
    List<String> before = List.of();
    for (int topK : new int[] {1, 2, 3, 4, 5, 8, 13, Integer.MAX_VALUE}) {
      List<String> now =
          names(
              selector.select(scenario.request().toBuilder().topK(topK).build(), scenario.tools()));
      assertThat(before).as("topK %d", topK).isSubsetOf(now);
      Statistics.collect(topK > 1 && now.size() > before.size());
      before = now;
    }
    Statistics.coverage(grew -> grew.check(true).count(n -> n > 50));
  }

  @Property(seed = "8", tries = 300)
  void onlyPinsPassTheCaps(
      @ForAll Scenario scenario,
      @ForAll Condition condition,
      @ForAll @IntRange(min = 1, max = 8) int maxTools,
      @ForAll @IntRange(min = 1, max = 150) int budget) {
    List<String> pins = new ArrayList<>(scenario.request().pinned());
    pins.retainAll(names(scenario.admitted()));
    SelectionRequest request =
        scenario.request().toBuilder().maxTools(maxTools).tokenBudget(budget).build();
    Selection<?> selection =
        condition.selector(scenario.builder(), scenario.tools()).select(request, scenario.tools());
    assertThat(pins).isSubsetOf(names(selection));
    if (selection.tools().size() > maxTools || selection.tokensAfter() > budget) {
      assertThat(names(selection))
          .allMatch(
              name ->
                  pins.contains(name)
                      || scenario.settings().stream()
                          .anyMatch(s -> s.label().equals("pin " + name)));
    }
  }
}
