package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.reasons;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.toolselect.api.Message;
import dev.toolselect.api.SelectionRequest;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Saving a conversation, and selecting in one with a request. */
class SavedConversationTest {
  private final ToolSelector selector = ToolSelectors.builder().topK(1).build();

  @Test
  void oneThatIsRestoredAtEachStepGoesAsOneThatIsNot() {
    List<ToolDefinition> tools = numbered("job", 30);
    Conversation<ToolDefinition> kept = Conversation.of(selector, 6);
    Conversation<ToolDefinition> restored = Conversation.of(selector, 6);
    Random random = new Random(1);
    for (int step = 0; step < 80; step++) {
      int job = random.nextInt(30);
      int action = step == 0 ? 0 : random.nextInt(4);
      restored = Conversation.restore(selector, restored.save(), tools);
      for (Conversation<ToolDefinition> chat : List.of(kept, restored)) {
        switch (action) {
          case 0 -> chat.select("job" + job + " é\n" + (char) 0xD83D, tools);
          case 1 -> chat.called("job_" + job);
          case 2 -> ToolSearch.answer(chat, "{\"query\":\"job" + job + "\"}");
          default -> chat.nextStep();
        }
      }
      assertThat(restored.save()).isEqualTo(kept.save()).matches("[ -~]+");
    }
  }

  @Test
  void versionOneIsRead() throws IOException {
    Conversation<ToolDefinition> chat = Conversation.restore(selector, versionOne(), SHOP);
    assertThat(names(chat.tools())).containsExactly("process_refund", "get_order");
    assertThat(reasons(chat.nextStep())).contains("get_order PINNED", "send_campaign MISSED");
  }

  @Test
  void aToolThatIsNowExcludedDoesNotComeBack() throws IOException {
    ToolSelector stricter = ToolSelectors.builder().exclude("process_*").build();
    assertThat(names(Conversation.restore(stricter, versionOne(), SHOP).tools()))
        .containsExactly("get_order");
  }

  @Test
  void aDamagedOrNewerOneIsAClearError() throws IOException {
    String saved = versionOne().strip();
    for (int i = 0; i < saved.length(); i++) {
      String cut = saved.substring(0, i);
      for (String damaged : List.of(cut, cut + "~" + saved.substring(i + 1))) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> Conversation.restore(selector, damaged, SHOP))
            .withMessageContaining("is damaged");
      }
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Conversation.restore(selector, saved.replaceFirst(" 1 ", " 3 "), SHOP))
        .withMessageContaining("version 3");
  }

  @Test
  void aRequestsSettingsHoldForItsTurnAndItsRunReplacesTheNotedOne() {
    Conversation<ToolDefinition> chat = Conversation.of(selector);
    chat.system("Be brief.");
    chat.select(SelectionRequest.builder("refund").pinned(List.of("get_order")).build(), SHOP);
    assertThat(reasons(chat.nextStep())).contains("get_order PINNED");

    List<Message> run =
        List.of(Message.of(Message.Kind.USER, "concerts"), Message.of(Message.Kind.USER, "yes"));
    assertThat(reasons(chat.select(SelectionRequest.forRun(run).build(), SHOP)))
        .contains("get_order KEPT", "list_events RANKED");
    assertThat(chat.save()).contains("Be brief.").doesNotContain("\"refund\"");
  }

  private static String versionOne() throws IOException {
    try (InputStream input =
        requireNonNull(Tools.class.getResourceAsStream("/version-1.conversation"))) {
      return new String(input.readAllBytes(), UTF_8);
    }
  }
}
