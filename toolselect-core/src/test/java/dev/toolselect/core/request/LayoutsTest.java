package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.chatTool;
import static dev.toolselect.core.request.Bodies.keeping;
import static dev.toolselect.core.request.Unchanged.Reason.NOT_UNDERSTOOD;
import static dev.toolselect.core.request.Unchanged.Reason.NO_TOOLS;
import static dev.toolselect.core.request.Unchanged.Reason.NO_TOOL_ADMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.api.ToolDefinition;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Paths, and tools or queries in a prompt's text. */
class LayoutsTest {
  private static final String A = "<toolname>a</toolname><tooldescription>Añade</tooldescription>";
  private static final String B = "<toolname>b</toolname>: <tooldescription>Buys</tooldescription>";

  private final Picks selector = new Picks("a");
  private final RequestFilter.Builder filter = RequestFilter.builder(selector);

  @Test
  void pathsReachIntoAnyLayout() {
    String body = "{'ask me':['old','new'],'x':{'skills':[{'name':'a'}%s]}}";
    assertLeaves(filter, body.formatted(""), NOT_UNDERSTOOD);
    filter.queryPath("$['ask me'][-1]").toolsPath("$.x.skills");
    assertFilters(filter, body.formatted(",{'name':'b'}"), body.formatted(""));
    assertThat(selector.asked.query()).isEqualTo("new");
    assertLeaves(
        keeping().queryPath("$['ask me']").toolsPath("$.x.skills"),
        body.formatted(""),
        NO_TOOL_ADMITTED);
    assertThat(assertLeaves(filter.toolsPath("$.x[3]"), body.formatted(""), NOT_UNDERSTOOD))
        .contains("$.x[3]");
  }

  @Test
  void aKnownRequestAroundThePathStillKeepsItsForcedTools() {
    String body =
        "{'request':{'contents':[{'parts':[{'text':'hi'}]}],'tools':[{'function_declarations':[%s{'name':'b'}]}],"
            + "'toolConfig':{'functionCallingConfig':{'allowedFunctionNames':['b']}}}}";
    assertFilters(
        keeping().toolsPath("$.request.tools[0].function_declarations"),
        body.formatted("{'name':'a'},"),
        body.formatted(""));
  }

  @Test
  void aQueryPathThatComesToAToolResultGivesWayToTheUser() {
    String body =
        "{'messages':[{'role':'user','content':'old'},{'role':'user','content':'refund'}%s],'tools':["
            + chatTool("a")
            + "%s]}";
    filter.queryPath("$.messages[-1].content");
    for (String end : List.of("", ",{'role':'tool','content':'result'}")) {
      assertFilters(filter, body.formatted(end, ',' + chatTool("b")), body.formatted(end, ""));
      assertThat(selector.asked.query()).isEqualTo("refund");
      assertThat(selector.asked.history()).containsExactly("old");
    }
  }

  @Test
  void aMalformedPathSaysWhere() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> filter.toolsPath("$.tools[*]"))
        .withMessageContainingAll("toolsPath", "$.tools[*]", "character 9");
  }

  @Test
  void toolsAndQueryInOneText() {
    String body = "{'messages':[{'role':'user','content':'Tools:\\n%s'}]}";
    assertFilters(
        filter,
        body.formatted(
            "- " + B + "\\r\\n- " + A + "\\nIn <userq> tags: <userq>add \\'it\\'</userq>"),
        body.formatted("- a Añade\\nIn <userq> tags: add \\'it\\'"));
    assertThat(selector.asked.query()).isEqualTo("add \"it\"");
    assertThat(selector.offered)
        .extracting(ToolDefinition::description)
        .containsExactly("Buys", "Añade");
  }

  @Test
  void toolsInTextWithAPlainQuery() {
    String body = "{'system':'%s','messages':[{'role':'user','content':'add it'}]}";
    assertFilters(filter, body.formatted(A + B), body.formatted("a Añade"));
    assertFilters(keeping(), body.formatted(A + B), body.formatted("(none)"));
    assertThat(selector.asked.query()).isEqualTo("add it");

    assertFilters(filter, "{'input':'" + A + B + " add it'}", "{'input':'a Añade add it'}");
    assertThat(selector.asked.query()).isEqualTo(" add it");
  }

  @Test
  void listedToolsWithATaggedQuery() {
    String body =
        "{'messages':[{'role':'user','content':'" + B + " %s'}],'tools':[" + chatTool("a") + "%s]}";
    assertFilters(
        filter,
        body.formatted("<userq>add</userq>", ',' + chatTool("b")),
        body.formatted("add", ""));
    assertThat(selector.asked.query()).isEqualTo("add");
  }

  @Test
  void tagsMayBeEscapedAndAtAPath() {
    String text = (B + A + "<userq>add</userq>").replace("<", "\\u003c").replace("/", "\\/");
    assertFilters(
        filter.toolsPath("$.prompt"), "{'prompt':'" + text + "'}", "{'prompt':'a Añade add'}");
    assertThat(selector.asked.query()).isEqualTo("add");
    assertFilters(
        filter.queryPath("$.q"),
        "{'q':'buy','prompt':'" + A + B + "'}",
        "{'q':'buy','prompt':'a Añade'}");
    assertThat(selector.asked.query()).isEqualTo("buy");
  }

  @Test
  void tagsAreLeftAloneIfBrokenOrTurnedOff() {
    assertLeaves(filter, "{'input':'<tooldescription>Buys</tooldescription>'}", NOT_UNDERSTOOD);
    assertLeaves(filter.tags(false), "{'input':'" + A + B + "'}", NO_TOOLS);
  }
}
