package dev.toolselect.crossmodule;

import static dev.toolselect.crossmodule.ProviderServer.items;
import static dev.toolselect.crossmodule.ProviderServer.parse;
import static java.util.function.UnaryOperator.identity;
import static org.assertj.core.api.Assertions.assertThat;

import com.anthropic.client.AnthropicClient;
import com.anthropic.client.okhttp.AnthropicOkHttpClient;
import com.anthropic.core.ObjectMappers;
import com.anthropic.core.http.Interceptor;
import com.anthropic.helpers.MessageAccumulator;
import com.anthropic.models.messages.ContentBlockParam;
import com.anthropic.models.messages.Message;
import com.anthropic.models.messages.MessageCountTokensParams;
import com.anthropic.models.messages.MessageCreateParams;
import com.anthropic.models.messages.Tool;
import com.anthropic.models.messages.ToolResultBlockParam;
import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testfixtures.TicketingCatalog;
import java.io.IOException;
import java.net.Proxy;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnthropicRecipeTest {
  private static final String MODEL = "claude-opus-5-5";
  private static final String QUESTION = "Look up the details of order 12345 for Zoë";
  private static final String BETA = "mid-conversation-tool-changes-2026-07-01";
  private static final List<Tool> TOOLS =
      TicketingCatalog.tools().stream()
          .map(
              tool ->
                  Tool.builder()
                      .name(tool.name())
                      .description(tool.description())
                      .inputSchema(
                          ObjectMappers.jsonMapper()
                              .convertValue(parse(tool.inputSchema()), Tool.InputSchema.class))
                      .build())
          .toList();

  @TempDir static Path folder;
  private static Recipe recipe;

  @AutoClose private final ProviderServer server = new ProviderServer();
  @AutoClose private AnthropicClient client;

  AnthropicRecipeTest() throws IOException {}

  @BeforeAll
  static void compile() throws Exception {
    recipe = recipe(identity());
  }

  @Test
  void aToolLoopKeepsItsPrefixAndGetsItsTools() throws Exception {
    connect(recipe);
    runLoop(false, client.messages()::create);
  }

  @Test
  void soDoesAStreamedOne() throws Exception {
    connect(recipe);
    runLoop(
        true,
        params -> {
          MessageAccumulator message = MessageAccumulator.create();
          try (var events = client.messages().createStreaming(params)) {
            events.stream().forEach(message::accumulate);
          }
          return message.message();
        });
  }

  @Test
  void soDoesAnAsynchronousOne() throws Exception {
    connect(
        recipe(code -> code.replace("syncOnly", "asyncOnly").replace("execute(", "executeAsync(")));
    runLoop(false, params -> client.async().messages().create(params).join());
  }

  @Test
  void tokenCountsAreFilteredAndOtherCallsPass() throws Exception {
    connect(recipe);
    var count = MessageCountTokensParams.builder().model(MODEL).addUserMessage(QUESTION);
    TOOLS.forEach(count::addTool);
    server.reply("{'input_tokens':7}");
    server.reply("{'id':'b'}");

    assertThat(client.messages().countTokens(count.build()).inputTokens()).isEqualTo(7);
    assertThat(client.messages().batches().retrieve("b").id()).isEqualTo("b");

    assertThat(inView(0)).contains("get_order_details").hasSizeLessThan(10);
    assertThat(server.received.get(1).headers().get("anthropic-beta")).isNull();
  }

  private static Recipe recipe(UnaryOperator<String> change) throws Exception {
    return new Recipe(folder, "Interceptor interceptor", "interceptor", change);
  }

  private void connect(Recipe from) throws Exception {
    client =
        AnthropicOkHttpClient.builder()
            .baseUrl(server.url())
            .apiKey("test")
            .proxy(Proxy.NO_PROXY)
            .maxRetries(0)
            .addInterceptor((Interceptor) from.make(ToolSelectors.builder().topK(3).build()))
            .build();
  }

  private void runLoop(boolean streams, Function<MessageCreateParams, Message> send) {
    var params =
        MessageCreateParams.builder()
            .model(MODEL)
            .maxTokens(99)
            .putAdditionalHeader("anthropic-beta", "own");
    TOOLS.forEach(params::addTool);
    List<String> questions = List.of(QUESTION, "Now draw the contest winners");
    List<String> needed = List.of("get_order_details", "draw_contest_winners");
    for (int turn = 0; turn < 2; turn++) {
      queue(
          streams,
          "{'type':'tool_use','id':'c" + turn + "','name':'" + needed.get(turn) + "','input':{}}");
      queue(streams, "{'type':'text','text':'Done.'}");
      Message call = send.apply(params.addUserMessage(questions.get(turn)).build());
      var result =
          ToolResultBlockParam.builder()
              .toolUseId(call.content().get(1).asToolUse().id())
              .content("ok");
      params
          .addMessage(call)
          .addUserMessageOfContentBlockParams(
              List.of(ContentBlockParam.ofToolResult(result.build())));
      params.addMessage(send.apply(params.build()));
    }

    server.assertEachExtendsTheLast("tools", "messages");
    assertThat(inView(0)).contains(needed.get(0)).doesNotContain(needed.get(1)).hasSizeLessThan(10);
    assertThat(inView(2)).containsAll(needed).hasSizeLessThan(20);
    assertThat(server.received)
        .hasSize(4)
        .allSatisfy(
            request -> {
              assertThat(request.text()).contains(QUESTION);
              assertThat(request.body().path("stream").asBoolean()).isEqualTo(streams);
              assertThat(String.join(",", request.headers().get("anthropic-beta")).split(","))
                  .containsExactly("own", BETA);
            });
  }

  private void queue(boolean streams, String block) {
    String thinking = "{'type':'thinking','thinking':'t','signature':'s'}";
    String message =
        "{'id':'m','type':'message','role':'assistant','model':'"
            + MODEL
            + "','usage':{'input_tokens':1,'output_tokens':1},'content':[%s]}";
    if (!streams) {
      server.reply(message.formatted(thinking + "," + block));
      return;
    }
    server.stream(
        event("message_start", ",'message':" + message.formatted(""))
            + event("content_block_start", ",'index':0,'content_block':" + thinking)
            + event("content_block_stop", ",'index':0")
            + event("content_block_start", ",'index':1,'content_block':" + block)
            + event("content_block_stop", ",'index':1")
            + event("message_stop", ""));
  }

  private static String event(String type, String members) {
    return "event: " + type + "\ndata: {'type':'" + type + "'" + members + "}\n\n";
  }

  private Set<String> inView(int request) {
    JsonNode body = server.received.get(request).body();
    Set<String> names = new HashSet<>();
    items(body.get("tools")).stream()
        .filter(tool -> !tool.path("defer_loading").asBoolean())
        .forEach(tool -> names.add(tool.get("name").asText()));
    for (JsonNode message : body.get("messages")) {
      for (JsonNode block : message.get("content")) {
        switch (block.get("type").asText()) {
          case "tool_addition" -> names.add(block.at("/tool/name").asText());
          case "tool_removal" -> names.remove(block.at("/tool/name").asText());
          default -> {}
        }
      }
    }
    return names;
  }
}
