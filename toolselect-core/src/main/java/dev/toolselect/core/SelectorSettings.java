package dev.toolselect.core;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.guard.Backlog;
import dev.toolselect.core.guard.Deadline;
import dev.toolselect.core.index.AnalyzedList;
import dev.toolselect.core.index.Indexer;
import dev.toolselect.core.index.StoreAccess;
import dev.toolselect.core.index.ToolListCache;
import dev.toolselect.core.rank.Learning;
import dev.toolselect.core.rank.Ranking;
import dev.toolselect.core.text.Ban;
import dev.toolselect.core.text.NamePattern;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The builder's values with their defaults, and how a selector is put together from them. */
final class SelectorSettings {
  @Nullable EmbeddingProvider provider;
  @Nullable VectorStore store;
  @Nullable Ranker ranker;
  @Nullable Ranker reranker;
  int shortlist;
  @Nullable Boolean inferPrerequisites;
  boolean learning;
  boolean strict;
  final List<ToolExamples> examples = new ArrayList<>();
  Indexing indexing = Indexing.ON_DEMAND;
  String catalogName = "default";
  Duration retention = Duration.ofDays(7);
  boolean searchInStore;

  final List<NamePattern> includes = new ArrayList<>();
  final List<String> excludes = new ArrayList<>();
  final List<BiPredicate<? super ToolDefinition, Map<String, Object>>> filters = new ArrayList<>();
  Risk maxRisk = Risk.DESTRUCTIVE;

  boolean forAgents;
  int topK = 10;
  boolean topKIsSet;
  OptionalDouble targetRecall = OptionalDouble.empty();
  OptionalDouble minSimilarity = OptionalDouble.empty();
  int maxPerCategory = Fit.UNLIMITED;
  OnNoMatch onNoMatch = OnNoMatch.BEST_TOOLS;

  final List<NamePattern> generalPurpose = new ArrayList<>();
  final List<String> pinned = new ArrayList<>();
  final Map<String, List<String>> related = new HashMap<>();

  int maxTools = Fit.UNLIMITED;
  int tokenBudget = Fit.UNLIMITED;
  ToIntFunction<? super ToolDefinition> tokenCounter = Tokens::count;
  int passThroughTools;
  int passThroughTokens;

  OnFailure onFailure = OnFailure.ALL_TOOLS;
  int fallbackLimit = Fit.UNLIMITED;
  @Nullable Duration deadline;
  Duration providerTimeout = Duration.ofSeconds(30);
  Duration storeTimeout = Duration.ofSeconds(10);

  int cachedTools = 10_000;
  int cachedQueries = 1_000;
  int maxOffered = 100_000;
  final List<Consumer<? super Selection<?>>> listeners = new ArrayList<>();

  final List<Consumer<? super FirstCall>> callListeners = new ArrayList<>();
  @Nullable RunRecorder recorder;
  Function<Supplier<Selection<?>>, Selection<?>> tracer = Supplier::get;

  ManagedToolSelector assemble() {
    rejectConflicts();
    ToolListCache cache = new ToolListCache(cachedTools, List.copyOf(examples));
    Admission admission = new Admission(cache, maxOffered, fixedRules(), filters);
    StoreAccess access = store == null ? null : new StoreAccess(store, storeTimeout);
    Indexer indexer =
        provider == null
            ? null
            : new Indexer(
                provider,
                providerTimeout,
                cachedQueries,
                access,
                searchInStore,
                catalogName,
                retention,
                indexing != Indexing.MANUAL,
                indexing != Indexing.BACKGROUND);
    Learning memory =
        learning ? new Learning(indexer, deadlines(), access, catalogName, cachedTools) : null;
    Pipeline pipeline = new Pipeline(this, admission, indexer, memory);
    Backlog backlog = new Backlog("Learning", 1_000);
    return new ManagedToolSelector(
        pipeline,
        tracer,
        new LiveRuns(this, admission, memory, backlog),
        new ToolIndex(admission, indexer),
        memory == null ? null : new ToolUsage(new Teacher(admission, pipeline, memory), backlog));
  }

  private List<Predicate<ToolDefinition>> fixedRules() {
    List<Predicate<ToolDefinition>> rules = new ArrayList<>();
    List<NamePattern> wanted = List.copyOf(includes);
    if (!wanted.isEmpty()) {
      rules.add(tool -> wanted.stream().anyMatch(pattern -> pattern.matches(tool.name())));
    }
    if (!excludes.isEmpty()) {
      Ban ban = new Ban(excludes);
      rules.add(tool -> !ban.covers(tool.category(), tool.name()));
    }
    Risk limit = maxRisk;
    if (limit != Risk.DESTRUCTIVE) {
      rules.add(tool -> Risk.of(tool).compareTo(limit) <= 0);
    }
    return rules;
  }

  Ranking ranking() {
    Ranker first =
        ranker != null ? ranker : provider != null ? Rankers.hybrid() : Rankers.keyword();
    return new Ranking(first, minSimilarity, inferPrerequisites, reranker, shortlist);
  }

  Predicate<AnalyzedList> passThrough() {
    int tools = passThroughTools;
    Fit tokens = new Fit(Fit.UNLIMITED, passThroughTokens, tokenCounter);
    return list -> list.size() <= tools || (tokens.maxTokens() > 0 && tokens.holds(list));
  }

  Supplier<Deadline> deadlines() {
    Duration limit = deadline;
    return () -> limit == null ? Deadline.NONE : Deadline.after(limit);
  }

  private void rejectConflicts() {
    if (topKIsSet && targetRecall.isPresent()) {
      throw new IllegalStateException(
          "topK and targetRecall both set the number of tools; remove one");
    }
    if (searchInStore && store == null) {
      throw new IllegalStateException("searchInStore needs a store, but none is set");
    }
    needsProvider(store != null && !learning, "store");
    needsProvider(minSimilarity.isPresent(), "minSimilarity");
    needsProvider(indexing != Indexing.ON_DEMAND, "indexing(" + indexing + ")");
    needsProvider(ranker != null && ranker.needsEmbeddings(), "the " + ranker + " ranker");
    needsProvider(reranker != null && reranker.needsEmbeddings(), "the " + reranker + " ranker");
  }

  private void needsProvider(boolean used, String setting) {
    if (used && provider == null) {
      throw new IllegalStateException(setting + " needs an embeddingProvider, but none is set");
    }
  }
}
