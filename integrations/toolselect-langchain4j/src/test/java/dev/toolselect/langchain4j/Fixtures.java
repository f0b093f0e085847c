package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.TokenStream;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolProvider;
import dev.langchain4j.service.tool.ToolProviderResult;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Real AI services on a scripted model, and tools for them. */
final class Fixtures {
  static final AiServiceTool WEATHER = tool("get_weather", "Get the weather forecast for a city");
  static final AiServiceTool REFUND = tool("refund_order", "Refund an order");
  static final AiServiceTool EMAIL = tool("send_email", "Send an email");

  /** Long enough to be ranked without the messages before it. */
  static final String NEW_SUBJECT =
      "get the weather forecast for the city of Paris tomorrow morning, with wind, rain and frost";

  private Fixtures() {}

  interface Assistant {
    String chat(String message);

    TokenStream stream(String message);
  }

  static OpenAiChatModel.OpenAiChatModelBuilder openAi(ScriptedModel model) {
    return OpenAiChatModel.builder().baseUrl(model.baseUrl()).apiKey("any").modelName("scripted");
  }

  static AiServices<Assistant> service(ScriptedModel model) {
    return AiServices.builder(Assistant.class)
        .chatModel(openAi(model).build())
        .streamingChatModel(
            OpenAiStreamingChatModel.builder()
                .baseUrl(model.baseUrl())
                .apiKey("any")
                .modelName("scripted")
                .build())
        .chatMemory(MessageWindowChatMemory.withMaxMessages(50));
  }

  static String ask(Assistant assistant, boolean streaming, String message) {
    if (!streaming) {
      return assistant.chat(message);
    }
    CompletableFuture<String> answer = new CompletableFuture<>();
    assistant.stream(message)
        .onCompleteResponse(response -> answer.complete(response.aiMessage().text()))
        .onError(answer::completeExceptionally)
        .start();
    return answer.orTimeout(60, TimeUnit.SECONDS).join();
  }

  static AiServiceTool tool(String name, String description) {
    return AiServiceTool.builder()
        .toolSpecification(ToolSpecification.builder().name(name).description(description).build())
        .toolExecutor((call, memoryId) -> "ran " + call.name())
        .build();
  }

  /** Returns tools that match no query, followed by the given ones. */
  static List<AiServiceTool> afterFillers(int count, AiServiceTool... tools) {
    List<AiServiceTool> all = new ArrayList<>();
    IntStream.range(0, count).forEach(i -> all.add(tool("filler_" + i, "Unrelated")));
    all.addAll(List.of(tools));
    return all;
  }

  static ToolProvider offering(List<AiServiceTool> tools) {
    return request -> new ToolProviderResult(tools);
  }

  /** Starts a provider that selects anew at each step, and sends nothing else. */
  static SelectingToolProvider.Builder eachStep(ToolSelector selector) {
    return SelectingToolProvider.builder(selector).fixedList(false).searchTools(false);
  }
}
