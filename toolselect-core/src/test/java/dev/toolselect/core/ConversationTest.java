package dev.toolselect.core;

import static dev.toolselect.core.Tools.SHOP;
import static dev.toolselect.core.Tools.names;
import static dev.toolselect.core.Tools.numbered;
import static dev.toolselect.core.Tools.reasons;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ConversationTest {
  private static final List<ToolDefinition> MANY = numbered("job", 200);

  /** Each word names one tool, whatever came before. */
  private static ToolSelectors.Builder byWord() {
    return ToolSelectors.builder()
        .ranker(
            context -> {
              float[] scores = context.keywordScores(context.query());
              for (int i = 0; i < scores.length; i++) {
                scores[i] = scores[i] > 0 ? scores[i] : Float.NEGATIVE_INFINITY;
              }
              return scores;
            });
  }

  @Test
  void aShortNewRequestComesBeforeTheEarlierTopic() {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(ToolSelectors.builder().topK(1).build()).fixedList(false);
    chat.select("refund the money of my purchase", SHOP);
    assertThat(reasons(chat.select("any concerts?", SHOP)))
        .containsExactly("process_refund KEPT", "list_events RANKED");
  }

  @Test
  void theListGrowsOnlyAtItsEndAndHoldsThroughAToolLoop() {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(byWord().build()).fixedList(false);
    assertThat(chat.tools()).isEmpty();
    chat.select("newsletter", SHOP);
    chat.select("concerts", SHOP);
    Selection<ToolDefinition> third = chat.select("refund, and a newsletter", SHOP);
    chat.called("get_order");

    assertThat(reasons(third))
        .containsExactly("send_campaign RANKED", "list_events KEPT", "process_refund RANKED");
    assertThat(chat.tools()).isEqualTo(third.tools());
    assertThat(names(chat.select("concerts", SHOP)))
        .containsExactly("send_campaign", "list_events", "process_refund", "get_order");
  }

  @Test
  void aReplyIsRankedWithTheMessageBeforeIt() {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(ToolSelectors.builder().build()).fixedList(false);
    chat.select("refund my purchase", SHOP);
    assertThat(reasons(chat.select("London", SHOP))).containsExactly("process_refund RANKED");
  }

  @Test
  void overItsCapItDropsTheLongestIdleToolsDownToHalf() {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(byWord().build(), 6).fixedList(false);
    for (int i = 0; i < 6; i++) {
      chat.select("job" + i, MANY);
    }
    chat.called("job_0");
    Selection<ToolDefinition> compacted = chat.select("job6", MANY);

    assertThat(names(compacted)).containsExactly("job_0", "job_5", "job_6");
    assertThat(compacted.tokensAfter())
        .isEqualTo(compacted.tools().stream().mapToInt(Tokens::count).sum());
  }

  @Test
  void compactionIsRareUnderItsOwnCapAndUnderTheSelectors() {
    for (Conversation<ToolDefinition> chat :
        List.of(
            Conversation.<ToolDefinition>of(byWord().build(), 40),
            Conversation.<ToolDefinition>of(byWord().maxTools(40).build(), 1_000))) {
      Random random = new Random(1);
      List<String> before = List.of();
      int breaks = 0;
      for (int turn = 0; turn < 300; turn++) {
        int wanted = random.nextInt(MANY.size());
        List<String> now = names(chat.select("job" + wanted, MANY));
        assertThat(now).contains("job_" + wanted).hasSizeLessThanOrEqualTo(40);
        boolean prefix =
            now.size() >= before.size() && now.subList(0, before.size()).equals(before);
        breaks += prefix ? 0 : 1;
        before = now;
      }
      assertThat(breaks).isBetween(1, 15);
    }
  }

  @Test
  void aFallbackKeepsThePrefixAndLastsOneTurn() {
    Conversation<ToolDefinition> chat =
        Conversation.<ToolDefinition>of(byWord().build(), 3).fixedList(false);
    chat.select("job7", MANY);
    Selection<ToolDefinition> all = chat.select(" ", MANY);

    assertThat(all.fallback()).isPresent();
    assertThat(names(all)).startsWith("job_7").hasSameSizeAs(MANY);
    assertThat(names(chat.select("job9", MANY))).containsExactly("job_7", "job_9");
  }

  @Test
  void aToolThatIsWithdrawnOrNoLongerAdmittedLeaves() {
    Set<String> banned = new HashSet<>();
    ToolSelector selector = byWord().filter(tool -> !banned.contains(tool.name())).build();
    Conversation<ToolDefinition> chat = Conversation.<ToolDefinition>of(selector).fixedList(false);
    chat.select("job1 job2 job3", MANY);
    chat.called("invented_by_the_model");
    assertThat(names(chat.select("job4", MANY.subList(2, 9))))
        .containsExactly("job_2", "job_3", "job_4");

    banned.add("job_4");
    assertThat(names(chat.select("job5", MANY))).contains("job_5").doesNotContain("job_4");
  }
}
