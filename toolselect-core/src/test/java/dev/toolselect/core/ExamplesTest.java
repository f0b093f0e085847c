package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.reasonOf;
import static dev.toolselect.core.Tools.reasons;
import static dev.toolselect.core.Tools.select;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Fallback;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.format.ToolExamples;
import dev.toolselect.core.store.FileVectorStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExamplesTest {

  private static final String REFUND =
      "{\"process_refund\": [\"reimburse me\", \"undo the charge\"]}";

  private static final String LANGUAGES =
      """
      {"process_refund": ["Верните деньги за покупку", "Bitte den Betrag erstatten", "Quiero un reembolso"],
       "list_events": ["Какие будут концерты", "Zeig kommende Veranstaltungen", "Muestra los conciertos"],
       "send_campaign": ["Отправь рассылку", "Rundschreiben verschicken", "Envía el boletín"]}""";

  @TempDir Path folder;

  private ToolExamples file(String content) throws IOException {
    return ToolExamples.read(Files.writeString(folder.resolve("examples.json"), content));
  }

  @Test
  void aFileAddsToAToolsOwnExamplesAndTheCallersInstanceComesBack() throws IOException {
    ToolDefinition own =
        ToolDefinition.builder("process_refund").exampleQueries(List.of("chargeback")).build();
    List<ToolDefinition> tools = List.of(SHOP.get(1), own);
    ToolSelector selector = ToolSelectors.builder().examples(file(REFUND)).build();
    for (String query : List.of("reimburse", "chargeback", "reimburse")) {
      assertThat(selector.select(query, tools)).singleElement().isSameAs(own);
    }
  }

  @Test
  void prerequisitesAndGeneralPurposeApplyUnderAServersPrefixButNotToExcludedTools()
      throws IOException {
    ToolExamples examples =
        file(
            """
            {"version": 1, "tools": {
              "refund": {"queries": {"en": ["reimburse me"]}, "prerequisites": ["login", "wipe"]},
              "clock": {"generalPurpose": true}}}""");
    List<ToolDefinition> tools =
        Stream.of("refund", "login", "wipe", "clock", "other")
            .map(name -> tool("mcp__shop__" + name, ""))
            .toList();
    ToolSelector selector = ToolSelectors.builder().examples(examples).exclude("*wipe").build();
    assertThat(reasons(select(selector, "reimburse", tools)))
        .containsExactly(
            "mcp__shop__refund RANKED",
            "mcp__shop__login PREREQUISITE mcp__shop__refund",
            "mcp__shop__clock GENERAL_PURPOSE");
  }

  @ParameterizedTest
  @CsvSource({
    "вернуть деньгами, process_refund",
    "расписание концертов, list_events",
    "Erstattung, process_refund",
    "Konzertveranstaltung, list_events",
    "enviar boletines, send_campaign"
  })
  void inflectedWordsAndCompoundsMatch(String query, String tool) throws IOException {
    ToolSelector selector = ToolSelectors.builder().examples(file(LANGUAGES)).topK(1).build();
    assertThat(names(selector.select(query, SHOP))).containsExactly(tool);
  }

  @Test
  void englishIsNotMatchedByFragments() throws IOException {
    ToolSelector selector = ToolSelectors.builder().examples(file(LANGUAGES)).build();
    assertThat(names(selector.select("where is my order, the one from Bettrath", SHOP)))
        .containsExactly("get_order");
  }

  /** Prefers {@code get_order} for any query, as a model may that sees only unknown letters. */
  private static EmbeddingProvider guessing(boolean saysSo) {
    return new EmbeddingProvider() {
      @Override
      public float[] embed(String text) {
        return text.contains("order") ? new float[] {1, 0, 0} : new float[] {0, 1, 0};
      }

      @Override
      public float[] embedQuery(String query) {
        return new float[] {0.45f, 0, 0.89f};
      }

      @Override
      public int dimensions() {
        return 3;
      }

      @Override
      public String modelId() {
        return "guessing";
      }

      @Override
      public boolean cannotRead(String text) {
        return saysSo;
      }
    };
  }

  @ParameterizedTest
  @CsvSource({"true, list_events", "false, get_order"})
  void aModelThatCannotReadTheScriptDoesNotOutvoteKeywords(boolean saysSo, String best)
      throws IOException {
    ToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(guessing(saysSo))
            .examples(file(LANGUAGES))
            .topK(1)
            .build();
    assertThat(names(selector.select("афиша концертов", SHOP))).containsExactly(best);
  }

  @Test
  void aStrayFragmentDoesNotHideThatAQueryIsUnreadable() throws IOException {
    ToolSelector selector =
        ToolSelectors.builder().embeddingProvider(guessing(true)).examples(file(LANGUAGES)).build();
    assertThat(reasonOf(select(selector, "конверт потеряли вчера", SHOP)))
        .isEqualTo(Fallback.Reason.UNREADABLE_QUERY);
  }

  @Test
  void toolsWithExamplesDoNotCrowdOutOneThatHasNone() {
    List<ToolDefinition> tools = new ArrayList<>(Tools.numbered("bare", 20));
    tools.add(tool("needed", "Zebra"));
    for (ToolDefinition tool : Tools.numbered("rich", 20)) {
      tools.add(
          ToolDefinition.builder(tool.name())
              .from(tool)
              .exampleQueries(List.of("kindly help"))
              .build());
    }
    float[] raw = new float[tools.size()];
    Ranker peeking =
        context -> {
          System.arraycopy(context.similarities(context.query()), 0, raw, 0, raw.length);
          assertThat(context.withExamples().stream())
              .hasSize(20)
              .allMatch(position -> position > 20);
          return Rankers.semantic().score(context);
        };
    ToolSelector selector =
        ToolSelectors.builder()
            .embeddingProvider(new FakeProvider(4096))
            .ranker(peeking)
            .onFailure(OnFailure.THROW)
            .build();

    assertThat(names(selector.select("kindly help zebra", tools))).startsWith("needed");
    assertThat(IntStream.range(21, raw.length).filter(i -> raw[i] > raw[20]))
        .hasSizeGreaterThan(10);
  }

  /** The first release wrote the index, with this provider and these examples on the tool. */
  @Test
  void aReleasedIndexOfToolsWithExamplesNeedsNoEmbedding() throws IOException {

    IndexReport report =
        ToolSelectors.builder()
            .embeddingProvider(new FakeProvider(8))
            .store(FileVectorStore.fromClasspath("version-1-examples.index"))
            .examples(file(REFUND))
            .build()
            .index()
            .sync(SHOP);
    assertThat(report.embedded()).isZero();
    assertThat(report.reused()).isEqualTo(SHOP.size());
  }
}
