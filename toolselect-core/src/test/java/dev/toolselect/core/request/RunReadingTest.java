package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Message;
import dev.toolselect.api.ToolDefinition;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a selector is told of a request's run. */
class RunReadingTest {
  private static final String CHAT_TOOLS = "'tools':[{'function':{'name':'a'}}]}";
  private static final String ANTHROPIC_TOOLS = "'tools':[{'name':'a','input_schema':{}}]}";
  private static final String CALL =
      "{'role':'assistant','content':'%s','tool_calls':[{'function':{'name':'a'}}]}";
  private static final List<String> RUN =
      List.of("SYSTEM rules", "USER goal", "ASSISTANT plan", "CALL a", "RESULT {'k':'v'}");

  private final Picks selector = new Picks("a");

  private List<String> run(String body) {
    return run(RequestFilter.builder(selector), body);
  }

  private List<String> run(RequestFilter.Builder filter, String body) {
    assertThat(filter.build().filter(json(body)).selection()).isPresent();
    return selector.asked.messages().stream()
        .map(message -> message.kind() + " " + message.text().replace('"', '\''))
        .toList();
  }

  private List<String> texts(Message.Kind kind) {
    return selector.asked.messages().stream()
        .filter(message -> message.kind() == kind)
        .map(Message::text)
        .toList();
  }

  @Test
  void chat() {
    assertThat(
            run(
                "{'messages':[{'role':'developer','content':'rules'},{'role':'user','content':'goal'},"
                    + "{'role':'assistant','tool_calls':[{'function':{'name':'a'}}],'reasoning_content':'hm','content':'plan'},"
                    + "{'role':'tool','name':'a','content':'{\\'k\\':\\'v\\'}'}],"
                    + CHAT_TOOLS))
        .isEqualTo(RUN);
  }

  @Test
  void responses() {
    assertThat(
            run(
                "{'input':[{'role':'user','content':'goal'},{'type':'reasoning','content':[{'text':'hm'}]},"
                    + "{'role':'assistant','content':[{'type':'output_text','text':'plan'}]},{'type':'function_call','name':'a'},"
                    + "{'type':'function_call_output','name':'a','output':[{'type':'input_image','image_url':'data:AAAA'},"
                    + "{'type':'input_text','text':'{\\'k\\':\\'v\\'}'}]}],"
                    + "'instructions':'rules','tools':[{'type':'function','name':'a'}]}"))
        .isEqualTo(RUN);
  }

  @Test
  void anthropic() {
    assertThat(
            run(
                "{'system':[{'type':'text','text':'rules'}],'messages':[{'role':'user','content':'goal'},"
                    + "{'role':'assistant','content':[{'type':'thinking','thinking':'hm'},{'type':'tool_use','name':'a'},{'type':'text','text':'plan'}]},"
                    + "{'role':'user','content':[{'type':'tool_result','content':[{'type':'image','source':{'data':'AAAA'}},"
                    + "{'type':'tool_reference','tool_name':'b'},{'type':'text','text':'{\\'k\\':\\'v\\'}'}]}]}],"
                    + ANTHROPIC_TOOLS))
        .isEqualTo(RUN);
    assertThat(selector.asked.pinned()).containsExactly("b", "a");
  }

  @Test
  void gemini() {
    assertThat(
            run(
                "{'systemInstruction':{'parts':[{'text':'rules'}]},'contents':[{'parts':[{'text':'goal'}]},"
                    + "{'role':'model','parts':[{'text':'hm','thought':true},{'functionCall':{'name':'a'}},{'text':'plan'}]},"
                    + "{'role':'user','parts':[{'functionResponse':{'name':'a','response':{'k':'v'},'parts':[{'inlineData':{'data':'AAAA'}}]}}]}],"
                    + "'tools':[{'functionDeclarations':[{'name':'a'}]}]}"))
        .isEqualTo(RUN);
  }

  @Test
  void bedrock() {
    assertThat(
            run(
                "{'system':[{'text':'rules'}],'messages':[{'role':'user','content':[{'text':'goal'}]},"
                    + "{'role':'assistant','content':[{'reasoningContent':{'reasoningText':{'text':'hm'}}},{'text':'plan'},{'toolUse':{'name':'a'}}]},"
                    + "{'role':'user','content':[{'toolResult':{'content':[{'image':{'source':{'bytes':'AAAA'}}},{'json':{'k':'v'}}]}}]}],"
                    + "'modelId':'amazon.nova-pro','toolConfig':{'tools':[{'toolSpec':{'name':'a'}}]}}"))
        .isEqualTo(RUN);
  }

