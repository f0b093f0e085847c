package dev.toolselect.core.eval;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.guard.Checks;
import dev.toolselect.core.text.Excerpt;
import dev.toolselect.core.text.Nearest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/**
 * Measures any selector on a list of tools and labelled queries. Immutable, and safe from any
 * number of threads.
 *
 * <pre>{@code
 * Evaluation result = Evaluator.of(tools, queries).evaluate(selector);
 * }</pre>
 */
public final class Evaluator {
  /**
   * The query that warms the selector up. A real one's vector would be cached by the time that it
   * is timed.
   */
  private static final SelectionRequest WARM_UP = SelectionRequest.of("warm up");

  private static final int MAX_NAMED = 5;

  private final List<ToolDefinition> tools;
  private final List<LabelledQuery> queries;

  private Evaluator(List<ToolDefinition> tools, List<LabelledQuery> queries) {
    this.tools = tools;
    this.queries = queries;
  }

  /**
   * Returns an evaluator, after checking the labels.
   *
   * @param tools the tools to offer on every call
   * @param queries the queries; one that is labelled as needing no tool counts only in the costs
   * @throws IllegalArgumentException if a query has no labels, a label names none of the tools, or
   *     no query needs a tool
   */
  public static Evaluator of(
      Collection<? extends ToolDefinition> tools, List<LabelledQuery> queries) {
    Evaluator evaluator = new Evaluator(copy(tools, "tools"), copy(queries, "queries"));
    evaluator.checkLabels();
    return evaluator;
  }

  /**
   * Passes each query's request to the selector, in order, on this thread. An untimed call comes
   * first, so that the tools get indexed. After a query with a miss, one more call with a {@code
   * topK} of all the tools finds its rank. What the selector throws is not caught.
   */
  public Evaluation evaluate(ToolSelector selector) {
    return evaluate(selector, System::nanoTime);
  }

  Evaluation evaluate(ToolSelector selector, LongSupplier nanoClock) {
    Checks.present(selector, "selector").select(WARM_UP, tools);
    Map<String, Integer> tokensByName = new HashMap<>();
    List<Evaluation.Call> calls = new ArrayList<>();
    List<Miss> misses = new ArrayList<>();
    for (LabelledQuery query : queries) {
      long start = nanoClock.getAsLong();
      Selection<ToolDefinition> selection = selector.select(query.request(), tools);
      long nanos = nanoClock.getAsLong() - start;
      long tokens = 0;
      for (ToolDefinition tool : selection.tools()) {
        tokens += tokensByName.computeIfAbsent(tool.name(), name -> Tokens.count(tool));
      }
      RelevantRanks hits = RelevantRanks.of(query, selection);
      calls.add(
          new Evaluation.Call(
              hits,
              selection.tools().size(),
              tokens,
              nanos,
              selection.fallback().map(Fallback::reason),
              RelevantRanks.isNoMatch(selection)));
      if (!hits.isComplete()) {
        misses.addAll(misses(selector, query, selection, hits));
      }
    }
    return new Evaluation(calls, misses);
  }

  private List<Miss> misses(
      ToolSelector selector, LabelledQuery query, Selection<?> selection, RelevantRanks hits) {
    RelevantRanks unlimited =
        selection.fallback().isPresent()
            ? hits
            : RelevantRanks.of(query, select(selector, query, tools.size()));
    return query.relevant().stream()
        .filter(name -> hits.rank(name).isEmpty())
        .map(name -> new Miss(query, name, unlimited.rank(name), selection))
        .toList();
  }

  /**
   * Returns the smallest {@code topK} with which {@link Evaluation#recall()} reaches a target, or
   * nothing if not even all the tools do. It sets {@code topK} on each request, and runs the
   * queries about 2 log<sub>2</sub>({@code topK}) times.
   *
   * <p>The answer always reaches the target. The search takes it that a larger {@code topK} loses
   * no tool, so under a hard cap, which may drop additions, it can pass over a smaller answer.
   *
   * @param recall the target, from 0 to 1
   * @throws SelectionException if a selection falls back, which would make the answer wrong; a
   *     query that the model cannot read only scores 0
   */
  public OptionalInt smallestTopK(ToolSelector selector, double recall) {
    Checks.present(selector, "selector");
    Checks.inRange(recall, 0, 1, "recall");
    return TopKSearch.smallest(tools.size(), topK -> recallWith(selector, topK) >= recall);
  }

  private double recallWith(ToolSelector selector, int topK) {
    List<RelevantRanks> all = new ArrayList<>();
    for (LabelledQuery query : queries) {
      if (!query.relevant().isEmpty()) {
        Selection<?> selection = select(selector, query, topK);
        Optional<Fallback> fallback = selection.fallback();
        if (fallback.isPresent() && fallback.get().reason() != Fallback.Reason.UNREADABLE_QUERY) {
          throw new SelectionException(fallback.get());
        }
        all.add(RelevantRanks.of(query, selection));
      }
    }
    return RelevantRanks.meanRecall(all, Integer.MAX_VALUE);
  }

  private Selection<?> select(ToolSelector selector, LabelledQuery query, int topK) {
    return selector.select(query.request().toBuilder().topK(topK).build(), tools);
  }

  private void checkLabels() {
    Set<String> names = tools.stream().map(ToolDefinition::name).collect(Collectors.toSet());
    List<String> unlabelled = new ArrayList<>();
    List<String> unknown = new ArrayList<>();
    for (LabelledQuery query : queries) {
      String id = "query " + Excerpt.quoted(query.id());
      if (!query.hasLabels()) {
        unlabelled.add(id);
      }
      for (String name : query.relevant()) {
        if (!names.contains(name)) {
          String hint = unknown.size() < MAX_NAMED ? nearest(name, names) : "";
          unknown.add(Excerpt.quoted(name) + " in " + id + hint);
        }
      }
    }
    refuse(
        unlabelled,
        "\"relevant\" is missing from %s; list the tools that each needs, or [] for none, under that key or column");
    refuse(
        unknown, "labels name tools that are not in the list: %s; correct them or add the tools");
    if (queries.stream().allMatch(query -> query.relevant().isEmpty())) {
      throw new IllegalArgumentException(
          "recall takes a query that needs a tool, but there is none among the "
              + queries.size()
              + " given");
    }
  }

  private static String nearest(String wrong, Set<String> names) {
    return Nearest.names(wrong, names, 1).stream()
        .map(name -> " (the nearest is " + Excerpt.quoted(name) + ")")
        .collect(Collectors.joining());
  }

  private static void refuse(List<String> faults, String message) {
    if (!faults.isEmpty()) {
      int named = Math.min(MAX_NAMED, faults.size());
      String more = faults.size() > named ? " and " + (faults.size() - named) + " more" : "";
      throw new IllegalArgumentException(
          message.formatted(String.join(", ", faults.subList(0, named)) + more));
    }
  }

  static <T> List<T> copy(Collection<? extends T> items, String parameter) {
    return Objects.requireNonNull(items, parameter + " must not be null").stream()
        .<T>map(item -> Objects.requireNonNull(item, () -> parameter + " must not contain null"))
        .toList();
  }
}
