package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.AiServiceTool;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.core.request.ToolNames;
import java.util.concurrent.CompletableFuture;

/** Runs a tool that the model knows by another name, under its own. */
final class RenamedTool implements ToolExecutor {
  private final AiServiceTool tool;

  private RenamedTool(AiServiceTool tool) {
    this.tool = tool;
  }

  /** Returns the tool itself, or a copy if model providers would reject its name. */
  static AiServiceTool ifIllegal(AiServiceTool tool) {
    String legal = ToolNames.legal(tool.name());
    return legal.equals(tool.name())
        ? tool
        : tool.toBuilder()
            .toolSpecification(tool.toolSpecification().toBuilder().name(legal).build())
            .toolExecutor(new RenamedTool(tool))
            .build();
  }

  @Override
  public String execute(ToolExecutionRequest call, Object memoryId) {
    return tool.toolExecutor().execute(original(call), memoryId);
  }

  @Override
  public ToolExecutionResult executeWithContext(
      ToolExecutionRequest call, InvocationContext context) {
    return tool.toolExecutor().executeWithContext(original(call), context);
  }

  @Override
  public CompletableFuture<ToolExecutionResult> executeAsync(
      ToolExecutionRequest call, InvocationContext context) {
    return tool.toolExecutor().executeAsync(original(call), context);
  }

  private ToolExecutionRequest original(ToolExecutionRequest call) {
    return call.toBuilder().name(tool.name()).build();
  }
}