  @Test
  void aLongRunGivesEveryCallAndFewTexts() {
    String turns =
        IntStream.range(0, 100)
            .mapToObj(
                "{'role':'assistant','content':'q%d'},{'role':'user','content':'u%1$d'},"
                    ::formatted)
            .collect(Collectors.joining());
    String steps =
        IntStream.range(0, 500)
            .mapToObj(i -> CALL.formatted("s" + i) + ",{'role':'tool','content':'r" + i + "'}")
            .collect(Collectors.joining(","));
    run("{'messages':[" + turns + steps + "]," + CHAT_TOOLS);

    assertThat(texts(Message.Kind.USER)).hasSize(17).startsWith("u0", "u84").endsWith("u99");
    assertThat(texts(Message.Kind.ASSISTANT)).hasSize(25).containsSequence("q99", "s492");
    assertThat(texts(Message.Kind.CALL)).hasSize(500);
    assertThat(texts(Message.Kind.RESULT)).hasSize(500).endsWith("", "r497", "r498", "r499");
  }

  @Test
  void aLongResultGivesBothEndsAndNoEncodedFile() {
    String filler = "é \\u20ac \\n".repeat(5_000);
    String part = "{'type':'text','text':'" + filler + "'},";
    for (String content :
        List.of(
            "'start" + filler + "end'",
            "[{'text':'start'}," + part.repeat(5) + "{'text':'end'}]",
            "'start " + "QUJD".repeat(100_000) + "== end'")) {
      run("{'messages':[{'role':'tool','content':" + content + "}]," + CHAT_TOOLS);
      assertThat(texts(Message.Kind.RESULT).get(0))
          .startsWith("start")
          .endsWith("end")
          .hasSizeLessThanOrEqualTo(8 << 10)
          .doesNotContain("\uFFFD", "\\", "QUJD");
    }
  }

  @Test
  void partsWithLinesOfTheirOwnAreSetApart() {
    assertThat(
            run(
                "{'messages':[{'role':'user','content':[{'text':'a'},{'text':'b'},{'text':'c\\nd'},{'text':'e'}]}],"
                    + CHAT_TOOLS))
        .containsExactly("USER a\nb\n\nc\nd\n\ne");
  }

  @Test
  void remarksBesideManyResultsLeaveTheQueryBounded() {
    String step =
        ",{'role':'user','content':[{'type':'tool_result'},{'text':'"
            + "note ".repeat(200)
            + "'}]}";
    run(
        "{'messages':[{'role':'user','content':'goal'}"
            + step.repeat(500)
            + "],"
            + ANTHROPIC_TOOLS);

    assertThat(selector.asked.query()).startsWith("goal\nnote").hasSizeLessThanOrEqualTo(64 << 10);
  }

  @Test
  void aQueryFromElsewhereComesBeforeThePresentToolLoop() {
    String body =
        "{'q':'goal','messages':[{'role':'user','content':'hi'}," + CALL.formatted("plan") + "],";
    assertThat(run(RequestFilter.builder(selector).queryPath("$.q"), body + CHAT_TOOLS))
        .containsExactly("USER hi", "USER goal", "ASSISTANT plan", "CALL a");
  }

  @Test
  void aSystemPromptDoesNotNameTheToolsThatItTags() {
    assertThat(
            run(
                "{'messages':[{'role':'system','content':'Use <toolname>a</toolname>'},{'role':'user','content':'hi'}]}"))
        .containsExactly("SYSTEM Use ", "USER hi");
  }

  @Test
  void aToolIsRankedWithItsNamespace() {
    String tool = "{'type':'function','name':'a','description':'Lists.'}";
    String body =
        "{'input':'hi','tools':[{'type':'namespace','name':'crm','description':'%s','tools':[%s]}]}";
    RequestFilter filter = RequestFilter.of(selector);

    filter.filter(json(body.formatted("Customers.", tool)));
    ToolDefinition first = selector.offered.get(0);
    assertThat(first.category()).isEqualTo("crm");
    assertThat(first.description()).isEqualTo("Lists.\ncrm: Customers.");
    filter.filter(json(body.formatted("Customers.", tool)));
    assertThat(selector.offered.get(0)).isSameAs(first);
    filter.filter(json(body.formatted("Leads.", tool)));
    assertThat(selector.offered.get(0).description()).endsWith("Leads.");
    filter.filter(json("{'input':'hi','tools':[" + tool + "]}"));
    assertThat(selector.offered)
        .containsExactly(ToolDefinition.builder("a").description("Lists.").build());
  }
}
