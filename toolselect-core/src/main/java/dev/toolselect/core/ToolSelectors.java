package dev.toolselect.core;

import static dev.toolselect.core.guard.Checks.atLeast;
import static dev.toolselect.core.guard.Checks.notBlank;
import static dev.toolselect.core.guard.Checks.positive;
import static dev.toolselect.core.guard.Checks.present;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.VectorStore;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.NamePattern;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Builds selectors.
 *
 * <pre>{@code
 * ToolSelector selector = ToolSelectors.builder().embeddingProvider(embeddings).topK(5).build();
 * List<ToolDefinition> relevant = selector.select("refund order #12345", tools);
 * }</pre>
 */
public final class ToolSelectors {
  private ToolSelectors() {}

  /** Starts a selector. With no settings it gives the best 10 tools by keywords. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Starts a selector for tool loops. The number of tools follows the evidence, unless {@link
   * Builder#topK} is set, and the result also keeps general-purpose tools and those that the system
   * prompt or a tool result names. Give it the run through {@code SelectionRequest.forRun}.
   */
  public static Builder forAgents() {
    Builder builder = new Builder();
    builder.settings.forAgents = true;
    return builder;
  }

  /**
   * A selector's settings, in the order of its steps: admit, index, rank, cut, expand, fit. A bad
   * value throws at once. Not thread-safe; changes do not reach selectors that are already built.
   */
  public static final class Builder {
    private final SelectorSettings settings = new SelectorSettings();

    private Builder() {}

    /**
     * Admits only tools whose whole name matches one of the patterns, where {@code *} is any run of
     * characters and {@code ?} is one. Case counts. Adds to earlier calls.
     *
     * @param patterns the names to admit
     * @throws IllegalArgumentException if one is blank
     */
    public Builder include(String... patterns) {
      notBlank(patterns, "include").forEach(p -> settings.includes.add(new NamePattern(p)));
      return this;
    }

    /**
     * Keeps out tools whose name matches one of the patterns, with {@code *} and {@code ?}. Case
     * and separators do not count, so {@code delete_*} keeps out {@code DeleteUser}. Neither does a
     * prefix such as {@code server__} or {@code mcp__server__}. No pin, expansion or fallback
     * brings the tools back. Adds to earlier calls.
     *
     * @param patterns the names to keep out
     * @throws IllegalArgumentException if one is blank
     */
    public Builder exclude(String... patterns) {
      settings.excludes.addAll(notBlank(patterns, "exclude"));
      return this;
    }

    /**
     * Admits only tools that pass a test, which gets the caller's instances on every selection, on
     * the caller's thread. If it throws, so does the selection. Adds to earlier calls.
     *
     * @param admitted true for a tool that may be selected
     * @throws NullPointerException if it is null
     */
    public Builder filter(Predicate<? super ToolDefinition> admitted) {
      present(admitted, "filter");
      return filterByCaller((tool, attributes) -> admitted.test(tool));
    }

    /**
     * As {@link #filter}, for a rule that depends on who asks, such as a tenant or a role. It holds
     * for searches and calls too.
     *
     * @param admitted gets a tool and the request's attributes, which are empty if the caller gave
     *     none
     * @throws NullPointerException if it is null
     */
    public Builder filterByCaller(
        BiPredicate<? super ToolDefinition, Map<String, Object>> admitted) {
      settings.filters.add(present(admitted, "filterByCaller"));
      return this;
    }

    /**
     * Admits only tools up to this {@linkplain Risk#of risk}. All by default.
     *
     * @param risk the highest risk to admit
     * @throws NullPointerException if it is null
     */
    public Builder maxRisk(Risk risk) {
      settings.maxRisk = present(risk, "maxRisk");
      return this;
    }

    /**
     * Sets the model that gives texts their vectors. The selector does not close it.
     *
     * @param provider the model
     * @throws NullPointerException if it is null
     */
    public Builder embeddingProvider(EmbeddingProvider provider) {
      settings.provider = present(provider, "embeddingProvider");
      return this;
    }

    /**
     * Gives tools the example requests, prerequisites and general purpose that a file has for them,
     * beside their own. A tool {@code server__name} with no entry takes that of {@code name}. Adds
     * to earlier calls.
     *
     * @param examples entries for tools that are not offered do no harm
     * @throws NullPointerException if it is null
     */
    public Builder examples(ToolExamples examples) {
      settings.examples.add(present(examples, "examples"));
      return this;
    }

