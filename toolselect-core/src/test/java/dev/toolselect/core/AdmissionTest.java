package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.tool;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolHints;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testfixtures.CountingProvider;
import dev.toolselect.testfixtures.StubProviders;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdmissionTest {
  private final ToolSelectors.Builder builder = ToolSelectors.builder();

  @Test
  void includesAddUpAndAnExclusionBeatsThem() {
    builder.include("get_*", "list_*").include("delete_*").exclude("*_custome?");
    assertThat(admitted(SHOP)).containsExactly("get_order", "list_events");
  }

  @Test
  void patternsCoverTheWholeNameAndAreNotRegularExpressions() {
    builder.include("a.b", "order", "X*");
    List<ToolDefinition> tools =
        Stream.of("a.b", "axb", "get_order", "x1", "X1").map(name -> tool(name, "")).toList();
    assertThat(admitted(tools)).containsExactly("a.b", "X1");
  }

  @Test
  void filtersSeeTheCallersInstancesOnEveryCall() {
    MutableTool mine = new MutableTool("mine", "");
    Set<ToolDefinition> allowed = new HashSet<>();
    ToolSelector selector = builder.filter(allowed::contains).filter(any -> true).build();
    assertThat(selector.select("", List.of(mine))).isEmpty();
    allowed.add(mine);
    assertThat(selector.select("", List.of(mine))).containsExactly(mine);
    allowed.clear();
    assertThat(selector.select("", List.of(mine))).isEmpty();
  }

  @Test
  void aFilterThatThrowsFailsTheCall() {
    RuntimeException failure = new IllegalStateException("no user");
    builder.filter(
        any -> {
          throw failure;
        });
    assertThatThrownBy(() -> admitted(SHOP)).isSameAs(failure);
  }

  @Test
  void anExcludedToolIsNeverSentToTheProvider() {
    CountingProvider provider = StubProviders.counting(StubProviders.deterministic());
    ManagedToolSelector selector = builder.embeddingProvider(provider).exclude("send_*").build();
    assertThat(selector.index().sync(SHOP).embedded()).isEqualTo(4);
    assertThat(names(selector.select("send_campaign", SHOP))).doesNotContain("send_campaign");
    assertThat(provider.documentTexts()).isNotEmpty().noneMatch(t -> t.contains("newsletter"));
  }

  @Test
  void maxRiskAdmitsUpToItsLevel() {
    builder.maxRisk(Risk.READ_ONLY);
    assertThat(admitted(SHOP)).containsExactly("get_order", "list_events");
    builder.maxRisk(Risk.WRITE);
    assertThat(admitted(SHOP)).hasSize(4).doesNotContain("delete_customer");
  }

  @ParameterizedTest
  @CsvSource({
    "get_order, '', READ_ONLY",
    "github__listIssues, '', READ_ONLY",
    "get_test_run, '', READ_ONLY",
    "check_balance, '', READ_ONLY",
    "list_deleted_files, '', READ_ONLY",
    "orders, Searches the orders, READ_ONLY",
    "get_news, Updates from the wire, READ_ONLY",
    "shopping_list_add, Adds an item, WRITE",
    "deposit_check, Transfers money, WRITE",
    "mailing_list_leave, Removes an address, DESTRUCTIVE",
    "get_or_create_user, '', WRITE",
    "execute_query, '', WRITE",
    "check_in_guest, '', WRITE",
    "checkOutBranch, '', WRITE",
    "find_replace, Finds text, WRITE",
    "read_write_file, '', WRITE",
    "get_set_value, '', WRITE",
    "todo_list_update, '', WRITE",
    "find_update, Finds a record and updates it, WRITE",
    "fetch_merge, '', WRITE",
    "find_and_hire, '', WRITE",
    "reindex_and_search, '', WRITE",
    "find_flight_then_book, '', WRITE",
    "registerTradeShow, '', WRITE",
    "search__reindex, '', WRITE",
    "sed, Finds and replaces text, WRITE",
    "arrival, Checks in a guest, WRITE",
    "list_label, Applies a label, WRITE",
    "run_query, Queries the database, WRITE",
    "get_post, '', READ_ONLY",
    "list_updates, '', READ_ONLY",
    "search_commits, '', READ_ONLY",
    "order_lookup, '', READ_ONLY",
    "get_merge_request, '', READ_ONLY",
    "gitlab__list_merge_requests, '', READ_ONLY",
    "check_software_update, Checks for a new version, READ_ONLY",
    "get_terms_and_conditions, '', READ_ONLY",
    "search_and_fetch, '', READ_ONLY",
    "diff, Compares branches or commits, READ_ONLY",
    "trip, Finds a flight and books it, WRITE",
    "dropbox, '', WRITE",
    "返金, '', WRITE",
    "DROP_TABLE, '', DESTRUCTIVE",
    "find_and_delete, '', DESTRUCTIVE",
    "files.remove, Lists nothing, DESTRUCTIVE",
    "tidy, '  Deletes old files', DESTRUCTIVE"
  })
  void riskIsGuessedFromVerbs(String name, String description, Risk risk) {
    assertThat(Risk.of(tool(name, description))).isEqualTo(risk);
  }

  @ParameterizedTest
  @CsvSource({
    "delete_x, true, , READ_ONLY",
    "delete_x, true, true, READ_ONLY",
    "delete_x, , false, WRITE",
    "delete_x, false, , DESTRUCTIVE",
    "get_x, , true, DESTRUCTIVE",
    "get_x, false, , WRITE",
    "get_x, , false, READ_ONLY"
  })
  void hintsComeBeforeVerbs(String name, Boolean readOnly, Boolean destructive, Risk risk) {
    ToolHints hints = readOnly == null ? ToolHints.none() : ToolHints.none().withReadOnly(readOnly);
    hints = destructive == null ? hints : hints.withDestructive(destructive);
    assertThat(Risk.of(ToolDefinition.builder(name).hints(hints).build())).isEqualTo(risk);
  }

  @Test
  void rulesThatNeverAdmitAToolAreReportedOnce() {
    ToolSelector mistaken = ToolSelectors.builder().include("get.*").build();
    ToolSelector sound = builder.include("get_*").build();
    try (CapturedLog log = new CapturedLog()) {
      sound.select("order", SHOP);
      sound.select("order", SHOP.subList(2, 4));
      assertThat(log.warnings()).isEmpty();
      mistaken.select("order", SHOP);
      mistaken.select("order", SHOP);
      assertThat(log.warnings())
          .satisfiesExactly(
              first -> assertThat(first).contains("none of the 5 offered"),
              second -> assertThat(second).contains("no tool matches \"get.*\""));
    }
  }

  private List<String> admitted(List<ToolDefinition> tools) {
    return names(builder.build().select("", tools));
  }
}
