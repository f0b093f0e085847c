package dev.toolselect.springai;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.metadata.ToolMetadata;

/** A tool whose results are also given to a listener. */
record ReportingToolCallback(ToolCallback tool, Consumer<String> results) implements ToolCallback {
  @Override
  public ToolDefinition getToolDefinition() {
    return tool.getToolDefinition();
  }

  @Override
  public ToolMetadata getToolMetadata() {
    return tool.getToolMetadata();
  }

  @Override
  public String call(String input) {
    return reported(tool.call(input));
  }

  @Override
  public String call(String input, @Nullable ToolContext context) {
    return reported(tool.call(input, context));
  }

  private String reported(String result) {
    results.accept(String.valueOf(result));
    return result;
  }
}
