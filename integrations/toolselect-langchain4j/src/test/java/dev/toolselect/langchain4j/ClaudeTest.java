package dev.toolselect.langchain4j;

import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ChatMessageDeserializer;
import dev.langchain4j.data.message.ChatMessageSerializer;
import dev.langchain4j.http.client.jdk.JdkHttpClient;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.anthropic.AnthropicChatModel;
import dev.langchain4j.model.anthropic.AnthropicStreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.Result;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.ToolErrorHandlerResult;
import dev.langchain4j.store.memory.chat.InMemoryChatMemoryStore;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.RequestFilter;
import dev.toolselect.testservers.ScriptedClaude;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The provider with no settings, and a model that rejects any change of its tools or of its own
 * calls.
 */
class ClaudeTest {

  private static final List<String> LIST = List.of("search_tools", "call_tool", "refund");

  interface Assistant {
    Result<String> chat(String message);

    TokenStream stream(String message);
  }

  static class Shop {
    @Tool("Refund an order")
    String refund() {
      return "Refunded";
    }

    @Tool("Send an email")
    String email() {
      throw new IllegalStateException("the mail server is down");
    }

    @Tool(value = "Show the weather", returnBehavior = ReturnBehavior.IMMEDIATE)
    String weather() {
      return "Rain";
    }

    @Tool("List concerts")
    String concerts() {
      return "Jazz";
    }
  }

  @AutoClose private final ScriptedClaude claude = ScriptedClaude.start();
  private final List<String> audit = new CopyOnWriteArrayList<>();
  private final ToolSelector selector = ToolSelectors.builder().topK(1).build();

  /** Keeps messages as text, as a database would. */
  private final ChatMemory memory =
      MessageWindowChatMemory.builder()
          .maxMessages(6)
          .chatMemoryStore(
              new InMemoryChatMemoryStore() {
                @Override
                public List<ChatMessage> getMessages(Object id) {
                  return ChatMessageDeserializer.messagesFromJson(
                      ChatMessageSerializer.messagesToJson(super.getMessages(id)));
                }
              })
          .build();

  private AnthropicChatModel.AnthropicChatModelBuilder model() {
    return AnthropicChatModel.builder()
        .baseUrl(claude.baseUrl() + "/v1/")
        .apiKey("test")
        .modelName("claude-opus-5-5")
        .returnThinking(true)
        .maxRetries(0);
  }

  private AnthropicStreamingChatModel.AnthropicStreamingChatModelBuilder streaming() {
    return AnthropicStreamingChatModel.builder()
        .baseUrl(claude.baseUrl() + "/v1/")
        .apiKey("test")
        .modelName("claude-opus-5-5")
        .returnThinking(true);
  }

  private SelectingToolProvider provider() {
    return SelectingToolProvider.builder(selector).tools(new Shop()).build();
  }

  /** Each service stands for another instance, with a provider of its own. */
  private Assistant service() {
    SelectingToolProvider provider = provider();
    return provider
        .addTo(
            provider.addTo(AiServices.builder(Assistant.class), model().build()),
            streaming().build())
        .chatMemory(memory)
        .beforeToolExecution(before -> audit.add(before.request().name()))
        .toolExecutionErrorHandler(
            (error, context) ->
                ToolErrorHandlerResult.text(context.toolExecutionRequest().name() + " failed"))
        .build();
  }

  private static void ask(Assistant assistant, boolean streams, String message) throws Exception {
    if (streams) {
      CompletableFuture<Object> done = new CompletableFuture<>();
      assistant.stream(message)
          .onCompleteResponse(done::complete)
          .onError(done::completeExceptionally)
          .start();
      done.get(1, TimeUnit.MINUTES);
    } else {
      assistant.chat(message);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallThroughCallToolIsTheRealToolsCallAndTheListOutlastsASlidingMemory(boolean streams)
      throws Exception {
    claude
        .thenCall("search_tools", "{'query':'email'}")
        .thenCall("call_tool", "{'name':'email','arguments':'{ }'}")
        .thenSay("Sorry.");
    ask(service(), streams, "refund my order");
    for (int turn = 0; turn < 4; turn++) {
      claude.thenSay("Fine.");
      ask(service(), streams, "list the concerts for me");
    }

    assertThat(audit).containsExactly("search_tools", "email");
    assertThat(claude.bodies().get(2).toString()).contains("email failed", "signature2");
    assertThat(claude.bodies().get(6).toString()).doesNotContain("refund my order");
    assertThat(claude.toolsSent()).hasSize(7).containsOnly(LIST);
  }

  @Test
  void itsResultCanEndTheLoop() {
    claude.thenCall("call_tool", "{'name':'weather','arguments':''}");

    assertThat(service().chat("refund my order").toolExecutions().get(0).result())
        .isEqualTo("Rain");
    assertThat(claude.toolsSent()).containsExactly(LIST);
  }

  @Test
  void asAPlainToolProviderItKeepsImmediateToolsInTheListAndTheListInTheResults() {
    for (String message :
        List.of(
            "refund my order",
            "list the concerts for me",
            "list them once more",
            "send an email now")) {
      claude.thenCall("refund", "{}").thenSay("Fine.");
      AiServices.builder(Assistant.class)
          .chatModel(model().build())
          .chatMemory(memory)
          .toolProvider(provider())
          .build()
          .chat(message);
    }

    assertThat(claude.toolsSent())
        .hasSize(8)
        .allSatisfy(
            sent ->
                assertThat(sent).containsOnly("search_tools", "call_tool", "refund", "weather"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFilteringClientAppends(boolean streams) throws Exception {
    RequestFilter filter = RequestFilter.builder(selector).mode(RequestFilter.Mode.APPEND).build();
    Assistant assistant =
        AiServices.builder(Assistant.class)
            .chatModel(
                model()
                    .beta("own")
                    .httpClientBuilder(
                        FilteringHttpClientBuilder.of(filter, JdkHttpClient.builder()))
                    .build())
            .streamingChatModel(
                streaming()
                    .beta("own")
                    .httpClientBuilder(
                        FilteringHttpClientBuilder.of(filter, JdkHttpClient.builder()))
                    .build())
            .tools(new Shop())
            .build();
    claude.thenCall("refund", "{}").thenSay("Fine.");

    ask(assistant, streams, "refund my order");

    assertThat(claude.bodies().get(1).at("/messages/1/content/0/type").asText())
        .isEqualTo("tool_addition");
    assertThat(claude.betas()).containsOnly("own,mid-conversation-tool-changes-2026-07-01");
  }
}
