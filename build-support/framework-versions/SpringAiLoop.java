import dev.toolselect.api.Selectable;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.springai.SpringAiEmbeddingProvider;
import dev.toolselect.springai.SpringAiLanguageModel;
import dev.toolselect.springai.ToolSelectionAdvisor;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.List;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.annotation.Tool;

/** A user's program, compiled and run on the Spring AI version that is its argument. */
public class SpringAiLoop {
  static final List<String> RAN = new ArrayList<>();

  public static class Shop {
    @Tool(description = "Refund an order")
    public String refundOrder() {
      RAN.add("refundOrder");
      return "Done";
    }

    @Selectable(examples = "Do I need an umbrella?")
    @Tool(description = "Forecast the weather")
    public String forecast() {
      RAN.add("forecast");
      return "Rain";
    }

    @Selectable(alwaysSend = true)
    @Tool(description = "Erase an order")
    public String erase() {
      RAN.add("erase");
      return "Gone";
    }
  }

  public static void main(String[] args) throws Exception {
    boolean old = args[0].startsWith("1.");
    ToolSelector selector = ToolSelectors.builder().topK(1).exclude("erase").build();
    try (ScriptedModel model = ScriptedModel.start()) {
      OpenAiChatModel chatModel = chatModel(model.baseUrl(), old);
      for (boolean stream : List.of(false, true)) {
        ChatClient chat =
            client(chatModel, ToolSelectionAdvisor.builder(selector).fixedList(false).searchTools(false).build());
        model.thenCall("refundOrder", "{}").thenSay("Refunded.");
        expect("Refunded.", ask(chat, "Refund my order", stream));
        expect(List.of("refundOrder"), lastSent(model));
        model.thenSay("Fine.");
        ask(chat, "yes", stream);
        expect(List.of("refundOrder"), lastSent(model));
        expectRan("refundOrder");

        model
            .thenCall("search_tools", "{\"query\": \"umbrella\"}")
            .thenCall("call_tool", "{\"name\": \"forecast\", \"arguments\": {}}")
            .thenCall("call_tool", "{\"name\": \"erase\", \"arguments\": {}}")
            .thenSay("Rain.");
        ToolSelectionAdvisor fixed = ToolSelectionAdvisor.of(selector);
        expect("Rain.", ask(client(chatModel, fixed), "Refund my order", stream));
        expect(List.of("search_tools", "call_tool", "refundOrder"), lastSent(model));
        expectRan("forecast");

        model.thenSay("Yes.");
        ask(client(chatModel, ToolSelectionAdvisor.of(selector)), "Umbrella?", stream);
        expect(List.of("search_tools", "call_tool", "forecast"), lastSent(model));
      }
      model.thenSay("An example");
      expect("An example", SpringAiLanguageModel.of(chatModel).answer("Write one"));
    }
    expect(2, SpringAiEmbeddingProvider.of(new Lengths(), "lengths").dimensions());

    String refusal = "";
    try {
      ToolSelectionAdvisor.builder(selector).searchTools(true);
    } catch (IllegalStateException e) {
      refusal = e.getMessage();
    }
    expect(old, refusal.contains("Spring AI 2.0"));
    ToolSelectionAdvisor.class.getDeclaredMethods(); // As Spring reads a bean.
    System.exit(0);
  }

  static ChatClient client(OpenAiChatModel model, ToolSelectionAdvisor advisor) {
    ChatMemory memory = MessageWindowChatMemory.builder().build();
    return ChatClient.builder(model)
        .defaultTools(new Shop())
        .defaultAdvisors(MessageChatMemoryAdvisor.builder(memory).build(), advisor)
        .build();
  }

  static String ask(ChatClient chat, String text, boolean stream) {
    var request = chat.prompt(text).advisors(a -> a.param(ChatMemory.CONVERSATION_ID, "one"));
    return stream
        ? String.join("", request.stream().content().toIterable())
        : request.call().content();
  }

  /** The two versions take the server's address in different builders. */
  static OpenAiChatModel chatModel(String url, boolean old) throws Exception {
    Object options = with(OpenAiChatOptions.builder(), "model", "gpt-4o-mini");
    Object builder = OpenAiChatModel.builder();
    if (old) {
      Object api =
          Class.forName("org.springframework.ai.openai.api.OpenAiApi")
              .getMethod("builder")
              .invoke(null);
      with(with(api, "baseUrl", url.replace("/v1", "")), "apiKey", "test");
      with(with(builder, "openAiApi", with(api, "build")), "defaultOptions", with(options, "build"));
    } else {
      with(with(options, "baseUrl", url), "apiKey", "test");
      with(builder, "options", with(options, "build"));
    }
    return (OpenAiChatModel) with(builder, "build");
  }

  static Object with(Object builder, String name, Object... values) throws Exception {
    for (var method : builder.getClass().getMethods()) {
      if (method.getName().equals(name)
          && method.getParameterCount() == values.length
          && (values.length == 0 || method.getParameterTypes()[0].isInstance(values[0]))) {
        method.setAccessible(true);
        return method.invoke(builder, values);
      }
    }
    throw new NoSuchMethodException(name);
  }

  static class Lengths implements EmbeddingModel {
    @Override
    public EmbeddingResponse call(EmbeddingRequest request) {
      List<Embedding> vectors = new ArrayList<>();
      for (String text : request.getInstructions()) {
        vectors.add(new Embedding(new float[] {1, text.length()}, vectors.size()));
      }
      return new EmbeddingResponse(vectors);
    }

    @Override
    public float[] embed(Document document) {
      return embed(document.getText());
    }
  }

  static List<String> lastSent(ScriptedModel model) {
    return model.toolsSent().get(model.toolsSent().size() - 1);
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
