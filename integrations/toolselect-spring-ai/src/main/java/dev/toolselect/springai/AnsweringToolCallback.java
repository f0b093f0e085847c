package dev.toolselect.springai;

import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;

/**
 * A tool that the advisor answers itself.
 *
 * @param definition asked each time, since a spare tool changes its name
 * @param answer takes the call's arguments and context
 */
record AnsweringToolCallback(
    Supplier<ToolDefinition> definition, BiFunction<String, @Nullable ToolContext, String> answer)
    implements ToolCallback {

  /** Spring AI's own definition refuses a blank name, which a model may call. */
  record Definition(String name, String description, String inputSchema) implements ToolDefinition {
    static Definition of(dev.toolselect.api.ToolDefinition tool) {
      return new Definition(tool.name(), tool.description(), tool.inputSchema());
    }
  }

  @Override
  public ToolDefinition getToolDefinition() {
    return definition.get();
  }

  @Override
  public String call(String input) {
    return call(input, null);
  }

  @Override
  public String call(String input, @Nullable ToolContext context) {
    return answer.apply(input, context);
  }
}
