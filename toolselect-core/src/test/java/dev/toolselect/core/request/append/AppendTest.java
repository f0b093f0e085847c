package dev.toolselect.core.request.append;

import static dev.toolselect.core.request.append.Chat.parse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.core.request.Unchanged;
import dev.toolselect.core.request.append.Chat.Format;
import dev.toolselect.core.store.MemoryVectorStore;
import dev.toolselect.testfixtures.StubProviders;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AppendTest {
  /** Where the earlier additions come from. */
  enum Client {
    STORES_THEM,
    ONE_FILTER,
    SHARED_MEMORY,
    RESTARTS
  }

  private final Chat chat = new Chat(Format.ANTHROPIC).say("user", "please w7");

  private static RequestFilter.Builder appending(ToolSelector selector) {
    return RequestFilter.builder(selector).mode(RequestFilter.Mode.APPEND);
  }

  private static RequestFilter filter() {
    return appending(ToolSelectors.builder().build()).build();
  }

  @Property(seed = "1", tries = 120)
  void everyRequestExtendsTheOneBefore(
      @ForAll Format format, @ForAll Client client, @ForAll long seed) {
    Random random = new Random(seed);
    Chat chat = new Chat(format);
    AtomicBoolean down = new AtomicBoolean();
    // With nothing to remember by, only a selector that repeats itself can keep the promise.
    boolean erratic = client != Client.RESTARTS;
    ToolSelectors.Builder selectors =
        ToolSelectors.forAgents()
            .embeddingProvider(failingWhile(down))
            .exclude("*3")
            .learning(erratic);
    StateStore store = MemoryVectorStore.create().state().orElseThrow();
    RequestFilter filter = null;
    ManagedToolSelector selector = null;
    List<JsonNode> before = List.of();
    for (int step = 0; step < 8; step++) {
      if (filter == null || (client != Client.ONE_FILTER && random.nextBoolean())) {
        selector = selectors.build();
        filter =
            (client == Client.SHARED_MEMORY
                    ? appending(selector).memory(store)
                    : appending(selector))
                .build();
      }
      String word = "w" + random.nextInt(60);
      boolean asks = step == 0 || random.nextBoolean();
      if (asks) {
        (step == 0 ? chat : chat.say("assistant", "done")).say("user", "now " + word);
      } else {
        chat.call("do_w" + random.nextInt(60), "see " + word);
      }
      if (erratic) {
        selector.usage().succeeded("do_w" + random.nextInt(60), "now w" + random.nextInt(60));
      }
      down.set(erratic && random.nextInt(4) == 0);

      String body = filter.filter(chat.body()).body();

      JsonNode request = parse(body);
      assertThat(chat.prefix(request).subList(0, before.size()))
          .as("%s, %s, step %s", format, client, step)
          .isEqualTo(before);
      assertThat(chat.view(request)).noneMatch(name -> name.endsWith("3"));
      assertThat(chat.declared(request).findValuesAsText("name"))
          .noneMatch(name -> name.endsWith("3"));
      assertThat(!asks || word.endsWith("3") || chat.view(request).contains("do_" + word)).isTrue();
      assertThat(body).doesNotContain("block_binding");
      assertThat(filter.filter(chat.body()).body()).as("a retry").isEqualTo(body);
      before = chat.prefix(request);
      chat.history =
          client == Client.STORES_THEM ? chat.messages(request).deepCopy() : chat.history;
    }
  }

  private static EmbeddingProvider failingWhile(AtomicBoolean down) {
    EmbeddingProvider working = StubProviders.deterministic();
    return new EmbeddingProvider() {
      @Override
      public float[] embed(String text) {
        return (down.get() ? StubProviders.failing() : working).embed(text);
      }

      @Override
      public int dimensions() {
        return working.dimensions();
      }

      @Override
      public String modelId() {
        return working.modelId();
      }
    };
  }

  @Test
  void fewToolsAreInViewAndTheBetaIsNamed() {
    FilteredRequest<String> filtered = filter().filter(chat.body());

    assertThat(chat.view(parse(filtered.body()))).containsOnly("do_w0", "do_w7");
    assertThat(filtered.betas()).containsExactly("mid-conversation-tool-changes-2026-07-01");
    assertThat(filtered.reason()).isEmpty();
  }

  @Test
  void idleToolsLeaveTheView() {
    RequestFilter filter = filter();
    for (int word = 1; word < 60; word++) {
      chat.say("assistant", "ok")
          .say("user", "now do nothing else than exactly this one thing called w" + word);
      assertThat(chat.view(parse(filter.filter(chat.body()).body())))
          .contains("do_w" + word)
          .hasSizeLessThanOrEqualTo(40);
    }
  }

  @Test
  void aNewToolAndAMovedCacheMarkerLeaveEarlierAdditionsAlone() {
    RequestFilter filter = filter();
    String marked =
        chat.body()
            .replace("\"please w7\"", "\"please w7\",\"cache_control\":{\"type\":\"ephemeral\"}");
    JsonNode first = parse(filter.filter(marked).body());
    chat.call("do_w7", "fine").tools.add(0, "more_w7");

    JsonNode second = parse(filter.filter(chat.body()).body());

    assertThat(chat.messages(second).get(1)).isEqualTo(chat.messages(first).get(1));
    assertThat(chat.view(second)).contains("do_w0", "do_w7", "more_w7");
    assertThat(second.has("thinking")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aToolThatIsExcludedLaterIsNotNamedAndCostsOnlyTheThinking(boolean stored) {
    AtomicBoolean allowed = new AtomicBoolean(true);
    RequestFilter filter =
        appending(
                ToolSelectors.builder()
                    .filter(tool -> allowed.get() || !tool.name().equals("do_w7"))
                    .build())
            .build();
    JsonNode first = parse(filter.filter(chat.body()).body());
    chat.history = stored ? chat.messages(first) : chat.history;
    chat.call("do_w0", "w9");
    allowed.set(false);

    for (int step = 0; step < 2; step++) {
      FilteredRequest<String> next = filter.filter(chat.call("do_w0", "w8").body());

      assertThat(chat.view(parse(next.body()))).contains("do_w8");
      assertThat(next.body()).doesNotContain("do_w7").contains("drop_block");
      assertThat(next.betas()).contains("thinking-binding-controls-2026-08-01");
    }
  }

  @Test
  void aStoredHistoryWinsOverAnotherConversationWithTheSameWords() {
    RequestFilter filter = filter();
    JsonNode other = parse(filter.filter(chat.body()).body());
    JsonNode own = parse(other.toString().replace("\"name\":\"do_w7\"}}", "\"name\":\"do_w9\"}}"));
    filter.filter(chat.call("do_w0", "fine").body());
    chat.history = chat.messages(own).deepCopy();

    JsonNode next = parse(filter.filter(chat.call("do_w0", "fine").body()).body());

    assertThat(chat.prefix(next).subList(0, 3)).isEqualTo(chat.prefix(own));
    assertThat(chat.view(next)).contains("do_w7", "do_w9");
  }

  @Test
  void aStoredAdditionOfAToolThatIsGoneIsTakenOut() {
    chat.history = chat.messages(parse(filter().filter(chat.body()).body()));
    chat.call("do_w0", "fine").tools.remove("do_w7");

    assertThat(filter().filter(chat.body()).body()).doesNotContain("do_w7").contains("drop_block");
  }

  @Test
  void additionsThatCannotBeRebuiltSurelyCostOnlyTheThinking() {
    chat.call("do_w7", "fine");
    for (ToolSelectors.Builder selector :
        List.of(
            ToolSelectors.builder().learning(true),
            ToolSelectors.builder().embeddingProvider(StubProviders.failing()))) {
      JsonNode request = parse(appending(selector.build()).build().filter(chat.body()).body());

      assertThat(chat.view(request)).contains("do_w7");
      assertThat(request.at("/thinking/block_binding/prefix_mismatch_behavior").asText())
          .isEqualTo("drop_block");
    }
  }

  @Test
  void anEditedHistoryKeepsTheAdditionsBeforeTheEdit() {
    RequestFilter filter = filter();
    JsonNode first = parse(filter.filter(chat.body()).body());
    filter.filter(chat.say("assistant", "ok").say("user", "w8").body());
    chat.history.remove(2);

    JsonNode edited = parse(filter.filter(chat.say("user", "w9").body()).body());

    assertThat(chat.prefix(edited).subList(0, 3)).isEqualTo(chat.prefix(first));
    assertThat(chat.view(edited)).contains("do_w9").doesNotContain("do_w8");
  }

  @Test
  void theApplicationsOwnSystemMessageTakesTheAddition() {
    chat.history.addObject().put("role", "system").put("content", "Be brief.");

    JsonNode request = parse(filter().filter(chat.body()).body());

    assertThat(chat.view(request)).contains("do_w7");
    assertThat(request.at("/messages/1/content/0/text").asText()).isEqualTo("Be brief.");
  }

  @Test
  void aTextInputBecomesAList() {
    Chat responses = new Chat(Format.RESPONSES);

    JsonNode request =
        parse(filter().filter(responses.body().replace("\"input\":[]", "\"input\":\"w7\"")).body());

    assertThat(responses.view(request)).containsOnly("do_w0", "do_w7");
    assertThat(request.at("/input/0/content").asText()).isEqualTo("w7");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"claude-sonnet-5", "claude-haiku-4-5-20251001", "claude-next", "house-model"})
  void aModelWithoutAdditionsGetsAllAdmittedToolsAndTheReason(String model) {
    chat.model = model;
    ToolSelector selector = ToolSelectors.builder().exclude("do_w1").build();

    FilteredRequest<String> filtered = appending(selector).build().filter(chat.body());

    assertThat(chat.view(parse(filtered.body()))).hasSize(59);
    assertThat(filtered.reason().orElseThrow().reason())
        .isEqualTo(Unchanged.Reason.MODE_NOT_SUPPORTED);
    assertThat(appending(selector).model("claude-opus-5").build().filter(chat.body()).body())
        .contains("tool_addition");
  }
}
