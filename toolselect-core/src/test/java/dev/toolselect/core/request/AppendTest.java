package dev.toolselect.core.request;

import static dev.toolselect.core.request.Chat.parse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.toolselect.api.EmbeddingProvider;
import dev.toolselect.api.Selection;
import dev.toolselect.api.StateStore;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ManagedToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.Chat.Format;
import dev.toolselect.core.store.MemoryVectorStore;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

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
    AtomicBoolean down = new AtomicBoolean();
    // With nothing to remember by, only a selector that repeats itself can keep the promise.
    boolean erratic = client != Client.RESTARTS;
    ToolSelectors.Builder selectors =
        ToolSelectors.forAgents()
            .embeddingProvider(failingWhile(down))
            .exclude("*3")
            .topK(3)
            .learning(erratic);
    StateStore store = MemoryVectorStore.create().state().orElseThrow();
    RequestFilter filter = null;
    ManagedToolSelector selector = null;
    // Three conversations go through the same filters, and differ only in the middle of long texts.
    Map<Chat, List<JsonNode>> before = new LinkedHashMap<>();
    Stream.generate(() -> new Chat(format)).limit(3).forEach(each -> before.put(each, List.of()));
    List<Chat> chats = List.copyOf(before.keySet());
    String template = "- ".repeat(150);

    for (int step = 0; step < 18; step++) {
      if (filter == null || (client != Client.ONE_FILTER && random.nextBoolean())) {
        selector = selectors.build();
        filter =
            (client == Client.SHARED_MEMORY
                    ? appending(selector).memory(store)
                    : appending(selector))
                .build();
      }
      Chat chat = chats.get(step % 3);
      String word = "w" + (10 + 3 * random.nextInt(16) + step % 3);
      boolean asks = step < 3 || random.nextBoolean();
      if (asks) {
        (step < 3 ? chat : chat.say("assistant", "done"))
            .say("user", template + "`do_" + word + "` " + template);
      } else {
        chat.call("do_w0", "see " + word);
      }
      if (erratic) {
        selector.usage().succeeded("do_w" + random.nextInt(60), "now w" + random.nextInt(60));
      }
      down.set(erratic && random.nextInt(4) == 0);
      chat.forced = erratic && random.nextInt(4) == 0 ? "do_w" + (4 + random.nextInt(6)) : "";

      FilteredRequest<String> filtered = filter.filter(chat.body());

      JsonNode request = parse(filtered.body());
      List<JsonNode> earlier = before.put(chat, chat.prefix(request));
      assertThat(chat.prefix(request).subList(0, earlier.size()))
          .as("%s, %s, step %s", format, client, step)
          .isEqualTo(earlier);
      assertThat(chat.view(request)).noneMatch(name -> name.endsWith("3"));
      assertThat(chat.declared(request).findValuesAsText("name"))
          .noneMatch(name -> name.endsWith("3"));
      assertThat(!asks || word.endsWith("3") || chat.view(request).contains("do_" + word)).isTrue();
      assertThat(chat.forced.isEmpty() || chat.view(request).contains(chat.forced)).isTrue();
      if (erratic) {
        assertThat(filtered.body()).doesNotContain("block_binding");
        assertThat(filtered.reason()).isEmpty();
      }
      // A step that fell back or forced a tool is selected anew, and this selector keeps changing.
      if (chat.forced.isEmpty() && filtered.selection().flatMap(Selection::fallback).isEmpty()) {
        assertThat(filter.filter(chat.body()).body()).as("a retry").isEqualTo(filtered.body());
      }
      chat.history =
          client == Client.STORES_THEM ? chat.messages(request).deepCopy() : chat.history;
    }
  }

  /** A memory that holds a few conversations always has the latest. */
  @Property(seed = "1", tries = 20)
  void aFullMemoryDropsTheOldestSteps(@ForAll long seed) {
    AppendMemory memory = new AppendMemory(null, 33 * 10);
    Random random = new Random(seed);
    Addition addition = new Addition("", "", "", "a", List.of("b"), List.of(), 0, Addition.USUAL);
    for (int step = 0; step < 200; step++) {
      memory.keepHere("step " + step, addition);
      memory.here("step " + random.nextInt(step + 1));

      assertThat(memory.here("step " + Math.max(0, step - 3))).containsExactly(addition);
    }
    assertThat(IntStream.range(0, 200).filter(step -> !memory.here("step " + step).isEmpty()))
        .hasSize(10);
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

  private static Unchanged.Reason reasonOf(FilteredRequest<?> filtered) {
    return filtered.reason().map(Unchanged::reason).orElse(null);
  }

  @Test
  void theSameMessagesGetAToolThatIsNowForcedAndEachConversationKeepsItsOwn() {
    RequestFilter filter = filter();
    JsonNode free = parse(filter.filter(chat.body()).body());
    Chat other = new Chat(Format.ANTHROPIC).say("user", "please w7");
    other.forced = "do_w20";

    JsonNode forced = parse(filter.filter(other.body()).body());
    other.forced = "";
    FilteredRequest<String> afterForced = filter.filter(other.call("do_w20", "fine").body());
    FilteredRequest<String> afterFree = filter.filter(chat.call("do_w7", "fine").body());

    assertThat(chat.view(forced)).contains("do_w20");
    assertThat(chat.prefix(parse(afterForced.body())))
        .startsWith(chat.prefix(forced).toArray(JsonNode[]::new));
    assertThat(chat.prefix(parse(afterFree.body())))
        .startsWith(chat.prefix(free).toArray(JsonNode[]::new));
    assertThat(afterForced.reason().or(afterFree::reason)).isEmpty();
  }

  @Test
  void onlyTheConversationThatMetAnOutageGetsAllTools() {
    AtomicBoolean down = new AtomicBoolean(true);
    RequestFilter filter =
        appending(ToolSelectors.builder().embeddingProvider(failingWhile(down)).build()).build();
    String opening = chat.body();
    FilteredRequest<String> met = filter.filter(opening);
    down.set(false);

    FilteredRequest<String> later = filter.filter(opening);
    FilteredRequest<String> unclear =
        filter.filter(
            new Chat(Format.ANTHROPIC).say("user", "please w7").call("do_w7", "fine").body());
    FilteredRequest<String> goesOn =
        filter.filter(
            chat.call(
                    chat.tools.stream()
                        .filter(name -> !chat.view(parse(later.body())).contains(name))
                        .findAny()
                        .orElseThrow(),
                    "fine")
                .body());

    assertThat(met.selection().orElseThrow().fallback()).isPresent();
    assertThat(chat.view(parse(later.body()))).hasSizeLessThan(12);
    assertThat(reasonOf(unclear)).isEqualTo(Unchanged.Reason.HISTORY_REBUILT);
    assertThat(unclear.body()).contains("drop_block");
    assertThat(chat.prefix(parse(goesOn.body())))
        .startsWith(chat.prefix(parse(met.body())).toArray(JsonNode[]::new));
    assertThat(goesOn.reason()).isEmpty();
  }

  @Test
  void aHistoryThatIsWorkedOutAgainIsToldOnceAndToleratedForGood() {
    RequestFilter filter = filter();

    FilteredRequest<String> first = filter.filter(chat.call("do_w7", "fine").body());
    FilteredRequest<String> second = filter.filter(chat.call("do_w7", "fine").body());

    assertThat(reasonOf(first)).isEqualTo(Unchanged.Reason.HISTORY_REBUILT);
    assertThat(second.reason()).isEmpty();
    assertThat(List.of(first.body(), second.body())).allMatch(body -> body.contains("drop_block"));
  }

  @Test
  void aModelThatDoesNotBindGetsNoThinkingSetting() {
    chat.model = "claude-opus-4-8";

    assertThat(parse(filter().filter(chat.call("do_w7", "fine").body()).body()).has("thinking"))
        .isFalse();
  }

  @Test
  void thinkingBetweenToolsTakesNoBindingSoTheDoubtfulThinkingGoes() {
    String body =
        chat.call("do_w7", "fine")
            .body()
            .replace("{\"model\"", "{\"thinking\":{\"type\":\"between_tools\"},\"model\"");

    FilteredRequest<String> filtered =
        appending(ToolSelectors.builder().exclude("do_w9").strict(true).build())
            .build()
            .filter(body);

    assertThat(filtered.body()).doesNotContain("block_binding", "signature").contains("tool_use");
    assertThat(filtered.selection().orElseThrow().warnings()).isEmpty();
  }

  @Test
  void whatAStoreHoldsGrowsInStepWithTheRun() {
    StateStore store = MemoryVectorStore.create().state().orElseThrow();
    RequestFilter filter = appending(ToolSelectors.builder().topK(1).build()).memory(store).build();
    List<Integer> sizes = new ArrayList<>();
    for (int step = 1; step <= 120; step++) {
      filter.filter(chat.say("assistant", "ok").say("user", "`do_w" + step % 60 + "`").body());
      if (step % 60 == 0) {
        sizes.add(
            IntStream.range(0, 2_048)
                .map(i -> store.read("added/" + i).map(bytes -> bytes.length).orElse(0))
                .sum());
      }
    }

    assertThat(sizes.get(1)).isGreaterThan(sizes.get(0)).isLessThan(sizes.get(0) * 5 / 2);
  }

  @Test
  void aStoreThatFailsIsAskedOnceARequest() {
    StateStore store =
        Mockito.mock(
            StateStore.class,
            call -> {
              throw new IllegalStateException("down");
            });

    FilteredRequest<String> filtered =
        appending(ToolSelectors.builder().build())
            .memory(store)
            .build()
            .filter(chat.call("do_w7", "a").call("do_w7", "b").body());

    assertThat(chat.view(parse(filtered.body()))).contains("do_w7");
    assertThat(Mockito.mockingDetails(store).getInvocations()).hasSize(1);
  }

  @Test
  void theToolLimitAndTheSelectorsRefusalHoldAsInOtherModes() {
    ToolSelector failing =
        ToolSelectors.builder().embeddingProvider(StubProviders.failing()).build();

    assertThat(chat.view(parse(appending(failing).toolLimit(5).build().filter(chat.body()).body())))
        .hasSize(5)
        .contains("do_w7");
    assertThat(
            reasonOf(
                appending(ToolSelectors.builder().maxOffered(9).build())
                    .build()
                    .filter(chat.body())))
        .isEqualTo(Unchanged.Reason.REFUSED_BY_SELECTOR);
  }

  @Test
  void aSystemMessageThatIsClearedGetsNoAddition() {
    chat.history
        .addObject()
        .put("role", "system")
        .put("clear_at", "next_user_message")
        .put("content", "Be brief.");

    JsonNode request = parse(filter().filter(chat.body()).body());

    assertThat(request.at("/messages/1/content/0/type").asText()).isEqualTo("tool_addition");
    assertThat(request.at("/messages/2")).isEqualTo(chat.history.get(1));
  }

  private void change(String type, String tool) {
    chat.history
        .addObject()
        .put("role", "system")
        .putArray("content")
        .addObject()
        .put("type", type)
        .set("tool", parse(tool.replace('\'', '"')));
  }

  @Test
  void theApplicationsOwnChangesStay() {
    change(
        "tool_addition",
        "{'type':'tool_definition','definition':{'name':'own','input_schema':{}}}");
    chat.call("own", "fine");
    change("tool_removal", "{'type':'tool_reference','name':'own'}");
    chat.call("do_w0", "fine");
    change("tool_removal", "{'type':'tool_reference','name':'do_w8'}");
    ArrayNode before = chat.history.deepCopy();

    JsonNode request =
        parse(
            filter()
                .filter(chat.say("assistant", "ok").say("user", "`do_w8` and `do_w9`").body())
                .body());

    assertThat(chat.messages(request).valueStream().limit(before.size()))
        .containsExactlyElementsOf(before);
    assertThat(chat.messages(request).get(before.size() + 2).findValuesAsText("name"))
        .contains("do_w9")
        .doesNotContain("do_w8");
    assertThat(request.has("thinking")).isFalse();
  }

  @Test
  void aReplayedCallOfAnAddedFunctionHasItsNamespace() {
    Chat responses =
        new Chat(Format.RESPONSES).say("user", "please w7").call("do_w7", "a").call("do_w0", "b");

    assertThat(parse(filter().filter(responses.body()).body()).findValuesAsText("namespace"))
        .containsExactly("do_w7");
  }

  @Test
  void bedrockTakesTheBetaInTheBodyAndConverseCannotAppend() {
    String invoke =
        chat.body()
            .replace(
                "\"model\":\"claude-opus-5-5\"",
                "\"anthropic_version\":\"bedrock-2023-05-31\",\"anthropic_beta\":[\"own\"]");
    String converse =
        "{'messages':[{'role':'user','content':[{'text':'a'}]}],'toolConfig':{'tools':[{'toolSpec':{'name':'a'}},{'toolSpec':{'name':'b'}}]}}"
            .replace('\'', '"');

    assertThat(parse(filter().filter(invoke).body()).get("anthropic_beta"))
        .hasToString("[\"own\",\"mid-conversation-tool-changes-2026-07-01\"]");
    assertThat(filter().filter(converse).body()).isEqualTo(converse);
    assertThat(reasonOf(filter().filter(converse))).isEqualTo(Unchanged.Reason.MODE_NOT_SUPPORTED);
  }
}
