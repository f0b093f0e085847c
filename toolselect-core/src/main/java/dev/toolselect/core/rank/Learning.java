package dev.toolselect.core.rank;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.toolselect.api.Message;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Indexer;
import dev.toolselect.core.index.Indexer.Query;
import dev.toolselect.core.index.StoreAccess;
import dev.toolselect.core.rank.Run.FirstCalls;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.TermBag;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes an application's reports, and gives each selection what is known of its list. */
public final class Learning {
  /** How many of the latest runs a calibration keeps. */
  public static final int CALIBRATED_RUNS = 1_000;

  // Tools count as used together when they are reported for the same query within this time.
  private static final Duration TOGETHER = Duration.ofMinutes(10);
  private static final int MAX_OPEN_QUERIES = 10_000;
  private static final int MAX_TOGETHER = 16;

  private final @Nullable Indexer indexer;
  private final Supplier<Deadline> deadlines;
  private final LongSupplier clock = System::currentTimeMillis;
  private final UsageLog log;

  private final Cache<Long, List<String>> toolsByQueryHash =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_OPEN_QUERIES)
          .expireAfterWrite(TOGETHER)
          .build();

  /** The misses that have been reported, and whose calls a run is yet to show. */
  private final Cache<Long, Boolean> misses =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_OPEN_QUERIES)
          .expireAfterWrite(TOGETHER)
          .build();

  /**
   * Learns about at most {@code capacity} tools, into a catalog's record in the store if there is
   * one.
   */
  public Learning(
      @Nullable Indexer indexer,
      Supplier<Deadline> deadlines,
      @Nullable StoreAccess store,
      String catalog,
      int capacity) {
    this.indexer = indexer;
    this.deadlines = deadlines;

    log = new UsageLog(store, catalog, capacity);
  }

  /** Returns the fewest tasks that it takes to calibrate this target recall. */
  public static int tasksFor(double share) {
    return Calibration.tasksFor(share);
  }

  public void report(String query, String tool, boolean worked) {
    String text = Excerpt.ofQuery(query);
    boolean teaches = worked && !Excerpt.isBlank(text);
    Query vector = teaches ? embed(text) : null;
    List<String> companions = teaches ? join(TermBag.id(text), tool) : List.of();
    UsageReport report =
        new UsageReport(tool, worked, vector, companions, clock.getAsLong(), false, true);
    log.change(usage -> usage.add(report));
  }

  /** Counts a success for each admitted tool that the model called although it was not sent. */
  public void missed(SelectionRequest request, AnalyzedList admitted) {
    for (String tool : request.missed()) {
      if (admitted.positionOf(tool) >= 0) {
        String query = new Run(request.messages()).message().words();
        report(query, tool, true);
        misses.put(TermBag.id(tool + " " + query), true);
      }
    }
  }

  /**
   * Counts a live run's first call of a tool.
   *
   * @param before the run up to the call
   * @param earlier the tools that it has called, in the order of their first calls
   */
  public void called(List<Message> before, String tool, List<String> earlier) {
    String query = new Run(before).message().words();
    Query vector = Excerpt.isBlank(query) ? null : embed(Excerpt.ofQuery(query));
    boolean isNew = misses.asMap().remove(TermBag.id(tool + " " + query)) == null;
    UsageReport report = ofRun(tool, isNew ? vector : null, earlier, isNew);
    log.change(usage -> usage.add(report));
  }

  private UsageReport ofRun(
      String tool, @Nullable Query query, List<String> earlier, boolean isNew) {
    List<String> latest =
        List.copyOf(earlier.subList(Math.max(0, earlier.size() - MAX_TOGETHER), earlier.size()));
    return new UsageReport(tool, true, query, latest, clock.getAsLong(), true, isNew);
  }

  /** A batch of recorded runs to learn from, applied by {@link #finish}. Not thread-safe. */
  public final class Course {
    private record Lesson(int fold, List<UsageReport> calls) {}

    private final UsageStats before = log.copy();
    private final Map<Long, Lesson> lessons = new LinkedHashMap<>();

    public boolean knows(long run) {
      return before.taught.contains(run) || lessons.containsKey(run);
    }

    /**
     * Adds a run, and embeds the requests that its calls served.
     *
     * @throws SelectionException if the provider fails
     */
    public void add(long run, int fold, List<FirstCalls> steps) {
      List<UsageReport> calls = new ArrayList<>();
      List<String> earlier = new ArrayList<>();
      for (FirstCalls step : steps) {
        String query = Excerpt.ofQuery(new Run(step.before()).message().words());
        Query vector = Excerpt.isBlank(query) ? null : vector(query, Deadline.NONE);
        for (String tool : step.tools()) {
          calls.add(ofRun(tool, vector, earlier, true));
          earlier.add(tool);
        }
      }
      lessons.put(run, new Lesson(fold, calls));
    }

    /** Returns what would be known of a list if one fold's runs were left out. */
    public ListUsage without(int fold, AnalyzedList list) {
      UsageStats usage = before.copy();
      lessons.values().stream()
          .filter(lesson -> lesson.fold() != fold)
          .forEach(lesson -> lesson.calls().forEach(usage::add));
      return new ListUsage(usage, list, clock, 0);
    }

    /**
     * Teaches all the runs in one change, with the thresholds of those that were held out, and
     * writes it. Returns how many tasks the calibration now rests on.
     */
    public int finish(int tasks, List<Float> forSteps, List<Float> forRuns) {
      Calibration heldOut = new Calibration(tasks, forSteps, forRuns);
      log.change(
          usage -> {
            boolean anyNew = false;
            for (Map.Entry<Long, Lesson> lesson : lessons.entrySet()) {
              anyNew |= usage.teach(lesson.getKey(), lesson.getValue().calls());
            }
            usage.calibration = anyNew ? usage.calibration.plus(heldOut) : usage.calibration;
          });
      log.exchange();
      return log.usage().calibration.tasks();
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

  private @Nullable Query vector(String text, Deadline deadline) {
    // Asked as a selection asks, so that the vector is usually in the cache.
    return indexer == null ? null : indexer.embed(Clauses.of(text), deadline);
  }

  private @Nullable Query embed(String text) {
    try {
      return vector(text, deadlines.get());
    } catch (SelectionException e) {
      return null; // The call is still counted; selections report the provider's state.
    }
  }

  /** Returns, by name, what a function makes of each tool's calls and failures. */
  public <T> SortedMap<String, T> counts(BiFunction<Long, Long, T> make) {
    log.catchUp(Deadline.NONE);
    SortedMap<String, T> counts = new TreeMap<>();
    log.usage()
        .tools
        .forEach((name, tool) -> counts.put(name, make.apply(tool.calls(), tool.failures())));
    return counts;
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
    return list.derived(
        ListUsage.class,
        known -> known.version == version,
        () -> new ListUsage(log.usage(), list, clock, version));
  }
}
