package dev.toolselect.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.toolselect.api.Message;
import dev.toolselect.api.Message.Kind;
import dev.toolselect.api.Ranker;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.eval.RecordedRun;
import dev.toolselect.core.eval.RunReader;
import dev.toolselect.core.format.ToolReader;
import dev.toolselect.core.request.RequestFilter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class LiveRunsTest {
  private static final List<ToolDefinition> TOOLS =
      Stream.of("refund", "email", "weather")
          .map(name -> ToolDefinition.builder(name).description(name).build())
          .toList();

  private final List<FirstCall> calls = new CopyOnWriteArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  @TempDir private Path temporary;

  private Path folder() {
    return temporary.resolve("recorded");
  }

  private ManagedToolSelector selector(RunRecorder recorder) {
    return ToolSelectors.builder()
        .topK(1)
        .learning(true)
        .recorder(recorder)
        .callListener(calls::add)
        .build();
  }

  /**
   * Shows a request that is sent only refund. Each message starts with the first letter of its
   * kind.
   */
  private static void show(ToolSelector selector, String id, String... messages) {
    List<Message> run =
        Stream.of(messages)
            .map(
                text ->
                    Message.of(
                        Stream.of(Kind.values())
                            .filter(kind -> kind.name().charAt(0) == text.charAt(0))
                            .findAny()
                            .orElseThrow(),
                        text.substring(2)))
            .toList();
    selector.observe(
        SelectionRequest.forRun(run).conversation(id).build(), TOOLS, List.of("refund"));
  }

  private List<RecordedRun> recorded() throws IOException {
    return RunReader.create().withWarnings(warnings::add).read(folder());
  }

  @Test
  void aRunKeepsTheCallsThatItsMemoryDrops() throws IOException {
    ManagedToolSelector selector = selector(RunRecorder.into(folder()));

    show(selector, "a", "S be kind", "U refund it");
    show(selector, "b", "S be kind", "U refund it");
    show(selector, "a", "S be kind", "U refund it", "C refund", "R done");
    show(selector, "a", "S be kind", "U refund it", "C refund", "R done");
    show(selector, "a", "S be kind", "A Refunded.", "U mail me");
    show(selector, "a", "S be kind", "A Refunded.", "U mail me", "C search_tools", "R found");
    show(
        selector,
        "a",
        "S be kind",
        "A Refunded.",
        "U mail me",
        "C search_tools",
        "R found",
        "C email",
        "C weather",
        "R sent",
        "R rain");

    assertThat(calls)
        .containsExactly(
            new FirstCall("a", "refund", true, true, false),
            new FirstCall("a", "email", false, false, true),
            new FirstCall("a", "weather", false, false, false));
    assertThat(selector.usage().counts())
        .containsOnlyKeys("refund", "email", "weather")
        .allSatisfy((name, counts) -> assertThat(counts.calls()).isOne());
    assertThat(recorded())
        .extracting(RecordedRun::calls)
        .containsExactly(List.of(), List.of("refund", "email", "weather"));
    assertThat(recorded().get(1).messages())
        .extracting(Message::text)
        .filteredOn(text -> !text.isEmpty())
        .containsExactly(
            "be kind",
            "refund it",
            "refund",
            "done",
            "Refunded.",
            "mail me",
            "email",
            "weather",
            "sent",
            "rain");
    assertThat(ToolReader.create().read(folder().resolve("tools.json"))).isEqualTo(TOOLS);
  }

  @Test
  void withoutAnIdARunIsKnownByItsMessages() throws IOException {
    ManagedToolSelector selector = selector(RunRecorder.into(folder()));

    show(selector, "", "U refund it");
    show(selector, "", "U mail me");
    show(selector, "", "U refund it", "C refund", "R done");
    show(selector, "", "U mail me", "C email", "R sent");
    show(selector, "", "U refund it", "C refund", "R ", "A Done.", "U and the weather?");
    show(
        selector,
        "",
        "U refund it",
        "C refund",
        "R ",
        "A Done.",
        "U and the weather?",
        "C weather",
        "R rain");

    assertThat(recorded())
        .extracting(RecordedRun::calls)
        .containsExactly(List.of("email"), List.of("refund", "weather"));
    assertThat(calls).filteredOn(FirstCall::opensRun).hasSize(2);
  }

  @Test
  void aConversationReportsItsCallsByItself() {
    ManagedToolSelector selector = selector(RunRecorder.into(folder()));
    Conversation<ToolDefinition> chat = Conversation.<ToolDefinition>of(selector).fixedList(true);
    chat.select("refund it", TOOLS);

    for (String tool : List.of("refund", "email")) {
      chat.called(tool);
      chat.result("done");
    }
    chat.assistant("Done.");

    assertThat(calls)
        .extracting(FirstCall::tool, FirstCall::sent)
        .containsExactly(tuple("refund", true), tuple("email", false));
  }

  @Test
  @Timeout(60)
  void aShadowSendsAllAdmittedToolsWithoutWaitingAndReportsTheMiss() throws Exception {
    CompletableFuture<Void> mayRank = new CompletableFuture<>();
    CompletableFuture<FirstCall> heard = new CompletableFuture<>();
    Ranker slow = context -> mayRank.thenApply(go -> Rankers.keyword().score(context)).join();
    RequestFilter filter =
        RequestFilter.builder(
                ToolSelectors.builder()
                    .topK(1)
                    .ranker(slow)
                    .exclude("weather")
                    .callListener(heard::complete)
                    .build())
            .shadow(true)
            .build();
    String body =
        "{'model':'gpt-4o','tools':[{'function':{'name':'refund'}},{'function':{'name':'email'}}%s],'messages':[{'role':'user','content':'refund it'}%s]}"
            .replace('\'', '"');
    String call =
        ",{'role':'assistant','tool_calls':[{'function':{'name':'email'}}]},{'role':'tool','content':'sent'}"
            .replace('\'', '"');

    for (String more : List.of("", call)) {
      assertThat(
              filter.filter(body.formatted(",{\"function\":{\"name\":\"weather\"}}", more)).body())
          .isEqualTo(body.formatted("", more));
    }
    mayRank.complete(null);

    assertThat(heard.get()).isEqualTo(new FirstCall("", "email", false, true, true));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void filesAreRedactedBoundedAndForTheirOwnerAlone() throws IOException {
    ManagedToolSelector selector =
        selector(
            RunRecorder.into(folder())
                .withMaxBytes(10_000)
                .withRedaction(text -> text.replace("4111", "#")));

    for (int i = 0; i < 200; i++) {
      show(selector, "c" + i, "U refund card 4111");
      show(selector, "c" + i, "U refund card 4111", "C refund", "R 4111 refunded");
    }

    long size = 0;
    for (String name : List.of("runs.jsonl", "earlier.jsonl", "tools.json")) {
      assertThat(
              PosixFilePermissions.toString(Files.getPosixFilePermissions(folder().resolve(name))))
          .isEqualTo("rw-------");
      assertThat(Files.readString(folder().resolve(name)))
          .doesNotContain("card 4111", "4111 refunded");
      size += name.endsWith("l") ? Files.size(folder().resolve(name)) : 0;
    }
    assertThat(size).isBetween(5_000L, 10_000L);
    assertThat(recorded())
        .hasSizeGreaterThan(10)
        .allMatch(run -> run.calls().equals(List.of("refund")));
  }

  @Test
  void aSampleHoldsWholeRuns() throws IOException {
    ManagedToolSelector selector = selector(RunRecorder.into(folder()).withSample(0.5));

    for (int i = 0; i < 100; i++) {
      show(selector, "c" + i, "U refund it");
      show(selector, "c" + i, "U refund it", "C refund", "R done");
    }

    assertThat(recorded()).hasSizeBetween(10, 90).allMatch(run -> run.calls().size() == 1);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aKillCostsTheLastLineAndARestartGoesOn() throws IOException {
    show(selector(RunRecorder.into(folder())), "a", "U refund it", "C refund", "R done");
    Files.writeString(
        folder().resolve("runs.jsonl"), "{\"version\":1,\"part\":\"12", StandardOpenOption.APPEND);

    assertThat(recorded()).hasSize(1);
    assertThat(warnings).singleElement().asString().contains("runs.jsonl, line 2", "cut short");

    show(selector(RunRecorder.into(folder())), "b", "U mail me", "C email", "R sent");
    assertThat(recorded()).hasSize(2);
    assertThat(warnings).hasSize(1);
  }

  @Test
  void aRecorderThatCannotWriteLosesNoReport() throws IOException {
    Files.createFile(folder());
    ManagedToolSelector selector = selector(RunRecorder.into(folder()));

    show(selector, "a", "U refund it");
    show(selector, "a", "U refund it", "C refund", "R done");

    assertThat(calls).hasSize(1);
  }
}
