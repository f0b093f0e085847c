package dev.toolselect.micrometer;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.FirstCall;
import dev.toolselect.core.IndexStatus;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/**
 * Records selections, and the failures of a provider and a store, as meters named {@code
 * toolselect.*}. Pass it to the selector builder's {@code listener}. No tag holds a query or a
 * tool's name. Thread-safe.
 */
public final class SelectionMetrics implements Consumer<Selection<?>> {
  /** The recall gauge is a moving average over about this many runs. */
  private static final int RECENT = 500;

  /** Enough for a burst while the tokenizer loads. Each waiting selection holds its tool list. */
  private static final int MAX_WAITING = 256;

  private final MeterRegistry registry;
  private final Tags tags;
  private final Timer time;
  private final DistributionSummary toolsBefore;
  private final DistributionSummary toolsAfter;
  private final DistributionSummary tokensBefore;
  private final DistributionSummary tokensAfter;
  private final Counter missed;
  private final Counter searches;
  private final Counter runs;
  private final Counter brokenRuns;

  /**
   * The runs that the gauge stands for, and those of them with a miss. Both fade with each new run.
   */
  private double recentRuns;

  private double recentBroken;
  private final Map<Fallback.Reason, Counter> fallbacks = new EnumMap<>(Fallback.Reason.class);

  /** Counting tokens visits every tool, which no caller should wait for. An idle thread ends. */
  private final Executor counting =
      new ThreadPoolExecutor(
          0,
          1,
          10,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          SelectionMetrics::daemon,
          new ThreadPoolExecutor.DiscardPolicy());

  private SelectionMetrics(MeterRegistry registry, Tags tags) {
    this.registry = registry;
    this.tags = tags;
    time =
        Timer.builder("toolselect.selections")
            .description("Time taken to select")
            .tags(tags)
            .register(registry);
    toolsBefore = size("tools", "before");
    toolsAfter = size("tools", "after");
    tokensBefore = size("tokens", "before");
    tokensAfter = size("tokens", "after");
    searches = registry.counter("toolselect.searches", tags);
    missed = registry.counter("toolselect.missed", tags);
    runs = registry.counter("toolselect.runs", tags);
    brokenRuns = registry.counter("toolselect.runs.missed", tags);
    Gauge.builder("toolselect.recall", this::recall)
        .description("Share of the latest runs that had every tool")
        .tags(tags)
        .register(registry);
    for (Fallback.Reason reason : Fallback.Reason.values()) {
      fallbacks.put(
          reason,
          registry.counter(
              "toolselect.fallbacks", tags.and("reason", reason.name().toLowerCase(Locale.ROOT))));
    }
  }

  /**
   * Registers the meters.
   *
   * @param tags keys and values in turn, to tell several selectors apart
   */
  public static SelectionMetrics of(MeterRegistry registry, String... tags) {
    return new SelectionMetrics(
        requireNonNull(registry, "registry must not be null"), Tags.of(tags));
  }

  /** Records a selection. Its tokens are counted later, and left out if too many are waiting. */
  @Override
  public void accept(Selection<?> selection) {
    selection
        .fallback()
        .map(fallback -> fallbacks.get(fallback.reason()))
        .ifPresent(Counter::increment);
    if (selection.purpose() == SelectionRequest.Purpose.SEARCH) {
      searches.increment();
      return;
    }
    whyAll(selection)
        .ifPresent(
            why ->
                registry
                    .counter(
                        "toolselect.unfiltered", tags.and("reason", why.toLowerCase(Locale.ROOT)))
                    .increment());
    if (selection.offered() == 0 && selection.fallback().isPresent()) {
      return; // The request could not be read.
    }
    time.record(selection.elapsed());
    toolsBefore.record(selection.offered());
    toolsAfter.record(selection.tools().size());
    missed.increment(selection.missed().size());
    counting.execute(
        () -> {
          tokensBefore.record((double) selection.tokensBefore());
          tokensAfter.record((double) selection.tokensAfter());
        });
  }

  /**
   * Records a run's first call of a tool. Pass {@code metrics::called} to the builder's {@code
   * callListener}.
   */
  public synchronized void called(FirstCall call) {
    if (call.opensRun()) {
      runs.increment();
      recentRuns += 1 - recentRuns / RECENT;
      recentBroken -= recentBroken / RECENT;
    }
    if (call.breaksRun()) {
      brokenRuns.increment();
      recentBroken++;
    }
    registry.counter("toolselect.calls", tags.and("sent", String.valueOf(call.sent()))).increment();
  }

  private synchronized double recall() {
    return recentRuns == 0 ? Double.NaN : Math.max(0, 1 - recentBroken / recentRuns);
  }

  /** Returns a view of a provider that counts the calls which throw. */
  public EmbeddingProvider monitor(EmbeddingProvider provider) {
    return new MonitoredProvider(
        requireNonNull(provider, "provider must not be null"), failures("provider"));
  }

  /** Returns a view of a store that counts the calls which throw. */
  public VectorStore monitor(VectorStore store) {
    return new MonitoredStore(requireNonNull(store, "store must not be null"), failures("store"));
  }

  /**
   * Registers gauges for the index.
   *
   * @param status asked whenever a gauge is read; while it is empty, the gauges are NaN
   */
  public void monitorIndex(Supplier<Optional<IndexStatus>> status) {
    requireNonNull(status, "status must not be null");
    Map<String, ToIntFunction<IndexStatus>> states =
        Map.of(
            "indexed",
            IndexStatus::indexed,
            "stale",
            IndexStatus::stale,
            "retired",
            IndexStatus::retired);
    states.forEach(
        (state, count) ->
            Gauge.builder(
                    "toolselect.index",
                    () ->
                        status.get().map(now -> (double) count.applyAsInt(now)).orElse(Double.NaN))
                .tags(tags.and("state", state))
                .register(registry));
  }

  /** Returns why no tool was ruled out, if none was. */
  private static Optional<String> whyAll(Selection<?> selection) {
    SelectedTool.Reason first =
        selection.details().isEmpty()
            ? SelectedTool.Reason.FALLBACK
            : selection.details().get(0).reason();
    return switch (first) {
      case FALLBACK -> selection.fallback().map(fallback -> fallback.reason().name());
      case NO_MATCH, PASSED_THROUGH -> Optional.of(first.name());
      default -> Optional.empty();
    };
  }

  private DistributionSummary size(String of, String stage) {
    return registry.summary("toolselect." + of, tags.and("stage", stage));
  }

  private FailureCount failures(String part) {
    return new FailureCount(registry.counter("toolselect.failures", tags.and("part", part)));
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "toolselect-metrics");
    thread.setDaemon(true);
    return thread;
  }
}
