package dev.toolselect.openai;

import com.fasterxml.jackson.databind.JsonNode;
import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.core.ObjectMappers;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.OnNoMatch;
import dev.toolselect.core.ToolSelectors;
import dev.toolselect.testservers.ScriptedModel;
import java.util.ArrayList;
import java.util.List;

/** Tools that share no words, so that keywords pick exactly one. */
final class Shop {
  static final List<ToolDefinition> TOOLS =
      List.of(
          tool("weather", "Forecast rain."),
          tool("refund", "Return money."),
          tool("parking", "Find a garage."),
          tool("hotel", "Book a room."));

  private Shop() {}

  static ToolDefinition tool(String name, String description) {
    return ToolDefinition.builder(name).description(description).build();
  }

  /** Returns the tools after so many others. */
  static List<ToolDefinition> after(int others) {
    List<ToolDefinition> tools = new ArrayList<>();
    for (int i = 0; i < others; i++) {
      tools.add(tool("a" + i, "Filler."));
    }
    tools.addAll(TOOLS);
    return tools;
  }

  static ToolSelectors.Builder bestOne() {
    return ToolSelectors.builder().topK(1).onNoMatch(OnNoMatch.NO_TOOLS);
  }

  static OpenAIClient client(ScriptedModel model) {
    return OpenAIOkHttpClient.builder().baseUrl(model.baseUrl()).apiKey("test").build();
  }

  static JsonNode tree(Object sdkValue) {
    return ObjectMappers.jsonMapper().valueToTree(sdkValue);
  }
}
