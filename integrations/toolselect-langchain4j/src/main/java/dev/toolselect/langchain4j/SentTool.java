package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.core.request.ToolNames;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Runs a tool under its original name, and adds the given attributes to its results. */
final class SentTool implements ToolExecutor {

  private final ProvidedTool tool;
  private final Map<String, Object> mark;

  private SentTool(ProvidedTool tool, Map<String, Object> mark) {
    this.tool = tool;
    this.mark = mark;
  }

  /**
   * Returns the tool itself, or a copy if model providers would reject its name or there are
   * attributes.
   */
  static ProvidedTool of(ProvidedTool tool, Map<String, Object> mark) {
    String legal = ToolNames.legal(tool.name());
    return legal.equals(tool.name()) && mark.isEmpty()
        ? tool
        : new ProvidedTool(
            legal.equals(tool.name())
                ? tool.specification()
                : tool.specification().toBuilder().name(legal).build(),
            new SentTool(tool, mark),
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
    return marked(tool.executor().executeWithContext(original(call), context));
  }

  @Override
  public CompletableFuture<ToolExecutionResult> executeAsync(
      ToolExecutionRequest call, InvocationContext context) {
    return tool.executor().executeAsync(original(call), context).thenApply(this::marked);
  }

  private ToolExecutionRequest original(ToolExecutionRequest call) {
    return call.toBuilder().name(tool.name()).build();
  }

  private ToolExecutionResult marked(ToolExecutionResult result) {
    if (mark.isEmpty()) {
      return result;
    }
    Map<String, Object> attributes = new HashMap<>(result.attributes());
    attributes.putAll(mark);
    return ToolExecutionResult.builder()
        .isError(result.isError())
        .result(result.result())
        .resultContents(result.resultContents())
        .attributes(attributes)
        .build();
  }
}
