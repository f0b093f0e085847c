package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.core.adapter.SteadyList;
import java.util.concurrent.CompletableFuture;

/**
 * {@code call_tool} as a LangChain4j tool. It runs the real one in the way that it is run itself.
 */
final class CallTool implements ToolExecutor {
  private static final ToolSpecification SPECIFICATION =
      SpecificationConverter.from(SteadyList.CALL);

  private final ToolLoop loop;

  private CallTool(ToolLoop loop) {
    this.loop = loop;
  }

  static ProvidedTool of(ToolLoop loop) {
    return ProvidedTool.of(SPECIFICATION, new CallTool(loop), ReturnBehavior.TO_LLM);
  }

  @Override
  public String execute(ToolExecutionRequest call, Object memoryId) {
    return loop.call(call, (tool, checked) -> tool.execute(checked, memoryId), refusal -> refusal);
  }

  @Override
  public ToolExecutionResult executeWithContext(
      ToolExecutionRequest call, InvocationContext context) {
    return loop.call(
        call, (tool, checked) -> tool.executeWithContext(checked, context), CallTool::error);
  }

  @Override
  public CompletableFuture<ToolExecutionResult> executeAsync(
      ToolExecutionRequest call, InvocationContext context) {
    return loop.call(
        call,
        (tool, checked) -> tool.executeAsync(checked, context),
        refusal -> CompletableFuture.completedFuture(error(refusal)));
  }

  private static ToolExecutionResult error(String refusal) {
    return ToolExecutionResult.builder().resultText(refusal).isError(true).build();
  }
}
