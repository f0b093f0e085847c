package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.keeping;
import static dev.toolselect.core.request.Unchanged.Reason.MODE_NOT_SUPPORTED;
import static dev.toolselect.core.request.Unchanged.Reason.NOTHING_TO_CHANGE;
import static dev.toolselect.core.request.Unchanged.Reason.NO_TOOL_ADMITTED;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter.Mode;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tools that other tools, or parts of a message other than calls, depend on. */
class ReferencesTest {
  private static final String HI = "{'role':'user','content':'hi'}";
  private static final String A = "{'name':'a','input_schema':{}}";
  private static final String B = ",{'name':'b','input_schema':{}}";
  private static final String REFERENCE = "{'type':'tool_reference','name':'a'}";
  private static final String FLAT_A = "{'type':'function','name':'a'}";
  private static final String FLAT_B = ",{'type':'function','name':'b'}";

  @Test
  void anthropicKeepsToolsThatAreAddedOrRemovedOnTheWay() {
    String removal = "{'type':'tool_removal','tool':" + REFERENCE + '}';
    for (String block :
        List.of(
            "{'type':'tool_addition','tool':" + REFERENCE + '}',
            removal,
            "{'type':'compaction','tool_changes':[" + removal + "]}")) {
      String messages = "{'messages':[" + HI + ",{'role':'system','content':[" + block + "]}],";
      assertDrops(messages + "'tools':[" + A + "%s]}", B);
    }
  }

  @Test
  void anthropicKeepsTheChoiceOfAToolThatAMessageDefines() {
    String block =
        "{'type':'tool_addition','tool':{'type':'tool_definition','definition':{'name':'c'}}}";
    String messages = "{'messages':[" + HI + ",{'role':'system','content':[" + block + "]}],";
    assertLeaves(
        keeping(),
        messages + "'tool_choice':{'type':'tool','name':'c'},'tools':[" + A + "]}",
        NO_TOOL_ADMITTED);
  }

  @Test
  void anthropicKeepsTheSourcesOfAWebFetch() {
    String fetch =
        "{'type':'web_fetch_20260318','name':'web_fetch','url_sources':"
            + "{'client_tool_results':{'type':'except','tools':["
            + REFERENCE
            + "]}}},";
    assertDrops("{'messages':[" + HI + "],'tools':[" + fetch + A + "%s]}", B);
  }

  @Test
  void aDeferredToolsetKeepsTheFunctionThatSearchesIt() {
    for (String settings :
        List.of(
            "'default_config':{'defer_loading':true}", "'configs':{'x':{'defer_loading':true}}")) {
      String toolset = ",{'type':'mcp_toolset'," + settings + '}';
      assertLeaves(
          Bodies.preferring(),
          "{'messages':[" + HI + "],'tools':[" + A + toolset + "]}",
          NOTHING_TO_CHANGE);
    }
  }

  @Test
  void bedrockKeepsToolsThatAreAddedOrRemovedOnTheWay() {
    for (String change : List.of("toolAddition", "toolRemoval")) {
      assertDrops(
          "{'modelId':'amazon.nova-pro',"
              + "'messages':[{'role':'user','content':[{'text':'hi'}]},{'role':'system','content':[{'"
              + change
              + "':{'tool':{'name':'a'}}}]}],'toolConfig':{'tools':[{'toolSpec':{'name':'a'}}%s]}}",
          ",{'toolSpec':{'name':'b'}}");
    }
  }

  @Test
  void responsesKeepsWhatASearchFound() {
    String found = ",{'type':'tool_search_output','tools':[" + FLAT_A + "]}";
    assertDrops("{'input':[" + HI + found + "],'tools':[" + FLAT_A + "%s]}", FLAT_B);
  }

  @Test
  void toolsInTheInputKeepTheirChoice() {
    String start =
        "{'input':[{'type':'additional_tools','role':'developer','tools':["
            + FLAT_A
            + "]},"
            + HI
            + "],";
    String tools = "'tools':[{'type':'function','name':'c'}" + FLAT_B + "]}";
    String choice = start + "'tool_choice':" + FLAT_A;
    assertFilters(Bodies.preferring(), choice + ',' + tools, choice + '}');
    assertLeaves(
        Bodies.preferring("b").mode(Mode.ALLOWED_TOOLS), start + tools, MODE_NOT_SUPPORTED);
  }

  @Test
  void aWebSearchKeepsTheChoiceOpen() {
    assertLeaves(
        Bodies.preferring("a").mode(Mode.ALLOWED_TOOLS),
        "{'input':'hi','tools':[{'type':'web_search_preview'}," + FLAT_A + FLAT_B + "]}",
        MODE_NOT_SUPPORTED);
  }

  @Test
  void programmaticCallingKeepsAToolToCall() {
    String body =
        "{'input':'%s','tools':[{'type':'programmatic_tool_calling'},"
            + "{'type':'function','name':'stock','allowed_callers':['programmatic']}%s]}";
    String direct = ",{'type':'function','name':'weather'}";
    RequestFilter.Builder filter = RequestFilter.builder(ToolSelectors.builder().topK(1).build());
    assertFilters(filter, body.formatted("stock", direct), body.formatted("stock", ""));
    assertLeaves(filter, body.formatted("weather", direct), NOTHING_TO_CHANGE);
    assertLeaves(keeping("weather"), body.formatted("weather", direct), NO_TOOL_ADMITTED);
  }

  private static void assertDrops(String body, String tool) {
    assertFilters(keeping(), body.formatted(tool), body.formatted(""));
  }
}
