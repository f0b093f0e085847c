package dev.toolselect.examples.springai;

import static org.assertj.core.api.Assertions.assertThat;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.service.AiServices;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.langchain4j.SelectingToolProvider;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.openai.OpenAiTools;
import dev.toolselect.testservers.NodePackages;
import dev.toolselect.testservers.ScriptedModel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** The modules that the example does not use, in a Boot application on Boot's versions. */
class OtherAdaptersTest {
  @AutoClose private final ScriptedModel model = ScriptedModel.start();

  @AutoClose
  private final ConfigurableApplicationContext beans = SpringApplication.run(Beans.class);

  @Test
  void langChain4j() {
    model.thenCall("refund", "{}").thenSay("Done.");
    Assistant assistant =
        AiServices.builder(Assistant.class)
            .chatModel(
                OpenAiChatModel.builder()
                    .baseUrl(model.baseUrl())
                    .apiKey("test")
                    .modelName("any")
                    .build())
            .toolProvider(
                SelectingToolProvider.builder(beans.getBean(ToolSelector.class))
                    .tools(new Shop())
                    .build())
            .build();
    assertThat(assistant.chat("refund me")).isEqualTo("Done.");
    assertThat(model.toolsSent())
        .hasSize(2)
        .containsOnly(List.of("search_tools", "call_tool", "refund"));
  }

  @Test
  void theOpenAiSdkWithMcp() {
    model.thenSay("Done.");
    McpCatalog catalog = beans.getBean(McpCatalog.class);
    ChatCompletionCreateParams params =
        ChatCompletionCreateParams.builder()
            .model("any")
            .tools(OpenAiTools.forChat(catalog.tools()))
            .addUserMessage("the sum of two numbers")
            .build();
    OpenAIClient client =
        OpenAIOkHttpClient.builder().baseUrl(model.baseUrl()).apiKey("test").build();
    client
        .chat()
        .completions()
        .create(OpenAiTools.filter(beans.getBean(ToolSelector.class), params));
    client.close();
    assertThat(model.toolsSent()).containsExactly(List.of("demo__get-sum"));
    assertThat(catalog.call(ToolCall.of("demo__get-sum", Map.of("a", 19, "b", 23))).content())
        .asString()
        .contains("42");
  }

  interface Assistant {
    String chat(String message);
  }

  static class Shop {
    @Tool("Refund an order")
    String refund() {
      return "Refunded";
    }

    @Tool("List coming shows")
    String events() {
      return "None";
    }
  }

  static class Beans {
    @Bean
    ToolSelector selector() {
      return ToolSelectors.builder().topK(1).build();
    }

    @Bean
    @Lazy
    McpCatalog catalog() {
      Path script =
          NodePackages.folder()
              .resolve("node_modules/@modelcontextprotocol/server-everything/dist/index.js");
      return McpCatalog.builder()
          .server("demo", ServerConfig.stdio("node", List.of(script.toString())).build())
          .build();
    }
  }
}
