package dev.toolselect.core;

import static net.jqwik.api.Arbitraries.integers;

import dev.toolselect.api.Message;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.core.Scenario.Rule;
import dev.toolselect.core.Scenario.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.domains.DomainContextBase;

/** Tools, settings and calls drawn from a small vocabulary, so that they often meet and tie. */
final class Generators extends DomainContextBase {
  private static final List<String> NAMES =
      Stream.concat(
              Stream.of("get", "LIST", "delete", "send")
                  .flatMap(
                      verb ->
                          Stream.of("_order", "Item", ".invoice", "_ID", "-refund", "_item")
                              .map(noun -> verb + noun)),
              Stream.of("search", "返金", "İptal", "?", "🎟"))
          .toList();

  private static final List<String> WORDS =
      List.of(
          "order", "orders", "ITEM", "Invoice", "ID", "refund", "LIST", "the", "and", "café",
          "注文を返金", "İptal", "ılık", "🎟", "42", "zebra");

  private static final List<String> SCHEMAS =
      List.of(
          "",
          "",
          "{}",
          "[1]",
          "{\"properties\": {\"INVOICE_ID\": {\"description\": \"An order\"}}, \"required\": [\"INVOICE_ID\"]}",
          "{\"properties\": {\"item\": {\"$ref\": \"#\"}, \"kind\": {\"enum\": [\"refund\", 1]}}}");

  @Provide
  Arbitrary<Scenario> scenarios() {
    return Combinators.combine(
            tools()
                .list()
                .uniqueElements(ToolDefinition::name)
                .ofMaxSize(20)
                .withSizeDistribution(RandomDistribution.uniform()),
            rules().list().ofMaxSize(2),
            settings().list().ofMaxSize(8),
            caps().list().ofMaxSize(2),
            requests(),
            Arbitraries.of(2, 3, 7, 8, 33),
            Arbitraries.of(false, true))
        .as(Scenario::new);
  }

  @Provide
  Arbitrary<Call> calls() {
    return Combinators.combine(requests(), Arbitraries.of(Call.Change.class), Arbitraries.longs())
        .as(Call::new);
  }

  private static Arbitrary<ToolDefinition> tools() {
    ToolHints none = ToolHints.none();
    return Combinators.combine(
            Arbitraries.of(NAMES),
            texts(0),
            Arbitraries.of(SCHEMAS),
            Arbitraries.of("", "a", "b", "c"),
            texts(0).list().ofMaxSize(2),
            someNames(),
            Arbitraries.of(none, none, none.withReadOnly(true), none.withDestructive(true)))
        .as(
            (name, description, schema, category, examples, prerequisites, hints) ->
                ToolDefinition.builder(name)
                    .description(description)
                    .inputSchema(schema)
                    .category(category)
                    .exampleQueries(examples)
                    .prerequisites(prerequisites)
                    .hints(hints)
                    .build());
  }

  private static Arbitrary<SelectionRequest> requests() {
    Arbitrary<String> queries =
        Arbitraries.oneOf(
            texts(1),
            texts(1),
            texts(0),
            Arbitraries.of(NAMES).map(name -> "use " + name.toUpperCase(Locale.ROOT)),
            Arbitraries.of(NAMES),
            Arbitraries.strings().all().ofMaxLength(8));
    return Combinators.combine(
            queries,
            texts(0).list().ofMaxSize(3),
            someNames(),
            someNames(),
            steps().list().ofMaxSize(3))
        .as(
            (query, history, called, pinned, steps) -> {
              List<Message> run =
                  new ArrayList<>(
                      SelectionRequest.builder(query)
                          .history(history)
                          .called(called)
                          .build()
                          .messages());
              run.addAll(steps);
              return SelectionRequest.forRun(run).pinned(pinned).build();
            });
  }

  private static Arbitrary<Message> steps() {
    return Combinators.combine(
            Arbitraries.of(Message.Kind.SYSTEM, Message.Kind.ASSISTANT, Message.Kind.RESULT),
            Arbitraries.oneOf(texts(0), someNames().map(names -> String.join(" ", names))))
        .as(Message::of);
  }

