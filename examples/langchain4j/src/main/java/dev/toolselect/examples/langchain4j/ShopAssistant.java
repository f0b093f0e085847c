package dev.toolselect.examples.langchain4j;

import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.ChatModel;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.service.AiServices;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.langchain4j.SelectingToolProvider;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;

/** Two turns with an assistant that has eight tools, and is sent the few that it needs. */
public final class ShopAssistant {
  private ShopAssistant() {}

  interface Assistant {
    String chat(String message);
  }

  /** Reads {@code OPENAI_API_KEY} and, if it is set, {@code OPENAI_BASE_URL}. */
  public static void main(String[] args) {
    run(System.getenv(), System.out);
  }

  static void run(Map<String, String> environment, PrintStream out) {
    String key = environment.getOrDefault("OPENAI_API_KEY", "");
    if (key.isBlank()) {
      out.println("Set OPENAI_API_KEY to run this example.");
      return;
    }
    ChatModel model =
        OpenAiChatModel.builder()
            .apiKey(key)
            .baseUrl(environment.get("OPENAI_BASE_URL"))
            .modelName("gpt-4o-mini")
            .build();

    try (OnnxEmbeddingProvider embeddings = OnnxEmbeddingProvider.bundled()) {
      ToolSelector selector =
          ToolSelectors.forAgents()
              .embeddingProvider(embeddings)
              .topK(3)
              .listener(selection -> out.println("Tools: " + selection.tools()))
              .build();
      SelectingToolProvider tools =
          SelectingToolProvider.builder(selector).tools(new Shop()).build();
      Assistant assistant =
          tools
              .addTo(AiServices.builder(Assistant.class), model)
              .chatMemory(MessageWindowChatMemory.withMaxMessages(20))
              .build();

      for (String message : List.of("Can I get my money back for order 48213?", "Yes, please")) {
        out.println("User: " + message);
        out.println("Assistant: " + assistant.chat(message));
      }
    }
  }
}
