package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.json;
import static dev.toolselect.core.request.Bodies.keeping;
import static dev.toolselect.core.request.Bodies.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.core.ToolSelectors;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** OpenAI Responses' tools in the input, in namespaces, and found by a search. */
class ResponsesToolsTest {
  private static final String HI = "{'role':'user','content':'hi'}";
  private static final String CALL = "{'type':'tool_search_call','call_id':'c','arguments':%s}";
  private static final String OUTPUT =
      "{'type':'tool_search_output','execution':'client','call_id':'c','tools':[%s]}";

  private static String tools(String... names) {
    return Stream.of(names)
        .map(name -> "{'type':'function','name':'" + name + "','parameters':{}}")
        .collect(Collectors.joining(","));
  }

  private static String added(String... names) {
    return "{'type':'additional_tools','role':'developer','tools':[" + tools(names) + "]},";
  }

  private static String namespace(String name, String... members) {
    return "{'type':'namespace','name':'" + name + "','tools':[" + tools(members) + "]}";
  }

  private static RequestFilter best(String excluded) {
    return RequestFilter.of(ToolSelectors.builder().topK(1).exclude(excluded).build());
  }

  @Test
  void toolsInTheInputAreCutWhereTheyStand() {
    assertFilters(
        keeping("b"),
        "{'input':[" + added("a", "b") + added("c") + HI + "],'tools':[" + tools("d") + "]}",
        "{'input':[" + added("b") + HI + "]}");
  }

  @Test
  void aNamespaceThatTheUserNamesStaysButForItsExcludedTools() {
    String list = namespace("mcp__big_shop", "get", "put", "wipe") + ',' + tools("news", "other");
    assertThat(kept("Any news from Big Shop?", list)).contains("get", "put", "news");
    assertThat(kept("Any news from Big Shop?", list)).doesNotContain("wipe", "other");
    assertThat(kept("Any news on big shopping?", list)).doesNotContain("put");
  }

  @Test
  void ofALargeNamespaceTheBestStay() {
    String[] members = IntStream.range(0, 30).mapToObj(i -> "t" + i).toArray(String[]::new);
    members[17] = "list_unpaid_open_invoices";
    assertThat(
            kept("`news` and invoices in acme", namespace("acme", members) + ',' + tools("news")))
        .containsExactly("acme", members[17], "news");
  }

  private static List<String> kept(String query, String list) {
    String body = json("{'input':'" + query + "','tools':[" + list + "]}");
    return tree(best("wipe").filter(body).body()).findValuesAsText("name");
  }

  @Test
  void aSearchIsAnsweredWithWholeDefinitions() {
    String body =
        json(
            "{'input':["
                + added("refund")
                + HI
                + "],'tools':[{'type':'tool_search','execution':'client'},"
                + tools("refund", "wipe")
                + ','
                + namespace("crm", "leads", "customers")
                + "]}");
    RequestFilter filter = best("wipe");

    for (String arguments :
        List.of("{'query':'refund'}", "{'goal':'refund'}", "'{\\'query\\':\\'refund\\'}'")) {
      assertThat(filter.answerSearch(body, json(CALL.formatted(arguments))))
          .isEqualTo(json(OUTPUT.formatted(tools("refund"))));
    }
    assertThat(filter.answerSearch(body, json(CALL.formatted("{'query':'leads'}"))))
        .isEqualTo(json(OUTPUT.formatted(namespace("crm", "leads"))));
    assertThat(filter.answerSearch(body, json(CALL.formatted("{'query':'wipe'}"))))
        .doesNotContain("wipe");
    for (String bad : List.of("{}", "null", "'{broken'")) {
      assertThat(filter.answerSearch(body, json(CALL.formatted(bad))))
          .isEqualTo(json(OUTPUT.formatted("")));
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> filter.answerSearch(body, json("{'query':'refund'}")))
        .withMessageContaining("tool_search_call");
  }
}
