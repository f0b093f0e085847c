package dev.toolselect.springai;

import com.fasterxml.jackson.databind.JsonNode;
import dev.toolselect.api.Selection;
import dev.toolselect.api.ToolSelector;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testservers.ScriptedModel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClient.ChatClientRequestSpec;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.openai.OpenAiChatModel;
import org.springframework.ai.openai.OpenAiChatOptions;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.metadata.ToolMetadata;

/** A scripted model, a few tools, and a record of what was selected and run. */
final class Desk implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  final ScriptedModel model = ScriptedModel.start();
  final List<String> runs = new CopyOnWriteArrayList<>();
  final List<Selection<?>> selections = new CopyOnWriteArrayList<>();
  final List<ToolCallback> tools =
      List.of(
          tool("list_events", "List coming concerts."),
          tool("get_weather", "Get the weather forecast."),
          tool("process_refund", "Refund an order."),
          tool("send_email", "Send an email."));

  enum Mode {
    CALL,
    STREAM;

    String ask(ChatClientRequestSpec request) {
      return this == CALL
          ? request.call().content()
          : String.join("", request.stream().content().collectList().block(PATIENCE));
    }
  }

  /** Ranks by keywords, and takes the best tool. */
  ToolSelectors.Builder selector() {
    return ToolSelectors.builder().topK(1).listener(selections::add);
  }

  OpenAiChatOptions.Builder options() {
    return OpenAiChatOptions.builder()
        .baseUrl(model.baseUrl())
        .apiKey("test")
        .model("scripted")
        .maxRetries(0);
  }

  OpenAiChatModel chatModel(OpenAiChatOptions.Builder options) {
    return OpenAiChatModel.builder().options(options.build()).build();
  }

  ChatClient.Builder client() {
    return ChatClient.builder(chatModel(options())).defaultTools(tools);
  }

  /** Returns the results of tools in the latest request. */
  List<String> results() {
    List<JsonNode> bodies = model.bodies();
    return bodies
        .get(bodies.size() - 1)
        .path("messages")
        .valueStream()
        .filter(message -> message.path("role").asText().equals("tool"))
        .map(message -> message.path("content").asText())
        .toList();
  }

  /** Returns each miss that the listener got. */
  List<String> missed() {
    return selections.stream().flatMap(selection -> selection.missed().stream()).toList();
  }

  ToolCallback tool(String name, String description) {
    return tool(name, description, "done", false);
  }

  ToolCallback tool(String name, String description, String result, boolean returnDirect) {
    return new ToolCallback() {
      @Override
      public ToolMetadata getToolMetadata() {
        return ToolMetadata.builder().returnDirect(returnDirect).build();
      }

      @Override
      public ToolDefinition getToolDefinition() {
        return ToolDefinition.builder()
            .name(name)
            .description(description)
            .inputSchema("{\"type\":\"object\",\"properties\":{}}")
            .build();
      }

      @Override
      public String call(String input) {
        return call(input, null);
      }

      @Override
      public String call(String input, ToolContext context) {
        Object user = context == null ? null : context.getContext().get("user");
        runs.add(user == null ? name : name + " for " + user);
        return result;
      }
    };
  }

  @Override
  public void close() {
    model.close();
  }

  /** Starts an advisor that selects anew at each step, and sends nothing else. */
  static ToolSelectionAdvisor.Builder eachStep(ToolSelector selector) {
    return ToolSelectionAdvisor.builder(selector).fixedList(false).searchTools(false);
  }
}
