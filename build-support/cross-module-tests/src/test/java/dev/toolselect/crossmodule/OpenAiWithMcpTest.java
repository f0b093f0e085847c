package dev.toolselect.crossmodule;

import static org.assertj.core.api.Assertions.assertThat;

import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import com.openai.models.chat.completions.ChatCompletionMessage;
import com.openai.models.chat.completions.ChatCompletionToolMessageParam;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.mcp.McpCatalog;
import dev.toolselect.mcp.ServerConfig;
import dev.toolselect.mcp.ToolCall;
import dev.toolselect.onnx.OnnxEmbeddingProvider;
import dev.toolselect.openai.OpenAiTools;
import dev.toolselect.testservers.NodePackages;
import dev.toolselect.testservers.ScriptedModel;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** One application with both SDKs, and so with Jackson 2 and Jackson 3. */
class OpenAiWithMcpTest {
  @Test
  void aModelCallsASelectedToolOfARealServer() throws Exception {
    Path script =
        NodePackages.folder()
            .resolve("node_modules/@modelcontextprotocol/server-everything/dist/index.js");
    ServerConfig server = ServerConfig.stdio("node", List.of(script.toString())).build();
    try (ScriptedModel model = ScriptedModel.start();
        OnnxEmbeddingProvider embeddings = OnnxEmbeddingProvider.bundled();
        McpCatalog catalog = McpCatalog.builder().server("demo", server).build()) {
      model.thenCall("demo__get-sum", "{\"a\": 19, \"b\": 23}").thenSay("It is 42.");
      OpenAIClient client =
          OpenAIOkHttpClient.builder().baseUrl(model.baseUrl()).apiKey("test").build();
      ToolSelector selector = ToolSelectors.builder().embeddingProvider(embeddings).topK(2).build();
      ChatCompletionCreateParams.Builder chat =
          ChatCompletionCreateParams.builder()
              .model("any")
              .tools(OpenAiTools.forChat(catalog.tools()))
              .addUserMessage("Add the numbers 19 and 23");

      ChatCompletionMessage reply =
          client
              .chat()
              .completions()
              .create(OpenAiTools.filter(selector, chat.build()))
              .choices()
              .get(0)
              .message();
      var call = reply.toolCalls().orElseThrow().get(0).asFunction();
      Map<String, Object> arguments =
          McpJsonDefaults.getMapper()
              .readValue(call.function().arguments(), new TypeRef<Map<String, Object>>() {});
      var result =
          (TextContent)
              catalog.call(ToolCall.of(call.function().name(), arguments)).content().get(0);
      chat.addMessage(reply)
          .addMessage(
              ChatCompletionToolMessageParam.builder()
                  .toolCallId(call.id())
                  .content(result.text())
                  .build());
      client.chat().completions().create(OpenAiTools.filter(selector, chat.build()));
      client.close();

      assertThat(result.text()).contains("42");
      assertThat(catalog.tools()).hasSizeGreaterThan(5);
      assertThat(model.toolsSent())
          .hasSize(2)
          .allSatisfy(sent -> assertThat(sent).hasSize(2).contains("demo__get-sum"));
    }
  }
}
