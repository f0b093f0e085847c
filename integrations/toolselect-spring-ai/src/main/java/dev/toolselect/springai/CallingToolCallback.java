package dev.toolselect.springai;

import dev.toolselect.core.adapter.SteadyList;
import dev.toolselect.springai.AnsweringToolCallback.Definition;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;

/** {@code call_tool}, which hands its context on to the tool that it runs. */
record CallingToolCallback(AdvisorLoop loop) implements ToolCallback {
  private static final Definition DEFINITION = Definition.of(SteadyList.CALL);

  @Override
  public ToolDefinition getToolDefinition() {
    return DEFINITION;
  }

  @Override
  public String call(String input) {
    return loop.call(input, ToolCallback::call);
  }

  @Override
  public String call(String input, @Nullable ToolContext context) {
    return loop.call(input, (tool, arguments) -> tool.call(arguments, context));
  }
}
