package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.keeping;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter.Mode;
import dev.toolselect.core.request.Unchanged.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Gemini's Interactions API. */
class InteractionsTest {
  private static final String A = "'tools':[{'type':'function','name':'a'}]}";
  private static final String A_B =
      "'tools':[{'type':'function','name':'a'},{'type':'function','name':'b'}]}";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'hi'",
        "{'type':'text','text':'hi'}",
        "[{'type':'image','data':'AA'},{'type':'text','text':'hi'}]",
        "[{'type':'user_input','content':[{'type':'text','text':'hi'}]}]"
      })
  void readsEachShapeOfInputAndWritesNoneOfOpenAisFields(String input) {
    Picks selector = new Picks("a");
    String start = "{'model':'gemini-3-pro','input':" + input + ',';
    assertFilters(RequestFilter.builder(selector), start + A_B, start + A);
    assertThat(selector.asked.query())
        .isEqualTo(input.contains("image") ? "hi\nAttached image." : "hi");
    assertLeaves(
        Bodies.preferring("a").mode(Mode.ALLOWED_TOOLS), start + A_B, Reason.MODE_NOT_SUPPORTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'type':'user_input','content':'goal'},{'type':'thought','summary':[{'text':'hm'}]},"
            + "{'type':'model_output','content':[{'type':'text','text':'plan'}]},"
            + "{'type':'function_call','name':'a'},{'type':'function_result','result':'done'}",
        "{'role':'user','content':'goal'},{'role':'model','content':[{'type':'text','text':'plan'},"
            + "{'type':'function_call','name':'a'}]},"
            + "{'role':'user','content':[{'type':'function_result','result':'done'}]}"
      })
  void readsTheRunAndKeepsWhatItCalled(String steps) {
    Picks selector = new Picks();
    String start = "{'system_instruction':'rules','input':[" + steps + "],";
    assertFilters(RequestFilter.builder(selector), start + A_B, start + A);
    assertThat(selector.asked.messages())
        .extracting(message -> message.kind() + " " + message.text())
        .containsExactly("SYSTEM rules", "USER goal", "ASSISTANT plan", "CALL a", "RESULT done");
  }

  @Test
  void followsTheToolChoice() {
    String start = "{'input':'hi','generation_config':{'tool_choice':%s},";
    String allowed = start.formatted("{'allowed_tools':{'mode':'any','tools':['a']}}");
    assertFilters(keeping(), allowed + A_B, allowed + A);
    assertFilters(keeping(), start.formatted("'auto'") + A_B, "{'input':'hi'}");
    assertLeaves(keeping(), start.formatted("'any'") + A_B, Reason.NO_TOOL_ADMITTED);
  }

  @Test
  void keepsAllWhenTheHistoryIsOnTheServer() {
    assertLeaves(
        RequestFilter.builder(ToolSelectors.builder().topK(1).build()),
        "{'previous_interaction_id':'i','input':'a'," + A_B,
        Reason.HISTORY_HIDDEN);
  }

  @Test
  void aGeminiModelBehindResponsesIsReadAsResponses() {
    String start =
        "{'model':'gemini-3-pro','input':'hi','tool_choice':{'type':'function','name':'a'},";
    assertFilters(keeping(), start + A_B, start + A);
  }
}
