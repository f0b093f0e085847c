package dev.toolselect.core.eval;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.toolselect.api.Fallback;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionException;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.format.FormatException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RunEvaluatorTest {
  private static final List<ToolDefinition> TOOLS =
      Stream.of("a", "b", "c", "d", "e", "f")
          .map(name -> ToolDefinition.builder(name).category("letters").build())
          .toList();

  private static final String OPENAI =
      "{'id':'r','messages':[{'role':'system','content':'rules'},{'role':'user','content':'abcd'},"
          + "{'role':'assistant','content':'first','tool_calls':[{'function':{'name':'a'}}]},"
          + "{'role':'tool','content':'one'},"
          + "{'role':'assistant','tool_calls':[{'function':{'name':'a'}}]},"
          + "{'role':'tool','content':'two'},"
          + "{'role':'assistant','tool_calls':[{'function':{'name':'b'}},{'function':{'name':'d'}}]}]}";

  private static final String ANTHROPIC =
      "{'id':'r','system':'rules','messages':[{'role':'user','content':'abcd'},"
          + "{'role':'assistant','content':[{'type':'text','text':'first'},{'type':'tool_use','name':'a'}]},"
          + "{'role':'user','content':[{'type':'tool_result','content':'one'}]},"
          + "{'role':'assistant','content':[{'type':'tool_use','name':'a'}]},"
          + "{'role':'user','content':[{'type':'tool_result','content':'two'}]},"
          + "{'role':'assistant','content':[{'type':'tool_use','name':'b'},{'type':'tool_use','name':'d'}]}]}";

  /** Reads only the query, takes the tools as it spells them, and falls back after a "!". */
  private static final class Spelling implements ToolSelector {
    final List<SelectionRequest> asked = new ArrayList<>();

    @Override
    public <T extends ToolDefinition> Selection<T> select(
        SelectionRequest request, Collection<T> tools) {
      asked.add(request);
      assertThat(tools).isEqualTo(TOOLS);
      Selection<T> selection =
          Selection.of(
              tools.stream()
                  .filter(tool -> request.query().contains(tool.name()))
                  .limit(request.topK().orElse(2))
                  .toList());
      return request.query().startsWith("!")
          ? Selection.builder(selection.details())
              .fallback(Fallback.of(Fallback.Reason.TIMED_OUT, "too slow"))
              .build()
          : selection;
    }
  }

  private static String run(String message, String tool) {
    return ("{'messages':[{'role':'user','content':'%s'},"
            + "{'role':'assistant','function_call':{'name':'%s'}}]}")
        .formatted(message, tool);
  }

  private static List<RecordedRun> read(String... lines) {
    return RunReader.create().parse(String.join("\n", lines).replace('\'', '"'));
  }

  private static RunEvaluator evaluator(String... lines) {
    return RunEvaluator.of(TOOLS, read(lines));
  }

  @Test
  void bothFormatsReplayEachFirstCallWithWhatCameBeforeIt() {
    for (String run : List.of(OPENAI, ANTHROPIC)) {
      Spelling selector = new Spelling();
      RunEvaluation result = evaluator(run, run("c", "c"), "{'messages':[]}").evaluate(selector);

      assertThat(selector.asked.get(1).messages())
          .map(message -> message.kind() + " " + message.text())
          .containsExactly(
              "SYSTEM rules",
              "USER abcd",
              "ASSISTANT first",
              "CALL a",
              "RESULT one",
              "CALL a",
              "RESULT two");
      assertThat(List.of(result.runs(), result.scoredRuns(), result.steps(), result.firstCalls()))
          .containsExactly(3, 2, 3, 4);
      assertThat(result.sentShare()).isEqualTo(0.75);
      assertThat(result.wholeShare()).isEqualTo(0.5);
      assertThat(result.meanTools()).isEqualTo(5 / 3.0);
      assertThat(result.meanTokens()).isPositive();
      assertThat(result.misses())
          .singleElement()
          .hasToString("run \"r\", step 3, calls \"d\": NOT_SELECTED");
    }
  }

  @Test
  void aFallbackIsAMissThatSaysWhetherItsToolWasSent() {
    RunEvaluator evaluator = evaluator(run("!a", "a"), run("!a", "b"), run("a", "unknown"));
    RunEvaluation result = evaluator.evaluate(new Spelling());

    assertThat(result.sentShare()).isZero();
    assertThat(result.fallbacks()).isEqualTo(Map.of(Fallback.Reason.TIMED_OUT, 2));
    assertThat(result.misses())
        .map(miss -> miss.run() + " " + miss.cause() + " " + miss.sent())
        .containsExactly("1 FALLBACK true", "2 FALLBACK false", "3 NOT_IN_LIST false");
    assertThatThrownBy(() -> evaluator.smallestTopK(new Spelling(), 0.5))
        .isInstanceOf(SelectionException.class);
  }

  @Test
  void allToolsForNoMatchOrNoQueryAreNotAHitAtAnySize() {
    ToolSelector keywords = ToolSelectors.builder().build();
    RunEvaluator evaluator = evaluator(run("zebra", "a"), run(" ", "a"));
    RunEvaluation result = evaluator.evaluate(keywords);

    assertThat(result.wholeShare()).isZero();
    assertThat(result.meanTools()).isEqualTo(6);
    assertThat(result.noMatches()).isOne();
    assertThat(result.misses())
        .map(RunEvaluation.MissedCall::cause)
        .containsExactly(RunEvaluation.Cause.NO_MATCH, RunEvaluation.Cause.FALLBACK);
    assertThat(evaluator.smallestTopK(keywords, 0.5)).isEmpty();
  }

  @Test
  void findsTheSmallestTopKForAShareOfWholeRuns() {
    RunEvaluator evaluator = evaluator(run("ab", "a"), run("abc", "c"), OPENAI, run("a", "f"));

    assertThat(
            Stream.of(0.25, 0.5, 0.75, 1.0)
                .map(share -> evaluator.smallestTopK(new Spelling(), share).orElse(0)))
        .containsExactly(1, 3, 4, 0);
  }

  @Test
  void aFileReadsTheSameHoweverItIsSaved() throws IOException {
    String plain = (OPENAI + "\n" + run("é c", "d")).replace('\'', '"');
    String expected = evaluator(plain).evaluate(new Spelling()).misses().toString();
    String saved = "\r\n" + plain.replace("\n", "\r\n \r\n") + "\r\n";
    Map<Charset, String> files = Map.of(UTF_8, '\uFEFF' + saved, UTF_16, saved, UTF_16LE, plain);
    for (Map.Entry<Charset, String> file : files.entrySet()) {
      List<RecordedRun> runs =
          RunReader.create()
              .read(new ByteArrayInputStream(file.getValue().getBytes(file.getKey())));
      assertThat(RunEvaluator.of(TOOLS, runs).evaluate(new Spelling()).misses())
          .hasToString(expected);
    }
    assertThat(read("[" + OPENAI + "," + ANTHROPIC + "]", "[{'role':'user','content':'hi'}]"))
        .map(RecordedRun::id)
        .containsExactly("r", "r", "3");
  }

  @Test
  void aBadLineIsNamedByItsNumber() {
    Map.of(
            "{'messages':[}", "invalid JSON",
            "{'input':[]}", "\"messages\" is missing",
            "{'messages':'hi'}", "must be a list",
            "{'messages':['hi']}", "message 1: it must be an object",
            "{'messages':[{'role':'human','content':'hi'}]}", "\"role\" must be one of",
            "{'messages':[{'role':'user','parts':[]}]}", "no \"content\"",
            "{'messages':[{'role':'assistant','tool_calls':[{}]}]}", "has no name",
            "{'messages':[{'role':'tool','content':[{'type':'tool_result'}]}]}", "one format")
        .forEach(
            (line, problem) ->
                assertThatThrownBy(() -> read(OPENAI, "", line, OPENAI))
                    .isInstanceOf(FormatException.class)
                    .hasMessageStartingWith("line 3: ")
                    .hasMessageContaining(problem));
  }

  @Test
  void refusesWhatCannotBeMeasured() {
    assertThatThrownBy(() -> RunReader.create().withMaxBytes(10).parse(OPENAI))
        .hasMessageContaining("limit of 10 bytes");
    assertThatThrownBy(() -> evaluator("{'messages':[]}")).hasMessageContaining("none among the 1");
    assertThatThrownBy(() -> RunEvaluator.of(List.of(), read(OPENAI)))
        .hasMessageContaining("one or more");
    assertThatThrownBy(() -> evaluator(OPENAI).smallestTopK(new Spelling(), 95))
        .hasMessage("wholeShare must be from 0 to 1, but is 95.0");
  }
}
