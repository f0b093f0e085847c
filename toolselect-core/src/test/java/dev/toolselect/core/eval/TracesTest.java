package dev.toolselect.core.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.toolselect.api.Message;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TracesTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String ASK =
      "{'role':'user','parts':[{'type':'text','content':'refund it'}]}";
  private static final String CALL =
      "{'role':'assistant','parts':[{'type':'tool_call','id':'1','name':'%s','arguments':{}}]}";
  private static final String RESULT =
      "{'role':'tool','parts':[{'type':'tool_call_response','id':'1','response':'done'}]}";
  private static final String ANSWER =
      "{'role':'assistant','parts':[{'type':'text','content':'Refunded.'}]}";

  private final List<String> warnings = new ArrayList<>();
  private final RunReader reader = RunReader.create().withWarnings(warnings::add);

  private static String export(String trace, int time, String... attributes) {
    ObjectNode root = JSON.createObjectNode();
    ArrayNode list =
        root.putArray("resourceSpans")
            .addObject()
            .putArray("scopeSpans")
            .addObject()
            .putArray("spans")
            .addObject()
            .put("traceId", trace)
            .put("startTimeUnixNano", "" + time)
            .putArray("attributes");
    for (int i = 0; i < attributes.length; i += 2) {
      list.addObject()
          .put("key", "gen_ai." + attributes[i])
          .putObject("value")
          .put("stringValue", attributes[i + 1].replace('\'', '"'));
    }
    return root + "\n";
  }

  private static String request(String trace, int time, String output, String... input) {
    return export(
        trace,
        time,
        "input.messages",
        List.of(input).toString(),
        "output.messages",
        "[" + output + "]");
  }

  @Test
  void requestsInAnyOrderAndInSeveralTracesMakeOneRunWithAllItsCalls() {
    String mail = ASK.replace("refund it", "mail me");

    List<RecordedRun> runs =
        reader.parse(
            request("t2", 30, CALL.formatted("email"), ASK, ANSWER, mail)
                + request("t1", 20, ANSWER, ASK, CALL.formatted("refund"), RESULT)
                + request("t1", 9, CALL.formatted("refund"), ASK)
                + request("t3", 10, CALL.formatted("email"), mail));

    assertThat(runs)
        .extracting(RecordedRun::calls)
        .containsExactly(List.of("refund", "email"), List.of("email"));
    assertThat(runs.get(0).messages())
        .extracting(Message::text)
        .containsSubsequence("refund it", "refund", "done", "Refunded.", "mail me", "email");
  }

  @Test
  void numberedAttributesAreRead() {
    List<RecordedRun> runs =
        reader.parse(
            export(
                "t",
                1,
                "prompt.0.role",
                "user",
                "prompt.0.content",
                "refund it",
                "completion.0.role",
                "assistant",
                "completion.0.tool_calls.0.name",
                "refund"));

    assertThat(runs)
        .singleElement()
        .satisfies(
            run ->
                assertThat(run.messages())
                    .extracting(Message::text)
                    .containsExactly("refund it", "", "refund"));
  }

  @Test
  void aSpanOnALineOfItsOwnIsRead() {
    String span =
        "{'context':{'trace_id':'t'},'attributes':{'gen_ai.input.messages':[%s],'gen_ai.output.messages':[%s]}}"
            .formatted(ASK, CALL.formatted("refund"));

    assertThat(reader.parse(span.replace('\'', '"')))
        .extracting(RecordedRun::calls)
        .containsExactly(List.of("refund"));
  }

  @Test
  void damageIsPlacedAndExplained() {
    String good = request("t1", 1, ANSWER, ASK);

    assertThatThrownBy(() -> reader.parse(good + export("t2", 2, "input.messages", "[{'role':'us")))
        .hasMessageContainingAll("line 2", "t2", "gen_ai.input.messages", "cut");
    assertThatThrownBy(() -> reader.parse(good + good.substring(0, 80)))
        .hasMessageContainingAll("line 2", "ends too early");
    assertThatThrownBy(() -> reader.parse(export("t", 1, "system", "openai")))
        .hasMessageContaining("capture of message content");
    assertThatThrownBy(() -> reader.parse(good.replace("assistant", "helper")))
        .hasMessageContaining("unknown role \"helper\"");
    assertThatThrownBy(() -> reader.withMaxBytes(50).parse(good)).hasMessageContaining("maxBytes");
  }

  @Test
  void aLogOfLastRequestsDrawsAWarning() {
    String log =
        "[{'role':'user','content':'a'},{'role':'assistant','content':'Done.'},{'role':'user','content':'b'},{'role':'assistant','tool_calls':[{'name':'x'}]}]\n";

    reader.parse(log.repeat(3).replace('\'', '"'));

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("calls seem to be missing", "3 of the 3");
  }

  @Test
  void aLargeFileIsReadByLinesAndAFaultHasItsLine(@TempDir Path folder) throws IOException {
    String line =
        "{\"messages\":[{\"role\":\"user\",\"content\":\"" + "x".repeat(100_000) + "\"}]}\n";
    Path file = Files.writeString(folder.resolve("runs"), line.repeat(90));

    assertThat(reader.read(file)).hasSize(90);

    Files.writeString(file, "{\"messages\":[{\"role\":\"boss\"}]}", StandardOpenOption.APPEND);
    assertThatThrownBy(() -> reader.read(file)).hasMessageContainingAll("line 91", "boss");
  }
}
