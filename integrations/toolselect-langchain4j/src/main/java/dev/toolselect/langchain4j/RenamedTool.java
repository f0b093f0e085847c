package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.core.request.ToolNames;
import java.util.concurrent.CompletableFuture;

/** Runs a tool that the model knows by another name, under its own. */
final class RenamedTool implements ToolExecutor {
  private final ProvidedTool tool;

  private RenamedTool(ProvidedTool tool) {
    this.tool = tool;
  }

  /** Returns the tool itself, or a copy if model providers would reject its name. */
  static ProvidedTool ifIllegal(ProvidedTool tool) {
    String legal = ToolNames.legal(tool.name());
    return legal.equals(tool.name())
        ? tool
        : new ProvidedTool(
            tool.specification().toBuilder().name(legal).build(),
            new RenamedTool(tool),
            tool.returnBehavior(),
            tool.declaration(),
            null);
  }

  @Override
  public String execute(ToolExecutionRequest call, Object memoryId) {
    return tool.executor().execute(original(call), memoryId);
  }

  @Override
  public ToolExecutionResult executeWithContext(
      ToolExecutionRequest call, InvocationContext context) {
    return tool.executor().executeWithContext(original(call), context);
  }

  @Override
  public CompletableFuture<ToolExecutionResult> executeAsync(
      ToolExecutionRequest call, InvocationContext context) {
    return tool.executor().executeAsync(original(call), context);
  }

  private ToolExecutionRequest original(ToolExecutionRequest call) {
    return call.toBuilder().name(tool.name()).build();
  }
}
