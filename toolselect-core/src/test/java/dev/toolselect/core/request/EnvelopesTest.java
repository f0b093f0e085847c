package dev.toolselect.core.request;

import static dev.toolselect.core.request.Bodies.assertFilters;
import static dev.toolselect.core.request.Bodies.assertLeaves;
import static dev.toolselect.core.request.Bodies.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter.Mode;
import dev.toolselect.core.request.Unchanged.Reason;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Batches, and bodies that ask for a count of tokens. */
class EnvelopesTest {
  private static final String GEMINI =
      "{'contents':[{'parts':[{'text':'refund'}]}],"
          + "'tools':[{'functionDeclarations':[{'name':'refund'},{'name':'events'}]}]}";
  private static final String RESPONSES =
      "{'input':'refund',"
          + "'tools':[{'type':'function','name':'refund'},{'type':'function','name':'events'}]}";
  private static final String BEDROCK =
      "{'messages':[{'role':'user','content':[{'text':'refund'}]}],"
          + "'toolConfig':{'tools':[{'toolSpec':{'name':'refund'}},{'toolSpec':{'name':'events'}}]}}";

  private static RequestFilter.Builder best() {
    return RequestFilter.builder(ToolSelectors.builder().topK(1).build());
  }

  private static String anthropic(String model, String query) {
    return "{'model':'%s','messages':[{'role':'user','content':'%s'}],".formatted(model, query)
        + "'tools':[{'name':'refund','input_schema':{}},{'name':'events','input_schema':{}}]}";
  }

  private static String batch(List<String> requests) {
    return requests.stream()
        .map(request -> "{'custom_id':'é','params':" + request + '}')
        .collect(Collectors.joining(",", "{'requests':[", "]}"));
  }

  @ParameterizedTest
  @EnumSource(names = {"REMOVE", "APPEND", "DEFER_LOADING"})
  void eachRequestOfABatchComesOutAsItWouldAlone(Mode mode) {
    List<String> requests =
        List.of(
            anthropic("claude-opus-5", "refund"),
            anthropic("claude-opus-5", "<userq>a</userq>").replace("{}}]", "{},'name':'twice'}]"),
            "{'messages':[{'role':'user','content':'no tools'}]}",
            anthropic("claude-opus-5-5", "refund"),
            anthropic("claude-opus-5", "events"));
    RequestFilter.Builder filter = best().mode(mode);
    List<String> alone = requests.stream().map(r -> filter.build().filter(json(r)).body()).toList();

    assertFilters(filter, batch(requests), batch(alone));
    FilteredRequest<String> result = filter.build().filter(json(batch(requests)));
    assertThat(result.reason().orElseThrow().message()).contains("5 requests, first number 2");
    assertThat(result.betas()).hasSize(mode == Mode.APPEND ? 1 : 0);
  }

  @Test
  void aBatchThatStaysSaysWhy() {
    String bound = anthropic("claude-opus-5-5", "refund");
    String plain = "{'messages':[{'role':'user','content':'hi'}]}";
    assertLeaves(best(), batch(List.of(plain, bound)), Reason.THINKING_BOUND);
    assertLeaves(best(), batch(List.of(plain, plain)), Reason.NO_TOOLS);
    assertLeaves(best(), batch(List.of()), Reason.NOT_UNDERSTOOD);
  }

  @Test
  void aWrappedRequestComesOutAsItWouldAlone() {
    assertLikeItsRequest(best(), "{'generateContentRequest':%s}", GEMINI);
    assertLikeItsRequest(best(), "{'contents':[],'generate_content_request':%s}", GEMINI);
    assertLikeItsRequest(
        best(),
        "{'batch':{'input_config':{'requests':{'requests':[{'request':%1$s},{'request':%1$s}]}}}}",
        GEMINI);
    assertLikeItsRequest(best(), "{'custom_id':'a','url':'/v1/responses','body':%s}", RESPONSES);
    assertLikeItsRequest(best().model("amazon.nova-pro"), "{'input':{'converse':%s}}", BEDROCK);
  }

  @Test
  void aCountMayNameItsModelOutsideTheRequest() {
    String count = "{'modelId':'%s','input':{'converse':" + BEDROCK + "}}";
    assertLeaves(best(), count.formatted("anthropic.claude-opus-5-5"), Reason.THINKING_BOUND);
    assertThat(best().build().filter(json(count.formatted("amazon.nova-pro"))).body())
        .doesNotContain("events");
  }

  private static void assertLikeItsRequest(
      RequestFilter.Builder filter, String envelope, String request) {
    String alone = filter.build().filter(json(request)).body();
    assertFilters(filter, envelope.formatted(request), envelope.formatted(alone));
  }
}
