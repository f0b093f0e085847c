package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.scoring;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectedTool;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RankingTest {
  private final ToolSelectors.Builder builder = ToolSelectors.builder();

  @Test
  void withNoProviderOnlyToolsThatShareAWordMatch() {
    assertThat(ranked("I want refunding", SHOP)).containsExactly("process_refund");
  }

  @Test
  void hybridHearsMeaningAndWordsAndSemanticOnlyMeaning() {
    builder.embeddingProvider(StubProviders.scripted("refund", 1, 0).and("reimburse", 1, 0));
    assertThat(ranked("reimburse me", SHOP)).startsWith("process_refund");
    assertThat(ranked("newsletter", SHOP)).startsWith("send_campaign");
    builder.ranker(Rankers.semantic());
    assertThat(ranked("reimburse me", SHOP)).startsWith("process_refund");
    assertThat(ranked("newsletter", SHOP)).isSorted();
  }

  @Test
  void aWordThatAllToolsShareAlikeLeavesTheOrderToMeaning() {
    builder.embeddingProvider(new FakeProvider(16)).topK(Integer.MAX_VALUE);
    for (int size = 100; size < 700; size += 59) {
      List<ToolDefinition> tools = numbered("item", size);
      builder.ranker(Rankers.semantic());
      List<String> byMeaning = ranked("handles", tools);
      builder.ranker(Rankers.hybrid());
      assertThat(ranked("handles", tools)).as("%d tools", size).isEqualTo(byMeaning);
    }
  }

  @Test
  void keywordRankingNeverCallsTheProvider() {
    builder.embeddingProvider(StubProviders.failing()).ranker(Rankers.keyword());
    assertThat(ranked("refund", SHOP)).containsExactly("process_refund");
  }

  @Test
  void higherScoresComeFirstOnAnyScaleAndTiesGoByName() {
    builder.ranker(scoring(Map.of("a", -1e30, "b", -0.0, "c", 0.0, "d", 1e30)));
    List<ToolDefinition> tools = Stream.of("e", "d", "c", "b", "a").map(n -> tool(n, "")).toList();
    Selection<ToolDefinition> selection = select(builder.build(), "query", tools);
    assertThat(names(selection)).containsExactly("d", "b", "c", "a");
    assertThat(selection.details().get(0).score()).isEqualTo(1e30f);
  }

  @Test
  void aRerankerOrdersTheShortlistAndMayRejectSome() {
    List<String> seen = new ArrayList<>();
    builder
        .ranker(scoring(Map.of("t_0", 1, "t_1", 2, "t_2", 3, "t_3", 4)))
        .reranker(
            context -> {
              seen.addAll(names(context.tools()));
              return scoring(Map.of("t_0", 9, "t_1", 8, "t_3", 7)).score(context);
            },
            3);
    assertThat(ranked("query", numbered("t", 5))).containsExactly("t_1", "t_3");
    assertThat(seen).containsExactlyInAnyOrder("t_1", "t_2", "t_3");
  }

  @Test
  void aRerankersMeasuresAreThoseOfItsShortlist() {
    builder
        .embeddingProvider(StubProviders.deterministic())
        .ranker(scoring(Map.of("send_campaign", 2, "list_events", 1)));
    builder.reranker(Rankers.semantic(), 2);
    assertThat(ranked("concerts", SHOP)).containsExactly("list_events", "send_campaign");
    builder.reranker(Rankers.keyword(), 2);
    assertThat(ranked("concerts", SHOP)).containsExactly("list_events");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "get_order",
        "call get_order.",
        "(GET_ORDER)",
        "`get_order`",
        "请调用get_order工具",
        "/get_order 7",
        "run ...get_order"
      })
  void anExactNameBeatsBothRankers(String query) {
    Ranker other = scoring(Map.of("list_events", 5));
    builder.ranker(other).reranker(other, 1);
    assertThat(ranked(query, SHOP)).containsExactly("get_order", "list_events");
  }

  @Test
  void aPlainWordOrALongerNameIsNoExactName() {
    List<ToolDefinition> tools = List.of(tool("search", ""), tool("a_b", ""), tool("best", ""));
    builder.ranker(scoring(Map.of("best", 1)));
    assertThat(ranked("search for a_b_c", tools)).containsExactly("best");
    assertThat(ranked("use \"search\" now", tools)).containsExactly("search", "best");
    assertThat(ranked(" search ", tools)).containsExactly("search", "best");
  }

  @ParameterizedTest
  @CsvSource({
    "addPerson, '', add person",
    "x, 注文を返金します, 返金したい",
    "x, 查询天气预报, 明天天气怎么样",
    "x, 주문을 취소합니다, 주문 취소",
    "x, 표 예약, 표",
    "x, ค้นหาโรงแรม, จองโรงแรม",
    "x, Réserver un café, CAFE",
    "x, Strasse finden, Straße",
    "x, Nowa płatność, platnosc",
    "x, Возврат денег, возврат"
  })
  void wordsMatchInAnyScriptAndSpelling(String name, String description, String query) {
    List<ToolDefinition> tools = new ArrayList<>(SHOP);
    tools.add(tool(name, description));
    assertThat(ranked(query, tools)).containsExactly(name);
  }

  @Test
  void toolsWithEqualOrNoDescriptionsStayApart() {
    builder.embeddingProvider(new FakeProvider(64));
    List<ToolDefinition> tools =
        List.of(
            tool("add_person", "Adds"),
            tool("addPerson", "Adds"),
            tool("weather", ""),
            tool("?", " "));
    assertThat(ranked("the weather", tools)).startsWith("weather").hasSize(4);
    assertThat(ranked("a person", tools).subList(0, 2)).containsOnly("add_person", "addPerson");
  }

  @Test
  void parametersAndExamplesAreRankedAndACyclicSchemaComesBackUntouched() {
    String schema =
        """
        {"$ref": "#/$defs/node", "$defs": {"node": {"properties": {
          "next": {"$ref": "#/$defs/node"}, "shade": {"enum": ["crimson"]}}}}}""";
    ToolDefinition tree =
        ToolDefinition.builder("tree")
            .inputSchema(schema)
            .exampleQueries(List.of("an oak"))
            .build();
    List<ToolDefinition> tools = List.of(SHOP.get(0), tree);
    assertThat(builder.build().select("crimson", tools)).singleElement().isSameAs(tree);
    assertThat(ranked("oak", tools)).containsExactly("tree");
  }

  @Test
  void aSchemaThatIsNotJsonCostsOneWarningAndNotTheTool() {
    List<ToolDefinition> tools =
        List.of(SHOP.get(0), ToolDefinition.builder("get_tree").inputSchema("{oops").build());
    ToolSelector selector = builder.build();
    try (CapturedLog log = new CapturedLog()) {
      assertThat(names(selector.select("tree", tools))).containsExactly("get_tree");
      selector.select("a tree", tools);
      assertThat(log.warnings()).singleElement().asString().contains("get_tree");
    }
  }

  @Test
  void ofHugeTextsABoundedPartIsRanked() {
    CountingProvider provider = StubProviders.counting(new FakeProvider(64));
    String filler = "lorem ipsum ".repeat(200_000);
    String gap = " ".repeat(50_000);
    List<ToolDefinition> tools = new ArrayList<>(SHOP);
    tools.add(tool("zoo", "Feeds the zebra " + filler.replace("lorem ipsum", "dolor")));
    tools.add(ToolDefinition.builder(gap + "x").exampleQueries(List.of(gap + "x")).build());
    builder.embeddingProvider(provider).topK(1);
    assertThat(ranked("zebra dolor", tools)).containsExactly("zoo");
    builder.topK(3);
    assertThat(ranked(filler + "use get_order", tools)).contains("get_order");
    assertThat(provider.documentTexts()).allMatch(text -> text.length() < 20_000);
    assertThat(provider.queryTexts()).allMatch(text -> text.length() < 20_000);
    builder.ranker(Rankers.keyword()).topK(2);
    assertThat(ranked("refund " + filler + " newsletter", tools))
        .containsOnly("process_refund", "send_campaign");
  }

  @Test
  void invisiblePaddingDoesNotHideAQuery() {
    String padding = "\u00a0\u200b".repeat(5_000);
    assertThat(ranked(padding + "refund" + padding, SHOP)).containsExactly("process_refund");
  }

  @Test
  void aContextHoldsWhatItPromises() {
    builder.embeddingProvider(new FakeProvider(7));
    List<ToolDefinition> tools = IntStream.range(0, 200).mapToObj(i -> tool("w" + i, "")).toList();
    builder
        .onFailure(OnFailure.THROW)
        .ranker(
            context -> {
              assertThat(context.query()).isEqualTo("now");
              assertThat(context.history()).containsExactly("older", "newer");
              assertThat(context.tools()).isEqualTo(tools);
              Arrays.fill(context.similarities("w0"), 9);
              for (ToolDefinition each : tools) {
                for (float cosine : context.similarities(each.name())) {
                  assertThat(cosine).isBetween(-1f, 1f);
                }
              }
              assertThat(context.similarities(" ")).containsOnly(0);
              return context.keywordScores("w7");
            });
    SelectionRequest request =
        SelectionRequest.builder("now").history(List.of("older", " ", "newer")).topK(1).build();
    assertThat(names(builder.build().select(request, tools))).containsExactly("w7");
  }

  private List<String> ranked(String query, List<ToolDefinition> tools) {
    Selection<ToolDefinition> selection = select(builder.build(), query, tools);
    assertThat(selection.fallback()).isEmpty();
    assertThat(selection.details()).allMatch(d -> d.reason() == SelectedTool.Reason.RANKED);
    return names(selection);
  }
}
