package dev.toolselect.core.rank;

import static dev.toolselect.api.Message.Kind.ASSISTANT;
import static dev.toolselect.api.Message.Kind.CALL;
import static dev.toolselect.api.Message.Kind.RESULT;
import static dev.toolselect.api.Message.Kind.USER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunTest {
  private static final String ASK = "water the ferns at noon";
  private static final String NOTE =
      "Invoices are numbered by year and sent on Mondays. ".repeat(8).strip();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ASK",
        "<a>NOTE</a>ASK<b x=\"1\">NOTE</b>",
        "NOTE\nASK\nNOTE",
        "<outer><inner>NOTE</inner>\n<q>ASK</q></outer>",
        "[Tue 09:00]\r\nASK\r\n\r\nShell: zsh\r\nHome: /h",
        "# Notes\nNOTE\n\n# Task\nASK",
        "```\nint x;\n\nreturn the rest;\n```\nASK",
        "The user is away today.\n\nASK"
      })
  void theUsersWordsAreFoundAmidOtherText(String shape) {
    String message = shape.replace("ASK", ASK).replace("NOTE", NOTE);
    assertThat(new Run(List.of(Message.of(USER, message))).message().words()).isEqualTo(ASK);
  }

  @ParameterizedTest
  @ValueSource(strings = {"make <b>this</b> bold", "is a < b > c?", "one thing\nand another", "?"})
  void aPlainMessageStaysWhole(String message) {
    assertThat(new Run(List.of(Message.of(USER, message))).message())
        .isEqualTo(new UserMessage(message, List.of(), 0));
  }

  @Test
  void ofTwoPlainMessagesTheLaterComesFirst() {
    Run run = new Run(List.of(Message.of(USER, "can I see my plants?"), Message.of(USER, ASK)));

    assertThat(run.message().words()).isEqualTo(ASK);
    assertThat(run.message().others()).hasSize(1);
  }

  @Test
  void textThatCameBeforeCountsLess() {
    String stamp = "It is day %s of the sale\n\n";
    Run run =
        new Run(
            List.of(
                Message.of(USER, stamp.formatted(1) + "hello"),
                Message.of(ASSISTANT, "Hello."),
                Message.of(USER, stamp.formatted(2) + ASK)));

    assertThat(run.message().words()).isEqualTo(ASK);
  }

  @Test
  void aLongRunKeepsItsGoalAndOnlyItsLatestSteps() {
    List<Message> messages = new ArrayList<>(List.of(Message.of(USER, ASK)));
    for (int step = 0; step < 1_000; step++) {
      messages.add(Message.of(ASSISTANT, "step " + step));
      messages.add(Message.of(CALL, "tool" + step));
      messages.add(Message.of(RESULT, step + "x".repeat(20_000)));
    }

    Run run = new Run(messages);

    assertThat(run.message().words()).isEqualTo(ASK);
    assertThat(run.answer()).isEqualTo("step 999");
    assertThat(run.calls()).hasSize(128).startsWith("tool999");
    assertThat(run.results()).hasSize(3).allMatch(result -> result.text().length() < 9_000);
  }

  @Test
  void anyMixOfMarkupIsReadWithinBounds() {
    List<String> pieces =
        List.of(
            "<a>", "</a>", "<b>", "</b>", "```", "\n", "\n\n", "#", "[", "]", "word ", " ", "---",
            NOTE);
    Random random = new Random(1);
    for (int i = 0; i < 2_000; i++) {
      String text =
          random
              .ints(random.nextInt(30), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining());

      UserMessage message = new Run(List.of(Message.of(USER, text))).message();

      assertThat(message.words().isEmpty()).as(text).isEqualTo(text.isBlank());
      assertThat(message.words()).hasSizeLessThanOrEqualTo(2_001);
      assertThat(message.others()).hasSizeLessThanOrEqualTo(3);
    }
  }
}
