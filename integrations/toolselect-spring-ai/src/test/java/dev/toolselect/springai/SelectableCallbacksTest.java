package dev.toolselect.springai;

import static org.assertj.core.api.Assertions.assertThat;

import dev.toolselect.api.Selectable;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testservers.NodePackages;
import dev.toolselect.testservers.ScriptedModel;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.McpJsonDefaults;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.mcp.SyncMcpToolCallbackProvider;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.support.ToolCallbacks;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.aop.framework.ProxyFactory;

class SelectableCallbacksTest {
  private final ToolSelector selector = ToolSelectors.builder().topK(1).exclude("erase").build();

  @Selectable(category = "money", prerequisites = "logIn")
  public static class Till {
    @Selectable(examples = "I want my cash back")
    @Tool(description = "Refund an order")
    public String refund() {
      return "";
    }

    @Selectable(category = "accounts")
    @Tool(description = "Start a session")
    public String logIn() {
      return "";
    }

    @Tool(description = "Print a bill")
    public String bill() {
      return "";
    }
  }

  public static class Office {
    @Selectable(alwaysSend = true)
    @Tool(description = "Tell the time")
    public String clock() {
      return "";
    }

    @Selectable(alwaysSend = true)
    @Tool(description = "Erase everything")
    public String erase() {
      return "";
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void examplesPrerequisitesAndAlwaysSendHoldButNotAgainstAnExclusion(boolean fixed) {
    try (ScriptedModel model = ScriptedModel.start().thenSay("Done.")) {
      var options = OpenAiChatOptions.builder().baseUrl(model.baseUrl()).apiKey("test").build();
      ChatClient.builder(OpenAiChatModel.builder().options(options).build())
          .defaultTools(new Till(), new Office())
          .defaultAdvisors(Desk.eachStep(selector).fixedList(fixed).build())
          .build()
          .prompt("cash back")
          .call()
          .content();

      assertThat(model.toolsSent().get(0))
          .contains("refund", "logIn", "clock")
          .doesNotContain("erase", "bill");
    }
  }

  @Test
  void theCategoryIsDescribesThenTheMethodsThenTheClasssEvenBehindAProxy() {
    ToolSelectionAdvisor advisor =
        Desk.eachStep(selector)
            .describe(
                (tool, definition) -> {
                  if (tool.getToolDefinition().name().equals("bill")) {
                    definition.category("paper");
                  }
                })
            .build();
    ToolCallback[] tools =
        ToolCallbacks.from(
            new ProxyFactory(new Till()).getProxy(), new ProxyFactory(new Office()).getProxy());

    assertThat(categories(advisor, tools))
        .containsEntry("bill", "paper")
        .containsEntry("logIn", "accounts")
        .containsEntry("refund", "money")
        .containsEntry("clock", "Office");
  }

  @Test
  void anMcpToolsCategoryIsItsServer(@TempDir Path folder) {
    Path server =
        NodePackages.folder()
            .resolve("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");
    var command = ServerParameters.builder("node").args(server.toString(), folder.toString());
    try (McpSyncClient client =
        McpClient.sync(new StdioClientTransport(command.build(), McpJsonDefaults.getMapper()))
            .build()) {
      String name = client.initialize().serverInfo().name();
      ToolCallback[] tools =
          SyncMcpToolCallbackProvider.builder().mcpClients(client).build().getToolCallbacks();

      assertThat(categories(Desk.eachStep(selector).build(), tools).values()).containsOnly(name);
    }
  }

  private static Map<String, String> categories(
      ToolSelectionAdvisor advisor, ToolCallback[] tools) {
    return advisor.definitions(List.of(tools)).stream()
        .collect(Collectors.toMap(ToolDefinition::name, ToolDefinition::category));
  }
}
