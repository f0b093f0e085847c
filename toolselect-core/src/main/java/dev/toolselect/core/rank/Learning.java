package dev.toolselect.core.rank;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.index.Embedder;
import dev.toolselect.core.text.Clauses;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.TermBag;
import dev.toolselect.core.tool.AnalyzedList;
import dev.toolselect.core.vector.Embedding;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes an application's reports, and gives each selection what is known of its list. */
public final class Learning {
  // Tools count as used together when they are reported for the same query within this time.
  private static final Duration TOGETHER = Duration.ofMinutes(10);
  private static final int MAX_OPEN_QUERIES = 10_000;
  private static final int MAX_TOGETHER = 16;

  private final @Nullable Embedder embedder;
  private final Supplier<Deadline> deadlines;
  private final LongSupplier clock;
  private final UsageLog log;
  private volatile @Nullable ListUsage latest;
  private final Cache<Long, List<String>> toolsByQueryHash =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_OPEN_QUERIES)
          .expireAfterWrite(TOGETHER)
          .build();

  /** Learns into a log, with a clock in epoch millis. */
  public Learning(
      @Nullable Embedder embedder, Supplier<Deadline> deadlines, LongSupplier clock, UsageLog log) {
    this.embedder = embedder;
    this.deadlines = deadlines;
    this.clock = clock;
    this.log = log;
  }

  public void report(String query, String tool, boolean worked) {
    String text = Excerpt.ofQuery(query);
    boolean teaches = worked && !Excerpt.isBlank(text);
    Embedding vector = teaches ? embed(text) : null;
    List<String> companions = teaches ? join(TermBag.id(text), tool) : List.of();
    UsageReport report = new UsageReport(tool, worked, vector, companions, clock.getAsLong());
    log.change(usage -> usage.add(report));
  }

  /** Counts the admitted tools that the model had to call unsent as having served the query. */
  public void missed(SelectionRequest request, AnalyzedList admitted) {
    for (String tool : request.missed()) {
      if (admitted.positionOf(tool) >= 0) {
        report(new Run(request.messages()).message().words(), tool, true);
      }
    }
  }

  /** Adds a tool to those that served a query, and returns the ones that it joins. */
  private synchronized List<String> join(long queryHash, String tool) {
    List<String> earlier = toolsByQueryHash.get(queryHash, hash -> List.of());
    // A tool that comes again starts another round, as when another user asks the same.
    List<String> others =
        earlier.contains(tool) || earlier.size() == MAX_TOGETHER ? List.of() : earlier;
    List<String> all = new ArrayList<>(others);
    all.add(tool);
    toolsByQueryHash.put(queryHash, all);
    return others;
  }

  private @Nullable Embedding embed(String text) {
    if (embedder == null) {
      return null;
    }
    try {
      String modelId = embedder.modelId();
      // Asked as a selection asks, so that the vector is usually in the cache.
      return new Embedding(modelId, embedder.query(modelId, Clauses.of(text), deadlines.get()));
    } catch (SelectionException e) {
      return null; // The call is still counted; selections report the provider's state.
    }
  }

  public Map<String, ToolStats> tools() {
    log.catchUp(Deadline.NONE);
    return Map.copyOf(log.usage().tools);
  }

  public void reset() {
    toolsByQueryHash.invalidateAll();
    log.change(UsageStats::clear);
  }

  public void reset(String tool) {
    log.change(usage -> usage.tools.remove(tool));
  }

  public void flush() {
    log.exchange();
  }

  /** Returns what has been learned about the tools of a list. */
  public ListUsage usageOf(AnalyzedList list, Deadline deadline) {
    log.catchUp(deadline);
    long version = log.version();
    ListUsage known = latest;
    if (known == null || !known.isOf(list, version)) {
      known = new ListUsage(log.usage(), list, clock, version);
      latest = known;
    }
    return known;
  }
}
