package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.chatTool;
import static dev.toolselect.core.request.Bodies.json;
import static dev.toolselect.core.request.Bodies.keeping;
import static dev.toolselect.core.request.Bodies.tree;
import static dev.toolselect.core.request.Unchanged.Reason.MODE_NOT_SUPPORTED;
import static dev.toolselect.core.request.Unchanged.Reason.NOTHING_TO_CHANGE;
import static dev.toolselect.core.request.Unchanged.Reason.NO_TOOL_ADMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each provider's own rules, which the generated requests do not reach. */
class FormatsTest {
  private static final String HI = "{'messages':[{'role':'user','content':'hi'}],";
  private static final String A_B = "'tools':[" + chatTool("a") + ',' + chatTool("b") + ']';

  @Test
  void chatKeepsCustomToolsThatWereCalledOrAllowed() {
    String body =
        "{'messages':[{'role':'user','content':'hi'},{'role':'assistant','tool_calls':[{'type':'custom','custom':{'name':'a'}}]}],"
            + "'tool_choice':{'type':'allowed_tools','allowed_tools':{'mode':'auto','tools':["
            + chatTool("b")
            + "]}},'tools':[{'type':'custom','custom':{'name':'a'}},%s"
            + chatTool("b")
            + "]}";
    assertFilters(
        keeping(), body.formatted("{'type':'custom','custom':{'name':'c'}},"), body.formatted(""));
  }

  @Test
  void legacyFunctionsGoWithTheirChoice() {
    String both = HI + "'functions':[{'name':'a'},{'name':'b'}],'function_call':%s}";
    assertFilters(
        keeping(),
        both.formatted("{'name':'b'}"),
        HI + "'functions':[{'name':'b'}],'function_call':{'name':'b'}}");
    assertFilters(
        keeping(), both.formatted("'auto'"), "{'messages':[{'role':'user','content':'hi'}]}");
  }

  @Test
  void aFallbackStaysWithinTheProvidersLimit() {
    List<String> tools = IntStream.range(0, 200).mapToObj(i -> chatTool("t" + i)).toList();
    String body = json(HI + "'tool_choice':'auto','tools':" + tools + '}');
    RequestFilter.Builder filter = RequestFilter.builder(ToolSelectors.builder().build());
    assertThat(tree(filter.build().filter(body).body()).get("tools")).hasSize(128);
    assertThat(tree(filter.mode(Mode.ALLOWED_TOOLS).build().filter(body).body()).get("tools"))
        .hasSize(128);
    assertThat(filter.toolLimit(200).build().filter(body).body()).isSameAs(body);
  }

  @Test
  void theSearchToolAlwaysStays() {
    String body = HI + "'tools':[" + chatTool("search_tools") + "%s]}";
    assertFilters(keeping(), body.formatted(',' + chatTool("a")), body.formatted(""));
  }

  @Test
  void aRequiredCallWithEveryToolExcludedIsLeftAlone() {
    assertLeaves(
        RequestFilter.builder(ToolSelectors.builder().exclude("*").build()),
        HI + "'tool_choice':'required'," + A_B + '}',
        NO_TOOL_ADMITTED);
  }

  @Test
  void responsesRankToolsOfOneNameByBothDescriptions() {
    String group =
        "{'type':'namespace','name':'%s','tools':[{'type':'function','name':'find','description':'%1$s'}]}";
    String body =
        "{'input':'invoices','tools':["
            + group.formatted("people")
            + ','
            + group.formatted("invoices")
            + "%s]}";
    assertFilters(
        RequestFilter.builder(ToolSelectors.builder().topK(1).build()),
        body.formatted(",{'type':'function','name':'other'}"),
        body.formatted(""));
  }

  @Test
  void responsesKeepAllWhenTheQuestionIsOnTheServer() {
    RequestFilter.Builder filter = RequestFilter.builder(ToolSelectors.builder().topK(1).build());
    String tools =
        "'tools':[{'type':'function','name':'weather'},{'type':'function','name':'london'}]}";
    for (String start :
        List.of(
            "{'previous_response_id':'r','input':[{'type':'function_call_output','output':'london'}],",
            "{'previous_response_id':'r','input':'London',",
            "{'previous_response_id':'r','input':'I meant the one in London, please',",
            "{'input':[{'type':'compaction'},{'role':'user','content':'London'}],",
            "{'conversation':{'id':'c'},'input':'London',",
            "{'input':[{'type':'item_reference','id':'m'},{'role':'user','content':'London'}],")) {
      assertLeaves(filter, start + tools, Unchanged.Reason.HISTORY_HIDDEN);
    }
    String asks = "{'previous_response_id':'r','input':'what is the weather like today',";
    assertFilters(
        filter.toolLimit(1),
        asks + tools,
        asks + "'tools':[{'type':'function','name':'weather'}]}");
  }

  @Test
  void responsesHasNoLimitOfItsOwn() {
    List<String> tools =
        IntStream.range(0, 200).mapToObj(i -> "{'type':'function','name':'t" + i + "'}").toList();
    assertLeaves(
        RequestFilter.builder(ToolSelectors.builder().build()),
        "{'input':'hi','tools':" + tools + '}',
        NOTHING_TO_CHANGE);
  }

  @Test
  void deferredToolsAndTheirSearchStay() {
    String body =
        "{'input':'hi','tools':[%s{'type':'function','name':'a','defer_loading':true}%s]}";
    String own = "{'type':'function','name':'lookup'},";
    String hosted = ",{'type':'tool_search'}";
    assertFilters(Bodies.preferring(), body.formatted(own, hosted), body.formatted("", hosted));
    assertLeaves(Bodies.preferring(), body.formatted(own, ""), NOTHING_TO_CHANGE);
    assertLeaves(
        Bodies.preferring().mode(Mode.ALLOWED_TOOLS),
        body.formatted(own, hosted),
        MODE_NOT_SUPPORTED);
  }