    /**
     * Keeps vectors, and what is learned, in a store. The selector does not close it.
     *
     * @param store the store
     * @throws NullPointerException if it is null
     */
    public Builder store(VectorStore store) {
      settings.store = present(store, "store");
      return this;
    }

    /**
     * Names this selector's tool list among those that share its store; "default" by default. A
     * sync removes only its own catalog's vectors, and each catalog learns for itself.
     *
     * @param name the catalog's name
     * @throws IllegalArgumentException if it is blank
     */
    public Builder catalogName(String name) {
      settings.catalogName = notBlank(name, "catalogName");
      return this;
    }

    /**
     * Sets how long a vector that left the catalog stays in the store, for instances that still run
     * the older tools, and one that was never synced after its last use; 7 days by default.
     *
     * @param retention zero or more
     * @throws IllegalArgumentException if it is negative
     */
    public Builder retention(Duration retention) {
      settings.retention = Checks.notNegative(retention, "retention");
      return this;
    }

    /**
     * Sets whether the store works out the cosines on each selection, so that its vectors need not
     * be loaded. It is slower, and off by default. While the store is down, they are made here.
     *
     * @param search true to search in the store
     */
    public Builder searchInStore(boolean search) {
      settings.searchInStore = search;
      return this;
    }

    /**
     * Sets when tools are embedded; {@link Indexing#ON_DEMAND} by default.
     *
     * @param indexing when to embed
     * @throws NullPointerException if it is null
     */
    public Builder indexing(Indexing indexing) {
      settings.indexing = present(indexing, "indexing");
      return this;
    }

    /**
     * Sets the ranker; {@link Rankers#hybrid()} by default, or keywords with no provider.
     *
     * @param ranker scores every admitted tool
     * @throws NullPointerException if it is null
     */
    public Builder ranker(Ranker ranker) {
      settings.ranker = present(ranker, "ranker");
      return this;
    }

    /**
     * Has a second ranker order the first one's best {@code shortlist}; no others are ranked.
     *
     * @param ranker the second ranker; if it fails, the first one's order stands
     * @param shortlist how many tools it gets
     * @throws IllegalArgumentException if the shortlist is less than 1
     */
    public Builder reranker(Ranker ranker, int shortlist) {
      present(ranker, "reranker");
      settings.shortlist = atLeast(1, shortlist, "shortlist");
      settings.reranker = ranker;
      return this;
    }

    /**
     * Sets whether a good match lifts the tools that find the ids that it requires, and those that
     * its description names. It also lifts a general-purpose tool, such as {@code write_file}, that
     * matches somewhat. They compete within {@code topK}. On with the built-in rankers.
     *
     * @param infer true to lift them
     */
    public Builder inferPrerequisites(boolean infer) {
      settings.inferPrerequisites = infer;
      return this;
    }

    /**
     * Sets whether the selector learns from {@link ManagedToolSelector#usage()}; off by default.
     *
     * @param learn true to learn
     */
    public Builder learning(boolean learn) {
      settings.learning = learn;
      return this;
    }

    /**
     * Sets how many tools are taken by rank, before additions; 10 by default. To cut by {@link
     * #minSimilarity} alone, pass {@link Integer#MAX_VALUE}.
     *
     * @param topK 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder topK(int topK) {
      settings.topK = atLeast(1, topK, "topK");
      settings.topKIsSet = true;
      return this;
    }

    /**
     * Ranks only tools with at least this cosine, from -1 to 1, to the query, one of its clauses or
     * an earlier turn that it replies to, under any ranker. The default is the provider's
     * suggestion, which lets pass any tool that shares a word with those.
     *
     * @param cosine the floor
     * @throws IllegalArgumentException if it is not from -1 to 1
     */
    public Builder minSimilarity(double cosine) {
      Checks.inRange(cosine, -1, 1, "minSimilarity");
      settings.minSimilarity = OptionalDouble.of(cosine);
      return this;
    }

    /**
     * Takes at most this many ranked tools from one category. Additions are not counted.
     *
     * @param tools 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxPerCategory(int tools) {
      settings.maxPerCategory = atLeast(1, tools, "maxPerCategory");
      return this;
    }

    /**
     * Sets the answer when nothing is similar enough; {@link OnNoMatch#BEST_TOOLS} by default.
     *
     * @param answer which tools to give
     * @throws NullPointerException if it is null
     */
    public Builder onNoMatch(OnNoMatch answer) {
      settings.onNoMatch = present(answer, "onNoMatch");
      return this;
    }

