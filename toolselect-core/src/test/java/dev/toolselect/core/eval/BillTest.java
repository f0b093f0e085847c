package dev.toolselect.core.eval;

import static dev.toolselect.core.eval.BillReplay.BINDING_MODEL;
import static dev.toolselect.core.eval.BillReplay.UNBOUND_MODEL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.Tokens;
import dev.toolselect.core.ToolSearch;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BillTest {
  private static final List<ToolDefinition> TOOLS =
      Stream.of("a", "b", "c", "d")
          .map(name -> ToolDefinition.builder(name).category("letters").build())
          .toList();
  private static final int TOOL =
      Tokens.ofText("{\"name\":\"a\",\"description\":\"\",\"input_schema\":{}}");
  private static final Prices PRICES =
      Prices.create().withCacheRead(0.5).withCacheWrite(2).withMinCacheTokens(0);

  /** Two requests: one of a token, and one that is two tokens longer. */
  private static final String RUN =
      "{'messages':[{'role':'user','content':'b'},{'role':'assistant','content':'yes'},"
          + "{'role':'user','content':'c'},"
          + "{'role':'assistant','tool_calls':[{'function':{'name':'c'}}]}]}";

  private static final int SEARCH =
      Tokens.ofText(
          "{\"name\":\"search_tools\",\"description\":\"%s\",\"input_schema\":%s}"
              .formatted(
                  ToolSearch.definition().description(), ToolSearch.definition().inputSchema()));

  /** Takes the tool that the query names, or else the first. */
  private static final class ByName implements ToolSelector {
    @Override
    public <T extends ToolDefinition> Selection<T> select(
        SelectionRequest request, Collection<T> tools) {
      assertThat(List.<ToolDefinition>copyOf(tools)).containsAll(TOOLS);
      List<T> named = tools.stream().filter(tool -> tool.name().equals(request.query())).toList();
      return Selection.of(
          named.isEmpty()
              ? tools.stream().filter(tool -> tool.name().equals("a")).toList()
              : named);
    }

    @Override
    public <T extends ToolDefinition> List<T> admitted(Collection<T> tools) {
      return List.copyOf(tools);
    }
  }

  private static List<RecordedRun> runs(String text) {
    return RunReader.create().parse(text.replace('\'', '"'));
  }

  private static List<Bill> bills(String runs) {
    return RunEvaluator.of(TOOLS, runs(runs)).bills(new ByName(), PRICES);
  }

  @Test
  void theCostsMatchACalculation() {
    List<Bill> bills = bills(RUN);

    assertThat(bills).extracting(Bill::delivery).containsExactly(Bill.Delivery.values());
    // The four tools are warm, and each request writes what is new.
    assertThat(bills.get(0).cost())
        .isEqualTo((4 * TOOL * 0.5 + 1 * 2) + ((4 * TOOL + 1) * 0.5 + 2 * 2));
    // Each request has another tool, and so writes everything.
    assertThat(bills.get(1).cost())
        .isEqualTo((SEARCH + TOOL + 1) * 2.0 + (SEARCH + TOOL + 3) * 2.0);
    // The search is warm. An addition lies past the marker, so the next request writes it.
    assertThat(bills.get(2).cost())
        .isEqualTo((SEARCH * 0.5 + 1 * 2 + TOOL) + ((SEARCH + 1) * 0.5 + (TOOL + 2) * 2 + TOOL));
  }

  @Test
  void eachToolThatTheModelCannotSeeCostsASearch() {
    List<Bill> bills =
        bills(RUN.replace("{'name':'c'}}", "{'name':'c'}},{'function':{'name':'d'}}"));

    // All tools, remove, append, the fixed list, and deferred loading.
    assertThat(bills).extracting(Bill::searches).containsExactly(0, 1, 1, 2, 2);
    assertThat(bills).extracting(Bill::requests).containsExactly(2, 3, 3, 4, 4);
    assertThat(bills).extracting(Bill::inViewShare).containsExactly(1.0, 0.5, 0.5, 0.0, 0.0);
    assertThat(bills).extracting(Bill::rejected).containsOnly(0);
  }

  @Test
  void theCacheLastsFromRunToRun() {
    double again = bills(RUN + '\n' + RUN).get(1).cost() - bills(RUN).get(1).cost();

    assertThat(again).isEqualTo((SEARCH + TOOL + 1) * 0.5 + (SEARCH + TOOL + 3) * 0.5);
  }

  @Test
  void bothFormatsOfARunCostTheSame() {
    String openAi =
        "{'messages':[{'role':'system','content':'rules'},{'role':'user','content':'b'},"
            + "{'role':'assistant','content':'yes'},"
            + "{'role':'assistant','tool_calls':[{'function':{'name':'b','arguments':'{}'}}]},"
            + "{'role':'tool','content':'one'},{'role':'assistant','content':'done'}]}";
    String anthropic =
        "{'system':'rules','messages':[{'role':'user','content':'b'},"
            + "{'role':'assistant','content':[{'type':'thinking','signature':'old'},"
            + "{'type':'text','text':'yes'},{'type':'tool_use','name':'b','input':{}}]},"
            + "{'role':'user','content':[{'type':'tool_result','content':'one'}]},"
            + "{'role':'assistant','content':'done'}]}";

    assertThat(bills(openAi)).hasToString(bills(anthropic).toString());
    assertThat(bills(anthropic)).extracting(Bill::rejected).containsOnly(0);
  }

  @Test
  void removingToolsFromABindingModelIsRejected() {
    Tally tally =
        new BillReplay(new SimulatedProvider(0), BINDING_MODEL, TOOLS)
            .replay(
                List.of(new AnthropicRun(runs(RUN).get(0).json())),
                TOOLS,
                Way.filtered(new ByName(), TOOLS, Mode.REMOVE, UNBOUND_MODEL));

    assertThat(tally.rejected()).isEqualTo(1);
  }

  @Test
  void refusesImpossiblePrices() {
    assertThatThrownBy(() -> PRICES.withCacheRead(-1)).hasMessageContaining("cacheRead");
    assertThatThrownBy(() -> PRICES.withCacheWrite(Double.NaN)).hasMessageContaining("NaN");
    assertThatThrownBy(() -> PRICES.withMinCacheTokens(-1)).hasMessageContaining("-1");
  }
}
