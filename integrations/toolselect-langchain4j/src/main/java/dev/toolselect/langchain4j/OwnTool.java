package dev.toolselect.langchain4j;

import dev.langchain4j.agent.tool.ReturnBehavior;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.invocation.InvocationContext;
import dev.langchain4j.service.tool.ToolExecutionResult;
import dev.langchain4j.service.tool.ToolExecutor;
import dev.toolselect.api.ToolDefinition;
import dev.toolselect.core.delivery.MetaTools;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Executes {@code search_tools} and {@code call_tool}. The latter runs the real tool through the
 * same executor method (plain, with context or asynchronous) that it was called by.
 */
final class OwnTool implements ToolExecutor {

  private final ProviderLoop owner;

  private OwnTool(ProviderLoop owner) {
    this.owner = owner;
  }

  static ProvidedTool of(ToolDefinition tool, ProviderLoop owner) {
    return SentTool.of(
        ProvidedTool.of(
            SpecificationConverter.from(tool), new OwnTool(owner), ReturnBehavior.TO_LLM),
        owner.loop.mark());
  }

  @Override
  public String execute(ToolExecutionRequest call, Object memoryId) {
    return answer(
        call, (tool, checked) -> tool.execute(checked, memoryId), ToolExecutionResult::resultText);
  }

  @Override
  public ToolExecutionResult executeWithContext(
      ToolExecutionRequest call, InvocationContext context) {
    return answer(
        call, (tool, checked) -> tool.executeWithContext(checked, context), result -> result);
  }

  /** A search may block: LangChain4j starts each tool on its tool executor. */
  @Override
  public CompletableFuture<ToolExecutionResult> executeAsync(
      ToolExecutionRequest call, InvocationContext context) {
    return answer(
        call,
        (tool, checked) -> tool.executeAsync(checked, context),
        CompletableFuture::completedFuture);
  }

  private <R> R answer(
      ToolExecutionRequest call,
      BiFunction<ToolExecutor, ToolExecutionRequest, R> run,
      Function<ToolExecutionResult, R> own) {
    String arguments = Objects.requireNonNullElse(call.arguments(), "");
    if (MetaTools.SEARCH.equals(call.name())) {
      return own.apply(
          ToolExecutionResult.builder().resultText(owner.loop.search(arguments)).build());
    }
    MetaTools.Call meant = owner.loop.call(arguments);
    if (!meant.mayRun()) {
      return own.apply(
          ToolExecutionResult.builder().resultText(meant.refusal()).isError(true).build());
    }
    ProvidedTool tool = owner.toolOf(meant.name());
    return run.apply(
        tool.executor(), call.toBuilder().name(tool.name()).arguments(meant.arguments()).build());
  }
}
