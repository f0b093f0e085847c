package dev.toolselect.cli.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunReader;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RunViewTest {
  @Test
  void eachStepExplainsItsCallsAndTheToolAskedForAsText() {
    List<ToolDefinition> tools =
        Stream.of("refund", "email", "weather")
            .map(name -> ToolDefinition.builder(name).build())
            .toList();
    List<RecordedRun> runs =
        RunReader.create()
            .parse(
                "[{'role':'user','content':'refund <b>it'},{'role':'assistant','tool_calls':[{'name':'email'}]}]"
                    .replace('\'', '"'));

    String html =
        new RunView(ToolSelectors.builder().topK(1).build(), tools, "refund")
            .html(runs, "0")
            .text();

    assertThat(html)
        .contains(
            "refund &lt;b&gt;it",
            "Called: <code>email</code> was <strong>not sent",
            "<code>refund</code> was <strong>sent</strong>, at rank 1");
  }
}
