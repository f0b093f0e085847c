package dev.toolselect.core.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.LabelledQuery;
import dev.toolselect.core.format.QueryReader;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EvaluatorTest {
  private static final List<ToolDefinition> TOOLS =
      Stream.of("a", "b", "c", "d", "e", "f")
          .map(name -> ToolDefinition.builder(name).description("Does " + name).build())
          .toList();

  /** With three tools taken: all at rank 1; one of two, at rank 2; none; and nothing needed. */
  private static final List<LabelledQuery> QUERIES =
      List.of(query("abcdef", "a"), query("bacdef", "a", "e"), query("fedcba", "c"), query("d"));

  private final AtomicLong clock = new AtomicLong();

  private static LabelledQuery query(String ranking, String... relevant) {
    return LabelledQuery.of(
        "id-" + ranking.charAt(0), SelectionRequest.of(ranking), List.of(relevant));
  }

  /** Ranks the tools as the query spells them, and falls back to those after a "!". */
  private class Spelling implements ToolSelector {
    private boolean indexed;

    @Override
    public <T extends ToolDefinition> Selection<T> select(
        SelectionRequest request, Collection<T> tools) {
      String query = request.query();
      clock.addAndGet(indexed ? 1_000_000L * (query.charAt(0) - 'a' + 1) : 60_000_000_000L);
      indexed = true;
      List<T> ranked =
          query
              .chars()
              .mapToObj(Character::toString)
              .flatMap(name -> tools.stream().filter(tool -> tool.name().equals(name)))
              .limit(request.topK().orElse(3))
              .toList();
      Selection<T> selection = Selection.of(ranked);
      return query.startsWith("!")
          ? Selection.builder(selection.details())
              .fallback(Fallback.of(Fallback.Reason.TIMED_OUT, "too slow"))
              .build()
          : selection;
    }
  }

  private Evaluation evaluate(List<LabelledQuery> queries) {
    return Evaluator.of(TOOLS, queries).evaluate(new Spelling(), clock::get);
  }

  @Test
  void qualityIsTheMeanOverQueriesThatNeedATool() {
    Evaluation result = evaluate(QUERIES);

    assertThat(result.queries()).isEqualTo(4);
    assertThat(result.scoredQueries()).isEqualTo(3);
    assertThat(result.recall()).isEqualTo(0.5);
    assertThat(result.recallAt(1)).isEqualTo(1 / 3.0);
    assertThat(result.recallAt(2)).isEqualTo(0.5);
    assertThat(result.recallAt(6)).isEqualTo(0.5);
    assertThat(result.completeShare()).isEqualTo(1 / 3.0);
    assertThat(result.fallbacks()).isEmpty();
  }

  @Test
  void ndcgDiscountsByPositionAndCutsTheIdealToo() {
    // 1 / log2(3) = 0.63093, so the second query scores 0.63093 / 1.63093 = 0.38685.
    assertThat(evaluate(QUERIES).ndcgAt(3)).isCloseTo((1 + 0.38685 + 0) / 3, within(1e-5));
    assertThat(evaluate(List.of(query("abc", "a", "b", "f"))).ndcgAt(2)).isEqualTo(1);
  }

  @Test
  void costsCountEveryQuery() {
    Evaluation result = evaluate(QUERIES);
    int tokens = "abcbacfedd".chars().map(name -> Tokens.count(TOOLS.get(name - 'a'))).sum();

    assertThat(result.meanTools()).isEqualTo(2.5);
    assertThat(result.meanTokens()).isPositive().isEqualTo(tokens / 4.0);
  }

  @Test
  void latencyLeavesOutIndexingAndTheSearchForRanks() {
    Evaluation result = evaluate(QUERIES);

    assertThat(Stream.of(0.0, 25.0, 50.0, 50.1, 75.0, 100.0).map(p -> result.latency(p).toMillis()))
        .containsExactly(1L, 1L, 2L, 4L, 4L, 6L);
  }

  @Test
  void missesGiveTheRankAndTheUnneededToolsAhead() {
    List<Miss> misses = evaluate(QUERIES).misses();

    assertThat(misses).extracting(Miss::query).containsExactly(QUERIES.get(1), QUERIES.get(2));
    assertThat(misses).extracting(Miss::tool).containsExactly("e", "c");
    assertThat(misses).extracting(Miss::rank).containsExactly(OptionalInt.of(5), OptionalInt.of(4));
    assertThat(misses)
        .extracting(Miss::outrankedBy)
        .containsExactly(List.of("b", "c"), List.of("f", "e", "d"));
    assertThat(misses.get(0))
        .hasToString("query \"id-b\" needs \"e\": rank 5, behind \"b\", \"c\"");
  }

  @Test
  void anExcludedToolHasNoRankAndAPinOutranksNothing() {
    List<ToolDefinition> tools =
        Stream.of("get_order", "delete_order", "help")
            .map(name -> ToolDefinition.builder(name).build())
            .toList();
    Evaluator evaluator = Evaluator.of(tools, List.of(query("remove my order", "delete_order")));
    ToolSelector selector = ToolSelectors.builder().exclude("delete_*").pin("help").build();

    assertThat(evaluator.evaluate(selector).misses())
        .singleElement()
        .hasToString("query \"id-r\" needs \"delete_order\": not ranked, behind \"get_order\"");
    assertThat(evaluator.smallestTopK(selector, 0.5)).isEmpty();
  }

  @Test
  void aFallbackScoresNothingButCostsWhatItSent() {
    List<LabelledQuery> queries = List.of(query("a", "a"), query("!abc", "a"), query("!de"));
    Evaluation result = evaluate(queries);

    assertThat(
            List.of(result.recall(), result.recallAt(1), result.completeShare(), result.ndcgAt(3)))
        .containsOnly(0.5);
    assertThat(result.meanTools()).isEqualTo(2);
    assertThat(result.fallbacks()).isEqualTo(Map.of(Fallback.Reason.TIMED_OUT, 2));
    assertThat(result.toString()).contains("recall=0.500", "TIMED_OUT=2");
    assertThat(result.misses())
        .singleElement()
        .satisfies(
            miss -> {
              assertThat(miss.rank()).isEmpty();
              assertThat(miss.outrankedBy()).isEmpty();
              assertThat(miss.toString()).endsWith("fell back, TIMED_OUT: too slow");
            });
    assertThatThrownBy(() -> Evaluator.of(TOOLS, queries).smallestTopK(new Spelling(), 0.5))
        .isInstanceOf(SelectionException.class)
        .hasMessage("too slow");
  }

  @Test
  void aToolReturnedTwiceCountsOnce() {
    Evaluation result = evaluate(List.of(query("aa", "a", "b")));

    assertThat(result.recall()).isEqualTo(0.5);
    assertThat(result.completeShare()).isZero();
  }

  @Test
  void findsTheSmallestTopK() {
    // Recall is 1/3 with one tool, 1/2 with two or three, 5/6 with four and 1 with five.
    Evaluator evaluator = Evaluator.of(TOOLS, QUERIES);

    assertThat(
            Stream.of(0.0, 0.33, 0.34, 0.5, 0.51, 0.83, 0.84, 1.0)
                .map(target -> evaluator.smallestTopK(new Spelling(), target).orElseThrow()))
        .containsExactly(1, 1, 2, 2, 4, 4, 5, 5);
    assertThat(Evaluator.of(TOOLS, List.of(query("abcdef", "f"))).smallestTopK(new Spelling(), 1))
        .hasValue(6);
  }

  @Test
  void aRecallThatEqualsTheTargetReachesIt() {
    // In doubles, (0.6 + 0.6 + 0) / 3 is just under 0.4.
    LabelledQuery threeOfFive = query("abc", "a", "b", "c", "d", "e");
    List<LabelledQuery> queries = List.of(threeOfFive, threeOfFive, query("abc", "f"));

    assertThat(evaluate(queries).recall()).isEqualTo(0.4);
    assertThat(Evaluator.of(TOOLS, queries).smallestTopK(new Spelling(), 0.4)).hasValue(3);
  }

  @Test
  void refusesLabelsThatCannotBeScored() {
    assertThatThrownBy(
            () -> evaluate(List.of(query("abc", "a", "A", "u", "v", "w", "x", "y", "z"))))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(
            "not in the list: \"A\" in query \"id-a\" (the nearest is \"a\"), \"u\"")
        .hasMessageContaining("and 2 more")
        .hasMessageNotContaining("abc");
    assertThatThrownBy(
            () ->
                evaluate(
                    QueryReader.create()
                        .parse("[{\"query\": \"a\", \"relevant\": [\"a\"]}, \"b\"]")))
        .hasMessageContaining("\"relevant\" is missing from query \"2\"");
    assertThatThrownBy(() -> evaluate(List.of(query("a"))))
        .hasMessageContaining("none among the 1");
    assertThatThrownBy(() -> evaluate(List.of())).hasMessageContaining("none among the 0");
  }

  @Test
  void refusesArgumentsOutOfRange() {
    Evaluation result = evaluate(QUERIES);

    assertThatThrownBy(() -> result.recallAt(0)).hasMessage("k must be 1 or more, but is 0");
    assertThatThrownBy(() -> result.ndcgAt(-1)).hasMessage("k must be 1 or more, but is -1");
    assertThatThrownBy(() -> result.latency(Double.NaN)).hasMessageContaining("from 0 to 100");
    assertThatThrownBy(() -> Evaluator.of(TOOLS, QUERIES).smallestTopK(new Spelling(), 95))
        .hasMessage("recall must be from 0 to 1, but is 95.0");
  }
}
