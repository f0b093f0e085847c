package dev.toolselect.core;

import static dev.toolselect.core.Tools.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.store.MemoryVectorStore;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.domains.Domain;
import net.jqwik.api.domains.DomainContext;

/** Vectors of different models never meet, and a tool is embedded once for each text. */
@Domain(Generators.class)
@Domain(DomainContext.Global.class)
class VectorLawTest {
  @Property(seed = "51", tries = 150)
  void afterAChangeOfModelASelectorAnswersAsANewOneWould(
      @ForAll Scenario scenario,
      @ForAll @Size(min = 2, max = 8) List<@IntRange(max = 2) Integer> models,
      @ForAll boolean stored) {
    FakeProvider provider = scenario.provider();
    ToolSelectors.Builder builder = scenario.builder().embeddingProvider(provider);
    ToolSelector selector = (stored ? builder.store(MemoryVectorStore.create()) : builder).build();
    for (int model : models) {
      // Two of the models have the same dimensions, so only the id tells their vectors apart.
      provider.model = "model" + model;
      provider.dimensions = scenario.dimensions() + model / 2;
      ToolSelector fresh = scenario.builder().embeddingProvider(provider).build();
      assertThat(outcome(selector.select(scenario.request(), scenario.tools())))
          .isEqualTo(outcome(fresh.select(scenario.request(), scenario.tools())));
    }
  }

  @Property(seed = "52", tries = 150)
  void aChangedToolIsEmbeddedAgainAndAnUnchangedOneNever(
      @ForAll Scenario scenario, @ForAll @Size(min = 2, max = 8) List<Call> calls) {
    CountingProvider provider = StubProviders.counting(scenario.provider());
    ToolSelector selector = ToolSelectors.builder().embeddingProvider(provider).build();
    Set<ToolDefinition> seen = new HashSet<>();
    Set<String> embedded = new HashSet<>();
    for (Call call : calls) {
      List<ToolDefinition> tools = call.tools(scenario.tools());
      List<ToolDefinition> unseen =
          tools.stream()
              .map(t -> ToolDefinition.builder(t.name()).from(t).build())
              .filter(seen::add)
              .toList();
      provider.reset();
      selector.select("order", tools);
      embedded.addAll(provider.documentTexts());
      assertThat(provider.documentTexts()).isSubsetOf(textsOf(unseen));
      assertThat(textsOf(tools)).isSubsetOf(embedded);
    }
  }

  /** Returns what a new selector embeds for these tools. */
  private static List<String> textsOf(List<ToolDefinition> tools) {
    CountingProvider provider = StubProviders.counting(StubProviders.constant());
    ToolSelectors.builder().embeddingProvider(provider).build().index().sync(tools);
    return provider.documentTexts();
  }
}
