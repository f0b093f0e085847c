package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.chatTool;
import static dev.toolselect.core.request.Bodies.json;
import static dev.toolselect.core.request.Bodies.tree;
import static dev.toolselect.core.request.Unchanged.Reason.CACHE_WARMING;
import static dev.toolselect.core.request.Unchanged.Reason.HISTORY_HIDDEN;
import static dev.toolselect.core.request.Unchanged.Reason.LIST_STORED;
import static dev.toolselect.core.request.Unchanged.Reason.MODE_NOT_SUPPORTED;
import static dev.toolselect.core.request.Unchanged.Reason.NO_TOOL_ADMITTED;
import static dev.toolselect.core.request.Unchanged.Reason.THINKING_BOUND;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests whose tool list the default mode must not choose. */
class ListConstraintsTest {
  private static final String BOUND = "'model':'claude-opus-5-5',";
  private static final String OPT_OUT =
      "'thinking':{'type':'adaptive','block_binding':{'prefix_mismatch_behavior':'drop_block'}}";
  private static final String THOUGHT = "{'type':'thinking','thinking':'hm','signature':'s'}";

  private static RequestFilter.Builder best() {
    return RequestFilter.builder(ToolSelectors.builder().topK(1).build());
  }

  private static RequestFilter.Builder excluding(String name) {
    return RequestFilter.builder(ToolSelectors.builder().topK(1).exclude(name).build());
  }

  private static String anthropic(String fields, String... blocks) {
    return '{'
        + fields
        + "'tools':[{'name':'refund','input_schema':{}},{'name':'events','input_schema':{}}],"
        + "'messages':[{'role':'user','content':'refund'}"
        + reply(blocks)
        + "]}";
  }

  private static String bedrock(String fields, String... blocks) {
    return '{'
        + fields
        + "'toolConfig':{'tools':[{'toolSpec':{'name':'refund'}},{'toolSpec':{'name':'events'}}]},"
        + "'messages':[{'role':'user','content':[{'text':'refund'}]}"
        + reply(blocks)
        + "]}";
  }

  private static String reply(String... blocks) {
    return blocks.length == 0
        ? ""
        : ",{'role':'assistant','content':[" + String.join(",", blocks) + "]}";
  }