    /**
     * Keeps these tools whenever they are admitted, even past the caps. Adds to earlier calls.
     *
     * @param toolNames whole names, not patterns
     * @throws IllegalArgumentException if one is blank
     */
    public Builder pin(String... toolNames) {
      settings.pinned.addAll(notBlank(toolNames, "pin"));
      return this;
    }

    /**
     * Declares tools that any task may need. Unlike pinned ones, they give way to the caps. Adds to
     * earlier calls, and to the tools that {@link ToolSelectors#forAgents()} recognises.
     *
     * @param patterns names, written as for {@link #include}
     * @throws IllegalArgumentException if one is blank
     */
    public Builder generalPurpose(String... patterns) {
      notBlank(patterns, "generalPurpose")
          .forEach(p -> settings.generalPurpose.add(new NamePattern(p)));
      return this;
    }

    /**
     * Has a strong match in one category bring every tool of the related ones, which bring no
     * further categories. List the category itself to bring the rest of it. Adds to earlier calls.
     *
     * @param category the match's category
     * @param related the categories that it brings
     * @throws IllegalArgumentException if a category is blank, or none is related
     */
    public Builder expandCategory(String category, String... related) {
      List<String> names = notBlank(related, "a related category");
      if (names.isEmpty()) {
        throw new IllegalArgumentException(
            "expandCategory(\"" + category + "\") needs at least one related category");
      }
      settings.related.merge(
          notBlank(category, "category"),
          names,
          (a, b) -> Stream.concat(a.stream(), b.stream()).toList());
      return this;
    }

    /**
     * Caps every result, a fallback too. The weakest additions go first, and no pinned tool.
     *
     * @param tools 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxTools(int tools) {
      settings.maxTools = atLeast(1, tools, "maxTools");
      return this;
    }

    /**
     * Caps the tokens of every result, as {@link #maxTools} caps their number.
     *
     * @param tokens 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder tokenBudget(int tokens) {
      settings.tokenBudget = atLeast(1, tokens, "tokenBudget");
      return this;
    }

    /**
     * Sets how a tool's tokens are counted, once for each; {@link Tokens#count} by default.
     *
     * @param counter gives 0 or more for a tool
     * @throws NullPointerException if it is null
     */
    public Builder tokenCounter(ToIntFunction<? super ToolDefinition> counter) {
      settings.tokenCounter = present(counter, "tokenCounter");
      return this;
    }

    /**
     * Skips ranking and sends all admitted tools if there are at most this many, and the caps allow
     * it. 0 by default.
     *
     * @param tools 0 for never
     * @throws IllegalArgumentException if it is negative
     */
    public Builder passThroughTools(int tools) {
      settings.passThroughTools = atLeast(0, tools, "passThroughTools");
      return this;
    }

    /**
     * Skips ranking and sends all admitted tools if they have at most this many tokens, and the
     * caps allow it. 0 by default.
     *
     * @param tokens 0 for never
     * @throws IllegalArgumentException if it is negative
     */
    public Builder passThroughTokens(int tokens) {
      settings.passThroughTokens = atLeast(0, tokens, "passThroughTokens");
      return this;
    }

    /**
     * Sets what happens when ranking fails; {@link OnFailure#ALL_TOOLS} by default.
     *
     * @param action what to do instead
     * @throws NullPointerException if it is null
     */
    public Builder onFailure(OnFailure action) {
      settings.onFailure = present(action, "onFailure");
      return this;
    }

    /**
     * Caps a fallback, which then keeps the best tools by keywords.
     *
     * @param tools 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder fallbackLimit(int tools) {
      settings.fallbackLimit = atLeast(1, tools, "fallbackLimit");
      return this;
    }

    /**
     * Falls back when a selection has waited this long for the provider, the store or a ranker.
     * Indexing goes on in the background. By default a selection waits while they keep answering.
     *
     * @param deadline counted from the start of each selection
     * @throws IllegalArgumentException if it is not positive
     */
    public Builder deadline(Duration deadline) {
      settings.deadline = positive(deadline, "deadline");
      return this;
    }

