package dev.toolselect.springboot;

import static java.util.Objects.requireNonNull;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.IndexReport;
import dev.toolselect.core.IndexStatus;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolIndex;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.SmartLifecycle;

/** Warms the index on a thread of its own, and knows its state without making a reader wait. */
final class IndexMonitor implements SmartLifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(IndexMonitor.class);

  /** A status may read the store, which a probe or a scrape should not do each time. */
  private static final Duration STATUS_AGE = Duration.ofSeconds(10);

  private static final Set<Fallback.Reason> FAULTS =
      Set.of(
          Fallback.Reason.PROVIDER_FAILED,
          Fallback.Reason.STORE_FAILED,
          Fallback.Reason.RANKER_FAILED,
          Fallback.Reason.TIMED_OUT,
          Fallback.Reason.MODEL_MISMATCH);

  private final boolean warmUp;
  private final ObjectProvider<ToolSelector> selectors;
  private final ObjectProvider<ToolFinder> finder;
  private volatile @Nullable ToolIndex index;
  private volatile List<ToolDefinition> tools = List.of();
  private volatile @Nullable IndexStatus status;
  private volatile @Nullable IndexReport warmed;
  private volatile boolean warming;
  private volatile boolean running;

  /** Reasons, and never messages, which may quote a key. Empty when all is well. */
  private volatile String selectionFault = "";

  private volatile String warmingFault = "";
  private volatile String indexFault = "";
  private @Nullable Thread worker;
  private long lastStarted;

  IndexMonitor(
      boolean warmUp, ObjectProvider<ToolSelector> selectors, ObjectProvider<ToolFinder> finder) {
    this.warmUp = warmUp;
    this.selectors = selectors;
    this.finder = finder;
  }

  /** Listens to the starter's own selector only, as no listener can be added to a built one. */
  void selected(Selection<?> selection) {
    Fallback fallback = selection.fallback().orElse(null);
    if (fallback == null) {
      selectionFault = "";
      warmingFault = "";
    } else if (FAULTS.contains(fallback.reason())) {
      selectionFault = fallback.reason().name();
    }
  }

  /** Returns the last known status, and has an old one renewed for the next reader. */
  synchronized Optional<IndexStatus> status() {
    if (running
        && !tools.isEmpty()
        && (worker == null || !worker.isAlive())
        && System.nanoTime() - lastStarted > STATUS_AGE.toNanos()) {
      inBackground(this::readStatus);
    }
    return Optional.ofNullable(status);
  }

  Map<String, Object> details() {
    if (index == null) {
      return Map.of("state", "unknown");
    }
    Map<String, Object> details = new LinkedHashMap<>();
    boolean busy = warming;
    String fault =
        Stream.of(indexFault, selectionFault, warmingFault)
            .filter(reason -> !reason.isEmpty())
            .findFirst()
            .orElse("");
    details.put("state", busy ? "warming" : fault.isEmpty() ? "ready" : "degraded");
    if (!fault.isEmpty()) {
      details.put("reason", fault);
    }
    details.put("tools", tools.size());
    status()
        .ifPresent(
            now -> {
              details.put("model", now.modelId());
              details.put("dimensions", now.dimensions());
              details.put("indexed", now.indexed());
              details.put("stale", now.stale());
              details.put("retired", now.retired());
              now.updated().ifPresent(time -> details.put("updated", time.toString()));
            });
    Optional.ofNullable(warmed)
        .ifPresent(report -> details.put("embeddedAtStart", report.embedded()));
    return details;
  }

  @Override
  public synchronized void start() {
    running = true;
    if (selectors.getIfUnique() instanceof ManagedToolSelector selector) {
      index = selector.index();
      warming = warmUp;
      if (warmUp) {
        inBackground(this::warm);
      }
    }
  }

  @Override
  public synchronized void stop() {
    running = false;
    if (worker != null) {
      worker.interrupt();
    }
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  private void warm() {
    try {
      finder.ifAvailable(found -> tools = found.find());
      // Syncing no tools would retire the vectors of those that are not beans.
      if (!tools.isEmpty()) {
        warmed = requireNonNull(index).sync(tools);
        readStatus();
      }
    } catch (RuntimeException | LinkageError e) {
      String reason =
          e instanceof SelectionException failure
              ? failure.reason().name()
              : e.getClass().getName();
      if (running) {
        LOG.warn("The tool index was not warmed ({}). Selections will try again.", reason);
      }
      warmingFault = reason;
    } finally {
      warming = false;
    }
  }

  private void readStatus() {
    try {
      IndexStatus now = requireNonNull(index).status(tools);
      status = now;
      if (now.stale() == 0) {
        warmingFault = "";
      }
      indexFault = "";
    } catch (SelectionException e) {
      indexFault = e.reason().name();
    }
  }

  private synchronized void inBackground(Runnable work) {
    lastStarted = System.nanoTime();
    worker = new Thread(work, "toolselect-index");
    worker.setDaemon(true);
    worker.start();
  }
}
