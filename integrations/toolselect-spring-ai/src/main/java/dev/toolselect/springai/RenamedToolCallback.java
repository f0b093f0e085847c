package dev.toolselect.springai;

import dev.toolselect.core.request.ToolNames;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.metadata.ToolMetadata;

/** A tool under a name that providers accept. The tool loop finds it by that name. */
record RenamedToolCallback(ToolCallback tool, ToolDefinition renamed) implements ToolCallback {

  /** Returns the tool itself if its name is legal. */
  static ToolCallback of(ToolCallback tool) {
    ToolDefinition own = tool.getToolDefinition();
    String name = ToolNames.legal(own.name());
    if (name.equals(own.name())) {
      return tool;
    }
    return new RenamedToolCallback(
        tool,
        ToolDefinition.builder()
            .name(name)
            .description(own.description())
            .inputSchema(own.inputSchema())
            .build());
  }

  @Override
  public ToolDefinition getToolDefinition() {
    return renamed;
  }

  @Override
  public ToolMetadata getToolMetadata() {
    return tool.getToolMetadata();
  }

  @Override
  public String call(String input) {
    return tool.call(input);
  }

  @Override
  public String call(String input, @Nullable ToolContext context) {
    return tool.call(input, context);
  }
}