  private static Arbitrary<Rule> rules() {
    return Arbitraries.of(
        rule("exclude delete*", b -> b.exclude("delete*"), t -> !t.name().startsWith("delete")),
        rule("exclude *_order", b -> b.exclude("*_order"), t -> !t.name().endsWith("_order")),
        rule("include *e*", b -> b.include("*e*"), t -> t.name().contains("e")),
        rule(
            "filter",
            b -> b.filter(t -> !t.category().equals("b")),
            t -> !t.category().equals("b")),
        rule("exclude *I*", b -> b.exclude("*I*"), t -> !t.name().matches("(?s).*[iIıİ].*")),
        rule("maxRisk", b -> b.maxRisk(Risk.WRITE), t -> Risk.of(t) != Risk.DESTRUCTIVE));
  }

  private static Arbitrary<Setting> settings() {
    Ranker coarse =
        context -> {
          float[] scores = context.similarities(context.query());
          for (int i = 0; i < scores.length; i++) {
            scores[i] = scores[i] < -0.2f ? Float.NEGATIVE_INFINITY : Math.round(2 * scores[i]);
          }
          return scores;
        };
    Arbitrary<Ranker> rankers =
        Arbitraries.of(Rankers.hybrid(), Rankers.semantic(), Rankers.keyword(), coarse);
    Arbitrary<List<String>> links = Arbitraries.of("a", "b", "c").list().ofSize(2);
    return Arbitraries.oneOf(
        setting("ranker", rankers, ToolSelectors.Builder::ranker),
        rankers.flatMap(
            r -> setting("reranker " + r, integers().between(1, 9), (b, n) -> b.reranker(r, n))),
        setting("topK", integers().between(1, 4), ToolSelectors.Builder::topK),
        setting("topK", Arbitraries.of(1, 2, Integer.MAX_VALUE), ToolSelectors.Builder::topK),
        setting(
            "minSimilarity",
            Arbitraries.of(-1.0, 0.0, 0.4, 1.0),
            ToolSelectors.Builder::minSimilarity),
        setting("maxPerCategory", Arbitraries.of(1, 2), ToolSelectors.Builder::maxPerCategory),
        setting("onNoMatch", Arbitraries.of(OnNoMatch.class), ToolSelectors.Builder::onNoMatch),
        setting("pin", Arbitraries.of(NAMES), ToolSelectors.Builder::pin),
        setting(
            "generalPurpose",
            Arbitraries.of("get*", "*Item"),
            ToolSelectors.Builder::generalPurpose),
        setting("expand", links, (b, link) -> b.expandCategory(link.get(0), link.get(1))),
        setting(
            "expand all to",
            Arbitraries.of("a", "b", "c"),
            (b, to) -> List.of("a", "b", "c").forEach(from -> b.expandCategory(from, to))),
        setting("passThroughTools", Arbitraries.of(1, 4), ToolSelectors.Builder::passThroughTools),
        setting(
            "passThroughTokens", Arbitraries.of(10, 60), ToolSelectors.Builder::passThroughTokens),
        setting("cachedQueries", Arbitraries.of(0, 1), ToolSelectors.Builder::cachedQueries));
  }

  private static Arbitrary<Setting> caps() {
    return Arbitraries.oneOf(
        setting("maxTools", integers().between(1, 12), ToolSelectors.Builder::maxTools),
        setting("tokenBudget", integers().between(1, 200), ToolSelectors.Builder::tokenBudget),
        setting("fallbackLimit", integers().between(1, 8), ToolSelectors.Builder::fallbackLimit));
  }

  private static <V> Arbitrary<Setting> setting(
      String name, Arbitrary<V> values, BiConsumer<ToolSelectors.Builder, V> set) {
    return values.map(
        value -> new Setting(name + " " + value, builder -> set.accept(builder, value)));
  }

  private static Rule rule(
      String label, Consumer<ToolSelectors.Builder> change, Predicate<ToolDefinition> admits) {
    return new Rule(new Setting(label, change), admits);
  }

  private static Arbitrary<String> texts(int leastWords) {
    return Arbitraries.of(WORDS)
        .list()
        .ofMinSize(leastWords)
        .ofMaxSize(5)
        .map(words -> String.join(" ", words));
  }

  private static Arbitrary<List<String>> someNames() {
    return Arbitraries.of(NAMES).list().ofMaxSize(2);
  }
}
