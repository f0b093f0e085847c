package dev.toolselect.springai;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.metadata.ToolMetadata;

/**
 * A tool that runs only if nothing speaks against it.
 *
 * @param refusal gives what the model is told in place of a result, if the tool must not run
 */
record GuardedToolCallback(ToolCallback tool, Supplier<Optional<String>> refusal)
    implements ToolCallback {

  @Override
  public ToolDefinition getToolDefinition() {
    return tool.getToolDefinition();
  }

  /** A refusal goes to the model, even where the tool's result would go straight to the user. */
  @Override
  public ToolMetadata getToolMetadata() {
    ToolMetadata own = tool.getToolMetadata();
    return own.returnDirect() && refusal.get().isPresent() ? ToolMetadata.builder().build() : own;
  }

  @Override
  public String call(String input) {
    return refusal.get().orElseGet(() -> tool.call(input));
  }

  @Override
  public String call(String input, @Nullable ToolContext context) {
    return refusal.get().orElseGet(() -> tool.call(input, context));
  }
}
