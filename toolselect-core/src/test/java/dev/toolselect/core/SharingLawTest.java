package dev.toolselect.core;

import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.outcome;
import static dev.toolselect.core.Tools.select;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.store.MemoryVectorStore;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.domains.Domain;
import net.jqwik.api.domains.DomainContext;

/** A selector is safe from any number of threads, and its memory is bounded. */
@Domain(Generators.class)
@Domain(DomainContext.Global.class)
class SharingLawTest {
  private static final int LISTS = 250;
  private static final int LIST_SIZE = 8;
  private static final int CACHED = 40;

  /** At 32 KiB a vector, those of all tools take 62 MiB and those of all queries 31 MiB. */
  private static final int DIMENSIONS = 8_192;

  private static final long MAX_BYTES = 16 << 20;
  private static final int MAX_TOOLS = 4 * CACHED;

  private record Retained(long bytes, long tools) {}

  @Property(seed = "71", tries = 60, shrinking = ShrinkingMode.OFF)
  void threadsGetWhatEachWouldGetAlone(
      @ForAll Scenario scenario,
      @ForAll @Size(min = 3, max = 6) List<Call> calls,
      @ForAll @IntRange(min = 2, max = 12) int threads,
      @ForAll boolean forgetful) {
    List<List<Object>> alone =
        calls.stream()
            .map(call -> scenario.firstOutcome(call.request(), call.tools(scenario.tools())))
            .toList();
    ManagedToolSelector selector =
        scenario
            .builder()
            .cachedTools(forgetful ? 1 : 10_000)
            .store(MemoryVectorStore.create())
            .build();
    Waiting.together(
        threads,
        thread -> {
          for (int step = 0; step < 15; step++) {
            int which = (thread + step) % calls.size();
            List<ToolDefinition> tools = calls.get(which).tools(scenario.tools());
            if (thread == 0 && step % 2 == 0) {
              selector.index().sync(tools);
            }
            assertThat(outcome(selector.select(calls.get(which).request(), tools)))
                .isEqualTo(alone.get(which));
          }
          return thread;
        });
  }

  @Property(seed = "72", tries = 3, shrinking = ShrinkingMode.OFF)
  void memoryIsBoundedHoweverManyListsAndQueriesPass(@ForAll long seed) {
    Retained retained = retainedWith(CACHED, CACHED, seed);
    assertThat(retained.bytes()).isLessThan(MAX_BYTES);
    assertThat(retained.tools()).isLessThan(MAX_TOOLS);
  }

  @Example
  void theMemoryCheckFailsWhenEitherCacheHasNoBound() {
    Retained allTools = retainedWith(Integer.MAX_VALUE, CACHED, 0);
    assertThat(allTools.bytes()).isGreaterThan(MAX_BYTES);
    assertThat(allTools.tools()).isGreaterThan(MAX_TOOLS);
    assertThat(retainedWith(CACHED, Integer.MAX_VALUE, 0).bytes()).isGreaterThan(MAX_BYTES);
  }

  private static Retained retainedWith(int cachedTools, int cachedQueries, long seed) {
    Random random = new Random(seed);
    long before = liveBytes();
    ManagedToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(new FakeProvider(DIMENSIONS))
            .filter(each -> random.nextInt(50) > 0)
            .cachedTools(cachedTools)
            .cachedQueries(cachedQueries)
            .build();
    List<WeakReference<ToolDefinition>> offered = new ArrayList<>();
    for (int list = 0; list < LISTS; list++) {
      List<ToolDefinition> tools = numbered("list" + list, LIST_SIZE);
      tools.forEach(each -> offered.add(new WeakReference<>(each)));
      if (random.nextInt(10) == 0) {
        selector.index().sync(tools);
      }
      for (int use = 0; use < 4; use++) {
        assertThat(select(selector, "query " + random.nextLong(), tools).fallback()).isEmpty();
      }
    }
    try {
      long bytes = liveBytes() - before;
      return new Retained(
          bytes, offered.stream().filter(reference -> reference.get() != null).count());
    } finally {
      Reference.reachabilityFence(selector);
    }
  }

  private static long liveBytes() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
