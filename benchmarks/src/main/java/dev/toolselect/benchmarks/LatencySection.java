package dev.toolselect.benchmarks;

import static dev.toolselect.benchmarks.MarkdownTable.number;

import dev.langchain4j.agent.tool.ToolSpecification;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.OnFailure;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.store.MemoryVectorStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Speed with the model's time. The two sides take turns, so that a busy machine slows both. */
final class LatencySection {
  private static final int WARM_UP_CALLS = 300;
  private static final int MIN_SAMPLES = 500;
  private static final int CALLS_A_THREAD = 150;
  private static final int THREAD_ROUNDS = 5;

  private final DataSet set;
  private final ToolSelectors.Builder builder;
  private final ToolSelector uncached;
  private final Peer peer = Peer.withModel();
  private final List<ToolSpecification> specifications;

  private LatencySection(DataSet set, EmbeddingProvider model) {
    this.set = set;
    builder =
        ToolSelectors.builder()
            .embeddingProvider(model)
            .store(MemoryVectorStore.create())
            .onFailure(OnFailure.THROW);
    uncached = builder.cachedQueries(0).build();
    specifications = Peer.specifications(set.tools());
  }

  static List<MarkdownTable> run(Data data, EmbeddingProvider model)
      throws InterruptedException, ExecutionException {
    MarkdownTable latency =
        new MarkdownTable(
            "Latency with the model",
            "Median milliseconds a query, with the tools embedded. The query is new to the selector, which has seen the conversation's earlier messages. The ratio is toolselect's time to the peer's.",
            "Set",
            "All: toolselect",
            "Peer",
            "Ratio",
            "One-clause queries",
            "toolselect",
            "Peer",
            "Ratio");
    MarkdownTable indexing =
        new MarkdownTable(
            "First indexing",
            "Seconds for the first call, with the model loaded.",
            "Set",
            "Tools",
            "toolselect",
            "Peer",
            "Ratio");
    MarkdownTable threads =
        new MarkdownTable(
            "Threads",
            "toolselect's queries a second, as the median of " + THREAD_ROUNDS + " rounds.",
            "Set",
            "One thread",
            "Two threads",
            "Ratio");
    // Otherwise the first set's indexing would pay for loading and compiling both sides' code.
    new LatencySection(data.set(Data.METATOOL), model).timeUncached(WARM_UP_CALLS);
    for (DataSet set : data.sets()) {
      LatencySection section = new LatencySection(set, model);
      indexing.row(set.name(), set.tools().size(), compared(section.timeUncached(1), 1e9));
      section.timeUncached(WARM_UP_CALLS);
      int rounds = (MIN_SAMPLES + set.queries().size() - 1) / set.queries().size();
      List<Sample> samples = new ArrayList<>();
      for (int round = 0; round < rounds; round++) {
        samples.addAll(section.timeEachQueryOnce());
      }
      List<Sample> oneClause = samples.stream().filter(Sample::oneClause).toList();
      latency.row(
          set.name(), compared(samples, 1e6), oneClause.size() / rounds, compared(oneClause, 1e6));
      threads.row(set.name(), section.throughput());
    }
    return List.of(latency, indexing, threads);
  }

  /** One query's nanoseconds on both sides. */
  private record Sample(boolean oneClause, long ours, long peer) {}

  private List<Sample> timeUncached(int calls) {
    return time(uncached, IntStream.range(0, calls).mapToObj(this::query).toList());
  }

  /** A query whose text came before is left out, so that the cache serves only the history. */
  private List<Sample> timeEachQueryOnce() {
    ToolSelector selector = builder.cachedQueries(set.queries().size()).build();
    for (int i = 0; i < WARM_UP_CALLS; i++) {
      selector.select("warm up", set.tools());
    }
    Set<String> seen = new HashSet<>();
    List<LabelledQuery> unseen = new ArrayList<>();
    for (LabelledQuery query : set.queries()) {
      seen.addAll(query.request().history());
      if (seen.add(query.request().query())) {
        unseen.add(query);
      }
    }
    return time(selector, unseen);
  }

  private List<Sample> time(ToolSelector ours, List<LabelledQuery> queries) {
    List<Sample> samples = new ArrayList<>();
    for (int i = 0; i < queries.size(); i++) {
      LabelledQuery query = queries.get(i);
      Supplier<?> own = () -> ours.select(query.request(), set.tools());
      Supplier<?> other = peer.call(query.request().query(), specifications);
      boolean oursFirst = i % 2 == 0;
      long first = nanos(oursFirst ? own : other);
      long second = nanos(oursFirst ? other : own);
      samples.add(
          new Sample(
              DataSet.isOneClause(query), oursFirst ? first : second, oursFirst ? second : first));
    }
    return samples;
  }

  private LabelledQuery query(int call) {
    return set.queries().get(call % set.queries().size());
  }

  private static long nanos(Supplier<?> call) {
    long start = System.nanoTime();
    Objects.requireNonNull(call.get());
    return System.nanoTime() - start;
  }

  private static List<String> compared(List<Sample> samples, double nanosInUnit) {
    double ours = median(samples.stream().mapToDouble(Sample::ours).toArray()) / nanosInUnit;
    double peer = median(samples.stream().mapToDouble(Sample::peer).toArray()) / nanosInUnit;
    return List.of(number(ours, 2), number(peer, 2), number(ours / peer, 2));
  }

  private static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(sorted.length - 1) / 2];
  }

  private List<String> throughput() throws InterruptedException, ExecutionException {
    double[] one = new double[THREAD_ROUNDS];
    double[] two = new double[THREAD_ROUNDS];
    for (int round = 0; round < THREAD_ROUNDS; round++) {
      one[round] = queriesASecond(1);
      two[round] = queriesASecond(2);
    }
    return List.of(
        number(median(one), 0), number(median(two), 0), number(median(two) / median(one), 2));
  }

  /** Every thread asks the same queries, each from another start, so that the work is equal. */
  private double queriesASecond(int threads) throws InterruptedException, ExecutionException {
    List<Callable<Object>> tasks =
        IntStream.range(0, threads)
            .mapToObj(
                thread ->
                    Executors.callable(
                        () -> {
                          for (int i = 0; i < CALLS_A_THREAD; i++) {
                            int call = (i + thread * CALLS_A_THREAD / threads) % CALLS_A_THREAD;
                            uncached.select(
                                query(call * set.queries().size() / CALLS_A_THREAD).request(),
                                set.tools());
                          }
                        }))
            .toList();
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      long start = System.nanoTime();
      for (Future<Object> done : pool.invokeAll(tasks)) {
        done.get();
      }
      return 1e9 * threads * CALLS_A_THREAD / (System.nanoTime() - start);
    } finally {
      pool.shutdown();
    }
  }
}
