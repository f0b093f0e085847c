import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import dev.langchain4j.model.output.Response;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.Result;
import dev.langchain4j.service.TokenStream;
import dev.toolselect.api.Selectable;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.core.request.ToolNames;
import dev.toolselect.langchain4j.LangChain4jEmbeddingProvider;
import dev.toolselect.langchain4j.LangChain4jLanguageModel;
import dev.toolselect.langchain4j.SelectingToolProvider;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A user's program, compiled and run on the LangChain4j version that is its argument. */
public class LangChain4jLoop {
  static final List<String> RAN = new ArrayList<>();

  public interface Assistant {
    Result<String> chat(String message);

    TokenStream stream(String message);
  }

  public static class Shop {
    @Tool("Refund an order")
    public String refundOrder() {
      RAN.add("refundOrder");
      return "Done";
    }

    @Selectable(examples = "Do I need an umbrella?")
    @Tool("Forecast the weather")
    public String forecast() {
      RAN.add("forecast");
      return "Rain";
    }

    @Selectable(alwaysSend = true)
    @Tool("Erase an order")
    public String erase() {
      RAN.add("erase");
      return "Gone";
    }

    @Tool(name = "desk.call", value = "Hand over", returnBehavior = ReturnBehavior.IMMEDIATE)
    public String handOver(Ticket ticket) {
      RAN.add("handOver");
      return "Queued";
    }
  }

  public record Ticket(String complaint) {}

  public static void main(String[] args) {
    try {
      run(Integer.parseInt(args[0].split("\\.")[1]));
    } catch (Throwable e) {
      e.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
  }

  static void run(int minor) throws Exception {
    ToolSelector selector = ToolSelectors.builder().topK(1).exclude("erase").build();
    SelectingToolProvider.Builder tools =
        SelectingToolProvider.builder(selector).tools(new Shop()).fixedList(false).searchTools(false);
    try (ScriptedModel model = ScriptedModel.start()) {
      model.thenCall("refundOrder", "{}").thenSay("Refunded.");
      expect("Refunded.", assistant(model, tools).chat("Refund my order").content());
      expect(Set.of("refundOrder"), lastSent(model));
      expectRan("refundOrder");

      model.thenCall("forecast", "{}").thenSay("Yes.");
      CompletableFuture<String> streamed = new CompletableFuture<>();
      assistant(model, tools).stream("Umbrella?")
          .onPartialResponse(part -> {})
          .onCompleteResponse(response -> streamed.complete(response.aiMessage().text()))
          .onError(streamed::completeExceptionally)
          .start();
      expect("Yes.", streamed.get());
      expectRan("forecast");

      // Through another provider, found by its schema, renamed, and with no second model request.
      model.thenCall(ToolNames.legal("desk.call"), "{}");
      ToolSelector all = ToolSelectors.builder().topK(9).pin("desk.call").build();
      SelectingToolProvider inner =
          SelectingToolProvider.builder(all).tools(new Shop()).fixedList(false).searchTools(false).build();
      assistant(model, SelectingToolProvider.builder(selector).toolProvider(inner))
          .chat("complaint");
      expectRan("handOver");

      model.thenCallUnsent("forecast", "{}").thenCallUnsent("erase", "{}").thenSay("Sorry.");
      expect("Sorry.", assistant(model, tools).chat("Refund my order").content());
      expect(minor >= 14, lastSent(model).contains("forecast"));
      expect(false, lastSent(model).contains("erase"));
      expectRan(minor >= 24 ? new String[] {"forecast"} : new String[0]);

      if (minor >= 14) {
        model
            .thenCall("search_tools", "{\"query\": \"weather\"}")
            .thenCall("call_tool", "{\"name\": \"forecast\", \"arguments\": {}}")
            .thenSay("Rain.");
        SelectingToolProvider.builder(selector)
            .tools(new Shop())
            .build()
            .addTo(AiServices.builder(Assistant.class), chatModel(model))
            .build()
            .chat("Refund my order");
        expect(Set.of("search_tools", "call_tool", "refundOrder"), lastSent(model));
        expectRan("forecast");
      } else {
        expect("fixedList needs LangChain4j 1.14 or later", refusal(() -> tools.fixedList(true)));
        expect(
            "searchTools needs LangChain4j 1.14 or later", refusal(() -> tools.searchTools(true)));
      }
      model.thenSay("An example");
      expect("An example", LangChain4jLanguageModel.of(chatModel(model)).answer("Write one"));
    }
    LangChain4jEmbeddingProvider embeddings = LangChain4jEmbeddingProvider.of(new Lengths(), "x");
    expect(2, embeddings.dimensions());
    expect(3f, embeddings.embedQuery("abc")[1]);

    // As a container reads its beans.
    SelectingToolProvider.class.getDeclaredMethods();
    LangChain4jEmbeddingProvider.class.getDeclaredMethods();
  }

  static Assistant assistant(ScriptedModel model, SelectingToolProvider.Builder tools) {
    SelectingToolProvider provider = tools.build();
    return AiServices.builder(Assistant.class)
        .chatModel(chatModel(model))
        .streamingChatModel(
            OpenAiStreamingChatModel.builder().baseUrl(model.baseUrl()).modelName("m").build())
        .chatMemory(MessageWindowChatMemory.withMaxMessages(20))
        .toolProvider(provider)
        .hallucinatedToolNameStrategy(provider::answerMiss)
        .build();
  }

  static OpenAiChatModel chatModel(ScriptedModel model) {
    return OpenAiChatModel.builder().baseUrl(model.baseUrl()).modelName("m").build();
  }

  static class Lengths implements EmbeddingModel {
    @Override
    public Response<List<Embedding>> embedAll(List<TextSegment> texts) {
      return Response.from(
          texts.stream().map(text -> new Embedding(new float[] {1, text.text().length()})).toList());
    }
  }

  static String refusal(Runnable setting) {
    try {
      setting.run();
      return "";
    } catch (IllegalStateException e) {
      return e.getMessage();
    }
  }

  static Set<String> lastSent(ScriptedModel model) {
    return Set.copyOf(model.toolsSent().get(model.toolsSent().size() - 1));
  }

  static void expectRan(String... tools) {
    expect(List.of(tools), RAN);
    RAN.clear();
  }

  static void expect(Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new AssertionError("expected " + expected + ", but got " + actual);
    }
  }
}