  @Test
  void anthropicKeepsReferencedToolsAndAddsRemarksToTheQuery() {
    Picks selector = new Picks();
    String body =
        "{'messages':[{'role':'user','content':'refund'},{'role':'user','content':["
            + "{'type':'tool_result','content':[{'type':'tool_reference','tool_name':'a'}]},"
            + "{'type':'text','text':'be brief'}]}],'tools':[{'name':'a','input_schema':{}}%s]}";
    assertFilters(
        RequestFilter.builder(selector), body.formatted(",{'name':'b'}"), body.formatted(""));
    assertThat(selector.asked.query()).isEqualTo("refund\nbe brief");
  }

  @Test
  void cacheMarkersMoveWithoutChangingTheirOrder() {
    String hour = "'cache_control':{'ttl':'1h'}";
    String minutes = "'cache_control':{'ttl':'5m'}";
    String body =
        HI
            + "'tools':[{'name':'a','input_schema':{}},{'name':'b',%s},{'name':'c',%s},{'name':'d','cache_control':null}]}";
    String a = HI + "'tools':[{'name':'a','input_schema':{}";
    assertFilters(
        keeping("a", "d"), body.formatted(hour, minutes), a + "},{'name':'d'," + hour + "}]}");
    assertFilters(
        keeping("a", "c", "d"),
        body.formatted(hour, minutes),
        a + ',' + hour + "},{'name':'c'," + minutes + "},{'name':'d','cache_control':null}]}");
  }

  @Test
  void geminiTakesSingleObjectsForLists() {
    String start = "{'contents':{'role':'user','parts':{'text':'hi'}}";
    String body =
        start
            + ",'tools':{'function_declarations':[{'name':'a'},{'name':'b'}]%s},"
            + "'tool_config':{'function_calling_config':{'mode':'auto'},'retrieval_config':{}}}";
    String rest = ",'tool_config':{'retrieval_config':{}}}";
    assertFilters(
        keeping("b"), body.formatted(""), body.formatted("").replace("{'name':'a'},", ""));
    assertFilters(keeping(), body.formatted(""), start + rest);
    assertFilters(
        keeping(),
        body.formatted(",'code_execution':{}"),
        start + ",'tools':{'code_execution':{}}" + rest);
  }

  @Test
  void bedrockKeepsItsConfigForAHistoryOfCalls() {
    assertLeaves(
        RequestFilter.builder(ToolSelectors.builder().onNoMatch(OnNoMatch.NO_TOOLS).build()),
        "{'modelId':'amazon.nova-pro',"
            + "'messages':[{'role':'user','content':[{'text':'hi'}]},{'role':'assistant','content':[{'toolUse':{'name':'gone'}}]}],"
            + "'toolConfig':{'tools':[{'toolSpec':{'name':'a'}}]}}",
        NOTHING_TO_CHANGE);
  }

  @Test
  void allowedToolsNamesEachKindAndRespectsAChoice() {
    RequestFilter.Builder filter = Bodies.preferring("b").mode(Mode.ALLOWED_TOOLS);
    assertFilters(
        filter,
        HI + A_B + '}',
        HI
            + A_B
            + ",'tool_choice':{'type':'allowed_tools','allowed_tools':{'mode':'auto','tools':["
            + chatTool("b")
            + "]}}}");
    String responses =
        "{'input':'hi','tool_choice':%s,'tools':[{'type':'function','name':'a'},{'type':'custom','name':'b'},"
            + "{'type':'file_search','vector_store_ids':['v']}]}";
    assertFilters(
        filter,
        responses.formatted("'required'"),
        responses.formatted(
            "{'type':'allowed_tools','mode':'required','tools':[{'type':'custom','name':'b'},{'type':'file_search'}]}"));
    assertFilters(
        Bodies.preferring().mode(Mode.ALLOWED_TOOLS),
        HI + A_B + '}',
        HI + A_B + ",'tool_choice':'none'}");
    assertLeaves(filter, responses.formatted("'none'"), NOTHING_TO_CHANGE);
    assertLeaves(filter, responses.formatted("{'type':'function','name':'a'}"), NOTHING_TO_CHANGE);
    assertLeaves(filter, HI + "'tools':[{'name':'a','input_schema':{}}]}", MODE_NOT_SUPPORTED);
  }

  @Test
  void aSearchIsAnsweredWithReferencesToDeferredTools() {
    RequestFilter filter =
        RequestFilter.builder(ToolSelectors.builder().onNoMatch(OnNoMatch.NO_TOOLS).build())
            .mode(Mode.DEFER_LOADING)
            .build();
    String body =
        json(
            HI
                + "'tools':[{'name':'refund','input_schema':{}},{'name':'events'},{'name':'refund_help','defer_loading':false}]}");
    String sent = filter.filter(body).body();

    assertThat(tree(sent).get("tools"))
        .extracting(tool -> tool.get("name").asText() + ' ' + tool.path("defer_loading"))
        .containsExactly("refund true", "events true", "refund_help false", "search_tools ");
    for (String request : List.of(body, sent)) {
      assertThat(filter.answerSearch(request, json("{'query':'refund'}")))
          .isEqualTo(json("[{'type':'tool_reference','tool_name':'refund'}]"));
    }
    assertThat(tree(filter.answerSearch(sent, json("{'query':'zebra'}"))).at("/0/text").asText())
        .startsWith("No tool");
    assertThat(tree(filter.answerSearch(sent, "{broken")).at("/0/text").asText()).contains("query");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> filter.answerSearch(json(HI + A_B + '}'), "{}"))
        .withMessageContaining("Anthropic");
  }
}
