package dev.toolselect.core.enrich;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Entries that serve a tool behind a server's prefix, and what pruning leaves. */
class ServedEntriesTest extends EnrichmentFixture {
  private static final ToolDefinition CODE = tool("github__search", "Search code.");
  private static final ToolDefinition CHAT = tool("slack__search", "Search messages.");

  @BeforeEach
  void writeAnEntry() throws Exception {
    Files.writeString(file, "{\"search\": [\"needle\"]}");
    settings.prune(true);
  }

  private void assertTheNeedleFinds(ToolDefinition tool) throws Exception {
    var selector = ToolSelectors.builder().topK(1).examples(saved()).build();
    assertThat(selector.select("needle", List.of(CLOCK, tool))).containsExactly(tool);
  }

  @Test
  void theEntryThatServesAToolIsTheOneThatIsWritten() throws Exception {
    assertThat(settings.build().plan(List.of(CODE), file).gone()).isEmpty();

    run(List.of(CODE), writing("a"));
    run(List.of(tool("github__search", "Changed.")), writing("b"));

    assertThat(saved().names()).containsExactly("search");
    assertThat(saved().queries("search")).hasSize(4).contains("needle", "github__search en b1");
    assertTheNeedleFinds(CODE);
  }

  @Test
  void aFileWrittenWithoutPrefixesIsUpToDateBehindThem() throws Exception {
    run(List.of(tool("search", "Search code.")), writing("a"));

    run(List.of(tool("mcp__github__search", "Search code.")), writing("b"));

    assertThat(prompts).isEmpty();
    assertThat(saved().names()).containsExactly("search");
  }

  @Test
  void anEntryThatPeopleWroteForSeveralToolsIsLeftToThem() throws Exception {
    EnrichmentReport report = run(List.of(CODE, CHAT), writing("a"));

    assertThat(saved().names()).containsExactly("search");
    assertThat(saved().queries("search")).containsExactly("needle");
    assertThat(report.warnings()).containsOnlyKeys("github__search", "slack__search");

    edit(text -> text.replace("{", "{\"slack__search\": [], "));
    run(List.of(CODE, CHAT), writing("a"));
    assertThat(saved().queries("slack__search")).hasSize(3);
  }

  @Test
  void aLaterToolOfTheSameNameGetsItsOwnEntryWithWhatPeopleWrote() throws Exception {
    Files.writeString(
        file,
        "{\"search\": {\"queries\": [\"needle\"], \"prerequisites\": [\"log_in\"],"
            + " \"generalPurpose\": true}}");
    run(List.of(CODE), writing("a"));

    run(List.of(CODE, CHAT), writing("b"));

    assertThat(prompts).hasSize(1);
    assertThat(saved().queries("search")).hasSize(4).noneMatch(query -> query.contains("slack"));
    assertThat(saved().queries("slack__search"))
        .hasSize(4)
        .contains("needle")
        .noneMatch(query -> query.contains("github"));
    assertThat(saved().prerequisites("slack__search")).containsExactly("slack__log_in");
    assertThat(saved().isGeneralPurpose("slack__search")).isTrue();
    assertThat(settings.build().plan(List.of(CODE, CHAT), file).tools()).isEmpty();
  }

  @Test
  void prerequisitesAreWrittenAsTheSelectorReadsThem() throws Exception {
    Files.writeString(file, "{\"search\": [], \"fetch\": {\"prerequisites\": [\"search\"]}}");
    List<String> proposed = List.of("github__log_in", "clock", "github__fetch");

    EnrichmentReport report =
        run(
            List.of(CODE, CLOCK, tool("github__log_in", "Log in."), tool("github__fetch", "Get.")),
            prompt ->
                answer(prompt, "a")
                    .putPOJO(
                        "prerequisites", subject(prompt).equals(CODE.name()) ? proposed : List.of())
                    .toString());

    assertThat(saved().prerequisites("search")).containsExactly("log_in");
    assertThat(report.warnings().get(CODE.name())).contains("\"clock\"", "before itself");
  }

  @Test
  void anEntryBehindAToolsOwnIsNotGone() throws Exception {
    edit(text -> text.replace("{", "{\"github__search\": [], \"old\": [], "));

    run(List.of(CODE), writing("a"));

    assertThat(saved().names()).containsExactly("github__search", "search");
  }

  @Test
  void anEmptyCatalogPrunesNothing() throws Exception {
    run(List.of(), writing("a"));

    assertThat(saved().names()).containsExactly("search");
  }

  @Test
  void anEntryThatWasEditedAfterPlanningIsNotPruned() throws Exception {
    EnrichmentPlan plan = settings.build().plan(List.of(CLOCK), file);
    edit(text -> text.replace("needle", "pin"));

    plan.run(writing("a"));

    assertThat(saved().queries("search")).containsExactly("pin");
  }
}
