package dev.toolselect.core;

import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.reasons;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.toolselect.api.Message;
import dev.toolselect.api.Selection;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConversationStepsTest {
  private static final List<ToolDefinition> MANY = numbered("job", 50);

  private final List<SelectionRequest> asked = new ArrayList<>();

  /** Selects by the run's latest text alone, and notes each request. */
  private final ToolSelector byLatestText =
      new ToolSelector() {
        private final ToolSelector keywords =
            ToolSelectors.builder().topK(1).exclude("job_49").build();

        @Override
        public <T extends ToolDefinition> Selection<T> select(
            SelectionRequest request, Collection<T> tools) {
          asked.add(request);
          String latest = "";
          for (Message message : request.messages()) {
            latest = message.kind() == Message.Kind.CALL ? latest : message.text();
          }
          return keywords.select(
              SelectionRequest.builder(latest)
                  .called(request.called())
                  .pinned(request.pinned())
                  .missed(request.missed())
                  .build(),
              tools);
        }
      };

  private final Conversation<ToolDefinition> chat =
      Conversation.<ToolDefinition>of(byLatestText, 4).fixedList(false);

  private List<String> lastRun() {
    return asked.get(asked.size() - 1).messages().stream()
        .map(message -> message.kind() + " " + message.text())
        .toList();
  }

  @Test
  void aStepSeesTheRunAndAppendsToTheList() {
    assertThatIllegalStateException().isThrownBy(chat::nextStep);
    chat.system("old rules");
    chat.select("job1", MANY);
    chat.select("job2", MANY);
    chat.assistant("on it");
    chat.called("job_2");
    chat.result("job3");
    chat.system("rules");

    assertThat(reasons(chat.nextStep()))
        .containsExactly("job_1 KEPT", "job_2 KEPT", "job_3 RANKED");
    assertThat(lastRun())
        .containsExactly(
            "SYSTEM rules",
            "USER job1",
            "ASSISTANT ",
            "USER job2",
            "ASSISTANT on it",
            "CALL job_2",
            "RESULT job3");
    assertThat(chat.tools()).hasSize(3);
  }

  @Test
  void aMissIsReportedOnceEvenIfTheListIsCompacted() {
    for (int i = 1; i <= 4; i++) {
      chat.select("job" + i, MANY);
    }
    List.of("job_4", "job_9", "job_49", ToolSearch.NAME).forEach(chat::called);
    Selection<ToolDefinition> step = chat.nextStep();

    assertThat(reasons(step)).containsExactly("job_4 RANKED", "job_9 MISSED");
    assertThat(step.missed()).containsExactly("job_9", "job_49");
    assertThat(names(chat.nextStep())).containsExactly("job_4", "job_9");
    assertThat(asked.stream().filter(request -> !request.missed().isEmpty())).hasSize(1);
  }

  @Test
  void aLongTurnStaysWithinTheCapAndKeepsLittleOfItsRun() {
    for (int i = 0; i < 40; i++) {
      chat.assistant("offer " + i);
      chat.select("job" + i, MANY);
    }
    for (int i = 0; i < 300; i++) {
      chat.assistant("step " + i);
      chat.called(chat.tools().get(0).name());
      chat.result("job" + i % 40 + " " + "- ".repeat(5_000));
      assertThat(chat.nextStep().tools()).hasSizeLessThanOrEqualTo(4);
    }

    assertThat(lastRun())
        .hasSizeLessThan(200)
        .allMatch(message -> message.length() < 9_000)
        .containsSubsequence("USER job0", "ASSISTANT offer 39", "USER job39", "ASSISTANT step 299")
        .doesNotContain("USER job1", "ASSISTANT step 298");
  }
}
