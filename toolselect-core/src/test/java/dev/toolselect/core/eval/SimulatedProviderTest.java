package dev.toolselect.core.eval;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.core.Tokens;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.eval.BilledReply.Usage;
import dev.toolselect.core.request.FilteredRequest;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.testfixtures.StubProviders;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SimulatedProviderTest {
  private static final List<String> BETAS =
      List.of("mid-conversation-tool-changes-2026-07-01", "thinking-binding-controls-2026-08-01");
  private static final String BOUND = "'model':'claude-opus-5-5'";
  private static final String MARK = ",'cache_control':{}";
  private static final String TOOLS = "{'name':'a'},{'name':'b','defer_loading':true}";
  private static final String USER = "{'role':'user','content':'one two three'}";
  private static final String MARKED =
      "{'role':'user','content':[{'type':'text','text':'one two three'" + MARK + "}]}";
  private static final String SAID = "{'role':'assistant','content':'four five'}";
  private static final int TOOL = Tokens.ofText("{\"name\":\"a\"}");

  private SimulatedProvider provider = new SimulatedProvider(0);

  private static byte[] body(String fields, String tools, String... messages) {
    return "{%s,'tools':[%s],'messages':[%s]}"
        .formatted(fields, tools, String.join(",", messages))
        .replace('\'', '"')
        .getBytes(UTF_8);
  }

  private BilledReply send(String fields, String tools, String... messages) {
    return provider.send(body(fields, tools, messages), BETAS);
  }

  private static String change(String kind, String tool) {
    return "{'role':'system','content':[{'type':'tool_%s','tool':{'type':'tool_reference','name':'%s'}}]}"
        .formatted(kind, tool);
  }

  private static String thought(BilledReply reply) {
    return "{'role':'assistant','content':[{'type':'thinking','signature':'%s'}]}"
        .formatted(reply.signature());
  }

  @Test
  void aDeferredToolCostsNothingUntilItIsAdded() {
    String add = change("addition", "b");
    BilledReply hidden = send(BOUND, TOOLS, MARKED);
    BilledReply added = send(BOUND, TOOLS, MARKED, add);
    BilledReply removed = send(BOUND, TOOLS, USER, add, SAID, MARKED, change("removal", "a"));

    assertThat(hidden.usage()).isEqualTo(new Usage(0, 0, TOOL + 3));
    assertThat(hidden.inView()).containsExactly("a");
    assertThat(added.usage()).isEqualTo(new Usage(TOOL, TOOL + 3, 0));
    assertThat(added.inView()).containsExactly("a", "b");
    assertThat(removed.usage()).isEqualTo(new Usage(1, TOOL + 3, TOOL + 2 + 3));
    assertThat(removed.inView()).containsExactly("b");
  }

  @Test
  void anotherToolListLosesTheWholeCache() {
    send(BOUND, "{'name':'a'}", MARKED);

    assertThat(send(BOUND, "{'name':'b'}", MARKED).usage()).isEqualTo(new Usage(0, 0, TOOL + 3));
  }

  @Test
  void aShortPrefixIsNotCached() {
    provider = new SimulatedProvider(TOOL + 4);
    send(BOUND, TOOLS, MARKED);

    assertThat(send(BOUND, TOOLS, MARKED).usage()).isEqualTo(new Usage(TOOL + 3, 0, 0));
  }

  @Test
  void anEntryTwentyBlocksBackIsNotFound() {
    send(BOUND, TOOLS, MARKED);

    assertThat(send(BOUND, TOOLS, USER, (SAID + ',').repeat(19) + MARKED).usage().read()).isZero();
    assertThat(send(BOUND, TOOLS, USER, (SAID + ',').repeat(18) + MARKED).usage().read())
        .isEqualTo(TOOL + 3);
  }

  @Test
  void rejectsAChangedPrefixOnlyUnderBoundThinking() {
    String add = change("addition", "b");
    String thought = thought(send(BOUND, TOOLS, USER, add));
    String more = TOOLS + ",{'name':'c'}";
    String hidden = TOOLS + ",{'name':'c','defer_loading':true}";

    assertThat(send(BOUND, hidden, MARKED, add, thought, USER).error()).isEmpty();
    assertThat(send(BOUND, more, USER, add, thought, USER).error()).contains("prefix");
    assertThat(send(BOUND, TOOLS, USER, thought, USER).error()).contains("prefix");
    assertThat(send(BOUND + ",'system':'new'", TOOLS, USER, add, thought, USER).error())
        .contains("prefix");
    assertThat(send("'model':'claude-opus-4-8'", more, USER, thought, USER).error()).isEmpty();
  }

  @Test
  void optingOutDropsTheThinkingAndNeedsItsHeader() {
    String thought = thought(send(BOUND, TOOLS, USER));
    String drop = ",'thinking':{'block_binding':{'prefix_mismatch_behavior':'drop_block'}}";
    byte[] body = body(BOUND + drop, "{'name':'c'}", USER, thought, USER);

    assertThat(provider.send(body, BETAS).thinkingDropped()).isTrue();
    assertThat(provider.send(body, List.of()).error()).contains("beta header");
  }

  @Test
  void rejectsAMisplacedChange() {
    String add = change("addition", "b");

    assertThat(send(BOUND, TOOLS, add, USER).error()).contains("misplaced");
    assertThat(send(BOUND, TOOLS, USER, SAID, add).error()).contains("misplaced");
    assertThat(send(BOUND, TOOLS, USER, add, USER).error()).contains("misplaced");
    assertThat(send(BOUND, TOOLS, USER, add.replace("system", "user")).error())
        .contains("misplaced");
  }

  @Test
  void rejectsAChangeThatIsUndeclaredOrUnsupported() {
    String add = change("addition", "b");

    assertThat(send(BOUND, TOOLS, USER, change("addition", "z")).error()).contains("undeclared");
    assertThat(send("'model':'claude-sonnet-5'", TOOLS, USER, add).error()).contains("takes no");
    assertThat(provider.send(body(BOUND, TOOLS, USER, add), List.of()).error())
        .contains("beta header");
  }

  @Test
  void rejectsBadToolLists() {
    String deferred = "{'name':'b','defer_loading':true";

    assertThat(send(BOUND, deferred + '}', USER).error()).contains("all tools are deferred");
    assertThat(send(BOUND, "{'name':'a'}," + deferred + MARK + '}', USER).error())
        .contains("cache_control");
    assertThat(send(BOUND, "{'name':'a'},{'name':'a'}", USER).error()).contains("one name");
    assertThat(send(BOUND, "{}", USER).error()).contains("no name");
    assertThat(send(BOUND, "{", USER).error()).contains("not JSON");
  }

  @Test
  void manyAdditionsDoNotPutTheCacheOutOfReach() {
    RequestFilter filter =
        RequestFilter.builder(
                ToolSelectors.builder()
                    .embeddingProvider(StubProviders.deterministic())
                    .minSimilarity(-1)
                    .topK(30)
                    .build())
            .mode(RequestFilter.Mode.APPEND)
            .build();
    SimulatedProvider cache = new SimulatedProvider(0);
    String tools =
        IntStream.range(0, 60)
            .mapToObj(i -> "{'name':'do_w" + i + "','input_schema':{}}")
            .collect(Collectors.joining(","));
    List<BilledReply> replies = new ArrayList<>();
    for (String history :
        List.of(
            "'please w7'",
            "'please w7'},{'role':'assistant','content':'ok'},{'role':'user','content':'next'")) {
      String blocks =
          history
              .replaceAll("'(please w7|next)'", "[{'type':'text','text':'$1'}]")
              .replaceFirst("}]$", ",'cache_control':{'type':'ephemeral'}}]");
      FilteredRequest<String> filtered =
          filter.filter(
              ("{'model':'claude-opus-5-5','tools':["
                      + tools
                      + "],'messages':[{'role':'user','content':"
                      + blocks
                      + "}]}")
                  .replace('\'', '"'));
      replies.add(cache.send(filtered.body().getBytes(UTF_8), filtered.betas()));
    }

    assertThat(replies.get(1).usage().read())
        .isPositive()
        .isEqualTo(replies.get(0).usage().written());
  }
}