  private static void assertCut(RequestFilter.Builder filter, String body) {
    FilteredRequest<String> result = filter.build().filter(json(body));
    assertThat(result.reason()).isEmpty();
    assertThat(tree(result.body()).findValuesAsText("name")).containsExactly("refund");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "claude-fable-5-1",
        "claude-mythos-5-2",
        "claude-haiku-5-5-20261101",
        "us.anthropic.claude-sonnet-5-5-v1:0",
        "claude-opus-7",
        "claude-next"
      })
  void aModelThatBindsKeepsItsListFromTheFirstTurn(String model) {
    String named = "'model':'" + model + "',";
    assertThat(assertLeaves(best(), anthropic(named), THINKING_BOUND)).contains("Mode.APPEND");
    assertLeaves(best(), anthropic(named, THOUGHT), THINKING_BOUND);
    assertLeaves(best().model(model), bedrock(""), THINKING_BOUND);
    assertCut(best(), anthropic(named + OPT_OUT + ',', THOUGHT));
    assertCut(best().model("claude-sonnet-4-6"), anthropic(named, THOUGHT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude-sonnet-5", "claude-opus-4-8", "claude-3-7-sonnet-20250219"})
  void anOlderModelIsFilteredThoughItThinks(String model) {
    assertCut(best(), anthropic("'model':'" + model + "','thinking':{'type':'enabled'},", THOUGHT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "'model':'house',"})
  void anUnknownModelIsJudgedByItsRequest(String named) {
    assertCut(best(), anthropic(named));
    assertCut(best(), anthropic(named, "{'type':'thinking','thinking':'hm','signature':''}"));
    for (String body :
        List.of(
            anthropic(named, THOUGHT),
            anthropic(named, "{'type':'redacted_thinking','data':'d'}"),
            anthropic(named + "'thinking':{'type':'adaptive'},"),
            anthropic(named + "'anthropic_version':'vertex-2023-10-16',"))) {
      assertThat(assertLeaves(best(), body, THINKING_BOUND)).contains("model()");
    }
  }

  @Test
  void bedrockIsFilteredOnlyForAModelThatIsKnownNotToBind() {
    String profile = "arn:aws:bedrock:us-east-1:1:application-inference-profile/x1";
    String reasoning = "{'reasoningContent':{'reasoningText':{'text':'hm','signature':'%s'}}}";
    assertLeaves(best(), bedrock(""), THINKING_BOUND);
    assertLeaves(best().model(profile), bedrock(""), THINKING_BOUND);
    assertLeaves(best().model("house"), bedrock("", reasoning.formatted("s")), THINKING_BOUND);
    assertCut(best().model("deepseek.r1-v1:0"), bedrock("", reasoning.formatted("")));
    assertCut(best(), bedrock("'modelId':'amazon.nova-pro-v1:0',"));
    assertCut(best(), bedrock("'additionalModelRequestFields':{" + OPT_OUT + "},"));
  }

  @Test
  void openAiBindsInResponsesOnlyAndClaudeInAnyFormat() {
    String responses =
        "{'model':'%s','input':'refund',"
            + "'tools':[{'type':'function','name':'refund'},{'type':'function','name':'events'}]}";
    String chat =
        "{'model':'%s','messages':[{'role':'user','content':'refund'}],'tools':"
            + List.of(chatTool("refund"), chatTool("events"))
            + '}';
    assertLeaves(best(), responses.formatted("gpt-6.2-mini"), THINKING_BOUND);
    assertLeaves(best(), chat.formatted("anthropic/claude-opus-5.5"), THINKING_BOUND);
    assertCut(best(), responses.formatted("gpt-6.1"));
    assertCut(best(), chat.formatted("gpt-6.2"));
    RequestFilter allowing = best().mode(Mode.ALLOWED_TOOLS).build();
    assertThat(allowing.filter(json(responses.formatted("gpt-6.2"))).body())
        .contains("allowed_tools");
  }

  @Test
  void anExcludedToolStaysOutThoughTheHistoryCallsIt() {
    RequestFilter filter = excluding("events").build();
    for (String body :
        List.of(
            anthropic(BOUND), anthropic(BOUND, THOUGHT, "{'type':'tool_use','name':'events'}"))) {
      FilteredRequest<String> result = filter.filter(json(body));
      assertThat(tree(result.body()).get("tools").findValuesAsText("name"))
          .containsExactly("refund");
      assertThat(result.unchanged()).isEmpty();
      assertThat(result.reason().orElseThrow().reason()).isEqualTo(THINKING_BOUND);
    }
  }

  @Test
  void anExcludedToolStaysWhereTheRequestWouldBeRejectedWithoutIt() {
    String added = "{'type':'tool_addition','tool':{'type':'tool_reference','name':'events'}}";
    String forced = "'tool_choice':{'type':'tool','name':'events'},";
    String deferred = anthropic(BOUND).replace("'refund','in", "'refund','defer_loading':true,'in");
    assertLeaves(excluding("events"), anthropic(BOUND, added), THINKING_BOUND);
    assertLeaves(excluding("events"), anthropic(BOUND + forced), THINKING_BOUND);
    assertLeaves(excluding("events"), deferred, NO_TOOL_ADMITTED);
  }

  @Test
  void toolsInABoundPromptAllStay() {
    String body = '{' + BOUND + "'system':'%s','messages':[{'role':'user','content':'refund'}]}";
    assertFilters(
        best(),
        body.formatted("<toolname>refund</toolname> or <toolname>events</toolname>"),
        body.formatted("refund or events"));
  }

  @Test
  void aStoredListStaysWhole() {
    String tools = "'tools':[{'functionDeclarations':[{'name':'refund'},{'name':'events'}]}]}";
    String contents = "'contents':[{'parts':[{'text':'refund'}]}],";
    for (String body :
        List.of(
            anthropic("'model':'claude-opus-5','thread':{'type':'create'},"),
            "{'ttl':'60s'," + contents + tools,
            "{'display_name':'d'," + contents + tools,
            "{'model':'models/m','expireTime':'2027-01-01T00:00:00Z'," + tools)) {
      assertLeaves(best(), body, LIST_STORED);
      assertLeaves(best().mode(Mode.APPEND), body, MODE_NOT_SUPPORTED);
    }
  }

  @Test
  void aRequestThatWarmsTheCacheHasTheToolsOfLaterOnes() {
    String model = "'model':'claude-opus-5',";
    String warming = anthropic(model + "'max_tokens':0,").replace(":'refund'}", ":'events'}");
    assertThat(assertLeaves(best(), warming, CACHE_WARMING)).contains("Mode.APPEND");

    RequestFilter filter = best().mode(Mode.APPEND).build();
    JsonNode warmed = tree(filter.filter(json(warming)).body()).get("tools");
    assertThat(warmed.findValues("defer_loading")).isNotEmpty();
    assertThat(tree(filter.filter(json(anthropic(model + "'max_tokens':9,"))).body()).get("tools"))
        .hasToString(warmed.toString());
  }

  @Test
  void aSummaryHidesTheToolInUse() {
    String model = "'model':'claude-opus-5',";
    String summary = anthropic(model, "{'type':'compaction','content':'About shows.'}");
    assertLeaves(best(), summary, HISTORY_HIDDEN);
    assertCut(best(), anthropic(model, "{'type':'compaction','content':null}"));
    assertThat(best().mode(Mode.APPEND).build().filter(json(summary)).reason()).isEmpty();
  }
}