    /**
     * Gives up on one call to the provider after this long; 30 seconds by default.
     *
     * @param timeout more than zero
     * @throws IllegalArgumentException if it is not positive
     */
    public Builder providerTimeout(Duration timeout) {
      settings.providerTimeout = positive(timeout, "providerTimeout");
      return this;
    }

    /**
     * Gives up on one call to the store after this long; 10 seconds by default.
     *
     * @param timeout more than zero
     * @throws IllegalArgumentException if it is not positive
     */
    public Builder storeTimeout(Duration timeout) {
      settings.storeTimeout = positive(timeout, "storeTimeout");
      return this;
    }

    /**
     * Remembers at least this many of the latest tools, 10,000 by default, or twice the largest
     * list if that is more.
     *
     * @param tools 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder cachedTools(int tools) {
      settings.cachedTools = atLeast(1, tools, "cachedTools");
      return this;
    }

    /**
     * Remembers the vectors of this many queries; 1,000 by default, 0 for none.
     *
     * @param queries 0 or more
     * @throws IllegalArgumentException if it is negative
     */
    public Builder cachedQueries(int queries) {
      settings.cachedQueries = atLeast(0, queries, "cachedQueries");
      return this;
    }

    /**
     * Refuses a list of more tools than this; 100,000 by default.
     *
     * @param tools 1 or more
     * @throws IllegalArgumentException if it is less than 1
     */
    public Builder maxOffered(int tools) {
      settings.maxOffered = atLeast(1, tools, "maxOffered");
      return this;
    }

    /**
     * Sets whether a selection throws {@link IllegalArgumentException} for a mistake in a name,
     * which is otherwise one of its {@linkplain Selection#warnings() warnings}. It is meant for
     * tests.
     *
     * @param strict true to throw
     */
    public Builder strict(boolean strict) {
      settings.strict = strict;
      return this;
    }

    /**
     * Adds a listener, for metrics. It gets each selection on the selecting thread, before the
     * caller does. An exception from it is logged and goes no further.
     *
     * @param listener safe from any thread
     * @throws NullPointerException if it is null
     */
    public Builder listener(Consumer<? super Selection<?>> listener) {
      settings.listeners.add(present(listener, "listener"));
      return this;
    }

    /**
     * Adds a listener for the calls that the integrations see. It hears of each once the next
     * request shows it.
     *
     * @param listener runs on that request's thread, and cannot fail it
     * @throws NullPointerException if it is null
     */
    public Builder callListener(Consumer<? super FirstCall> listener) {
      settings.callListeners.add(present(listener, "callListener"));
      return this;
    }

    /**
     * Sets code that runs around each selection, as a span of a trace must.
     *
     * @param tracer gets the work, calls it once, and returns its result
     * @throws NullPointerException if it is null
     */
    public Builder tracer(Function<Supplier<Selection<?>>, Selection<?>> tracer) {
      settings.tracer = present(tracer, "tracer");
      return this;
    }

    /**
     * Records the runs that the integrations see.
     *
     * @param recorder none by default
     * @throws NullPointerException if it is null
     */
    public Builder recorder(RunRecorder recorder) {
      settings.recorder = present(recorder, "recorder");
      return this;
    }

    /**
     * Selects as few tools as it takes for this share of runs to get every tool that they call
     * without a search. It takes the place of {@code topK}. Caps still hold, and may lower the
     * share.
     *
     * <p>With {@code learning(true)} and a store that was {@linkplain ToolUsage#learn taught}, the
     * number of tools is calibrated on those runs. The share then holds on average, as long as new
     * runs are like them. Otherwise it is an estimate from public runs, and the log says so.
     *
     * @param share above 0 and at most 1, such as 0.95
     * @throws IllegalArgumentException if it is not
     */
    public Builder targetRecall(double share) {
      if (!(share > 0 && share <= 1)) {
        throw new IllegalArgumentException(
            "targetRecall must be above 0 and at most 1, such as 0.95, but is " + share);
      }
      settings.targetRecall = OptionalDouble.of(share);
      return this;
    }

    /**
     * Returns the selector, without calling the provider or the store.
     *
     * @throws IllegalStateException if a setting needs a provider or a store and none is set, or if
     *     both {@code topK} and {@code targetRecall} are set
     */
    public ManagedToolSelector build() {
      return settings.assemble();
    }
  }
}
